"""The hooks for options, presentation and the account pages."""

from dataclasses import replace

import pytest

from subscriptions.services import (
    RefusedError,
    SubscriptionFilter,
    SubscriptionHooks,
    When,
)
from subscriptions.services.options import subscription_options
from tests.shop import day, usd


def options(shop):
    return subscription_options(shop.context(), [shop.product])[shop.product.pk]


def listed(shop):
    context = shop.context()
    return context.hooks.fetch_subscriptions(context, SubscriptionFilter()).items


def test_a_term_that_is_not_fetched_cannot_be_bought(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def fetch_subscription_options(self, context, products):
            found = super().fetch_subscription_options(context, products)
            return {pk: [t for t in terms if t["code"] != "trade"] for pk, terms in found.items()}

    shop.term(code="retail")
    trade = shop.term(code="trade")
    assert [option["code"] for option in options(shop)] == ["retail"]
    with pytest.raises(RefusedError, match="can no longer be bought"):
        shop.checkout("03-01", trade)


def test_a_checkout_sells_the_terms_as_they_are_fetched(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def fetch_sub_prod_terms(self, context, term_ids):
            found = super().fetch_sub_prod_terms(context, term_ids)
            return {pk: term | {"modifiers": []} for pk, term in found.items()}

    shop.buy("03-01", phases=[(2, "1.00")])
    shop.run("04-01")
    assert shop.charges == [("03-01", "10.00"), ("04-01", "10.00")]


def test_a_filtered_price_is_charged_from_then_on(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def filter_subscription_options(self, context, options):
            kept = super().filter_subscription_options(context, options)
            return [option | {"price": option["price"] - usd("2.00")} for option in kept]

    shop.buy("03-01")
    shop.run("04-01")
    assert shop.charges == [("03-01", "8.00"), ("04-01", "8.00")]


def test_a_key_added_to_a_term_reaches_the_options(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def convert_sub_prod_term_to_map(self, context, term):
            return super().convert_sub_prod_term_to_map(context, term) | {"badge": "Popular"}

    shop.term()
    assert [(o["badge"], o["price"]) for o in options(shop)] == [("Popular", usd("10.00"))]


def test_a_subscription_gets_the_phases_that_are_listed(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def convert_modifier_sub_prod_terms_to_map(self, context, modifiers):
            return super().convert_modifier_sub_prod_terms_to_map(context, modifiers)[1:]

    shop.buy("03-01", phases=[(1, "1.00"), (1, "5.00")])
    shop.run("04-01")
    assert shop.charges == [("03-01", "5.00"), ("04-01", "10.00")]


def test_a_key_added_to_a_subscription_reaches_the_list_and_the_page(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def convert_subscription_to_map(self, context, subscription):
            shown = super().convert_subscription_to_map(context, subscription)
            return shown | {"points": subscription.quantity * 10}

    subscription, context = shop.subscribe(quantity=3), shop.context()
    assert listed(shop)[0]["points"] == 30
    assert context.hooks.fetch_subscription(context, subscription.pk)["points"] == 30


def test_the_list_can_leave_out_what_has_ended(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def fetch_subscriptions(self, context, wanted):
            return super().fetch_subscriptions(context, replace(wanted, statuses=["active"]))

    shop.subscribe(reference="running")
    shop.subscribe(reference="over", status="expired")
    assert [item["reference"] for item in listed(shop)] == ["running"]


def test_the_page_can_show_only_the_latest_order(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def fetch_subscription(self, context, subscription_id):
            page = super().fetch_subscription(context, subscription_id)
            return page | {"orders": page["orders"][:1]}

    subscription, context = shop.subscribe(), shop.context()
    shop.run_daily("03-01", "04-01")
    page = context.hooks.fetch_subscription(context, subscription.pk)
    assert [order["order_date"] for order in page["orders"]] == [day("04-01")]


def test_cancelling_can_be_made_to_wait(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def cancel_subscription(self, context, subscription, when, *args, **options):
            return super().cancel_subscription(
                context, subscription, When.PERIOD_END, *args, **options
            )

    subscription, context = shop.buy("03-01"), shop.context("03-10")
    context.hooks.cancel_subscription(context, subscription, When.NOW)
    live = shop.live(subscription)
    assert (live.status, live.cancel_on) == ("active", day("04-01"))


def test_a_new_card_can_go_to_all_of_an_accounts_subscriptions(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def update_subscription_payment(self, context, subscription, stored_payment):
            for other in subscription.account.subscriptions.current().exclude(pk=subscription.pk):
                super().update_subscription_payment(context, other, stored_payment)
            return super().update_subscription_payment(context, subscription, stored_payment)

    first, context = shop.subscribe(token="decline"), shop.context()
    shop.subscribe(token="decline")
    context.hooks.update_subscription_payment(context, first, shop.card("ok"))
    shop.run("03-01")
    assert shop.charges == [("03-01", "10.00"), ("03-01", "10.00")]


def test_cancelling_can_be_kept_for_staff(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def can_cancel(self, context, subscription):
            return context.staff

    subscription = shop.subscribe()
    shopper, staff = shop.context(user=shop.new_user()), shop.context()
    page = shopper.hooks.fetch_subscription(shopper, subscription.pk)
    assert (page["can_change"], page["can_cancel"]) == (True, False)
    with pytest.raises(RefusedError, match="cannot be cancelled here"):
        shopper.hooks.cancel_subscription(shopper, subscription, When.NOW)
    assert staff.hooks.cancel_subscription(staff, subscription, When.NOW).status == "cancelled"
