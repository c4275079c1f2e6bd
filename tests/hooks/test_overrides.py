"""Each hook is overridden, and the effect is seen from outside."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured

from orders.models import Order, OrderItem
from subscriptions.services import (
    PaymentData,
    RefusedError,
    SubscriptionFilter,
    SubscriptionHooks,
    When,
    get_instance,
)
from subscriptions.services.options import subscription_options
from tests.shop import Shop, address, day, usd


def options(shop):
    return subscription_options(shop.context(), [shop.product])[shop.product.pk]


def listed(shop):
    context = shop.context()
    return context.hooks.fetch_subscriptions(context, SubscriptionFilter()).items


def test_get_instance_gives_each_storefront_its_own_hooks(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def calculate_totals(self, bill):
            return replace(super().calculate_totals(bill), shipping=usd("5.00"))

    other = Shop("other")
    for each in (shop, other):
        each.subscribe()
        each.run("03-01")
    assert (shop.charges, other.charges) == ([("03-01", "15.00")], [("03-01", "10.00")])
    assert type(get_instance(shop.storefront)) is Hooks
    assert type(get_instance(other.storefront)) is SubscriptionHooks


def test_hooks_that_are_not_registered_stop_the_run(shop):
    shop.subscribe()
    shop.configure(hooks="gone")
    with pytest.raises(ImproperlyConfigured, match="“gone”, which are not in PERENNIAL_HOOKS"):
        shop.run("03-01")
    assert shop.attempts == []


# Options and presentation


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


# Account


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


# Checkout


def test_a_refusal_on_order_leaves_nothing_behind(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def on_order(self, context, order, purchases, stored_payment):
            created = super().on_order(context, order, purchases, stored_payment)
            if len(created) > 1:
                raise RefusedError("one_each", "One subscription to an order.")
            return created

    with pytest.raises(RefusedError, match="One subscription to an order"):
        shop.checkout("03-01", shop.term(), shop.term())
    assert (Order.objects.count(), shop.storefront.subscriptions.count()) == (0, 0)
    assert shop.attempts == shop.charges == []


def test_a_subscription_can_be_created_with_other_conditions(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def create_subscription(self, *args, **kwargs):
            subscription = super().create_subscription(*args, **kwargs)
            subscription.auto_renew = True
            return subscription

    subscription = shop.buy("03-01", n=1)
    shop.run("04-01")
    assert shop.live(subscription).generation == 2
    assert shop.charges == [("03-01", "10.00"), ("04-01", "10.00")]


def test_dates_can_be_moved_off_weekends_without_drifting(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def calculate_target_date(self, *args):
            target = super().calculate_target_date(*args)
            return target + timedelta(days={5: 2, 6: 1}.get(target.weekday(), 0))

    shop.buy("04-01")
    shop.run_daily("04-02", "08-15")
    assert shop.order_dates == ["04-01", "05-03", "06-01", "07-01", "08-02"]


def test_totals_apply_to_the_checkout_and_to_the_run(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def calculate_totals(self, bill):
            totals = super().calculate_totals(bill)
            return replace(totals, tax=usd("0.825"), adjustment=usd("-2.00"))

    shop.buy("03-01")
    shop.run("04-01")
    assert shop.charges == shop.orders == [("03-01", "8.83"), ("04-01", "8.83")]


# The run


def test_the_query_can_hold_subscriptions_back(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def get_subscription_process_query(self, stage, today):
            return super().get_subscription_process_query(stage, today).exclude(reference="held")

    held = shop.subscribe(reference="held", price="99.00")
    shop.subscribe()
    shop.run("03-01")
    assert shop.charges == [("03-01", "10.00")]
    assert shop.live(held).order_next_date == day("03-01")


def test_a_shop_can_close_on_sundays(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_subscriptions(self, batch):
            if batch.today.weekday() != 6:
                super().process_subscriptions(batch)

    shop.subscribe("03-07")
    shop.run("03-07")
    shop.run("03-08")
    assert shop.charges == [("03-08", "10.00")]


def test_a_stock_check_can_leave_out_or_fail(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def pre_process_subscriptions(self, batch):
            for subscription in batch.subscriptions:
                if subscription.reference == "late":
                    batch.leave_out(subscription)
                elif subscription.reference == "gone":
                    batch.fail(subscription, "No longer made.")

    late, gone, _ = (shop.subscribe(reference=name) for name in ("late", "gone", "fine"))
    shop.run("03-01")
    assert shop.charges == [("03-01", "10.00")]
    late, gone = shop.live(late), shop.live(gone)
    assert (late.status, late.order_next_date) == ("active", day("03-01"))
    assert (gone.status, gone.last_recurring_failure) == ("error", "No longer made.")


def test_a_warehouse_is_told_of_paid_orders_but_not_in_a_dry_run(shop, use_hooks):
    told = []

    @use_hooks
    class Hooks(SubscriptionHooks):
        def post_process_subscriptions(self, batch):
            told.extend(order.total for order in batch.orders())

    shop.subscribe()
    shop.subscribe(token="decline", price="99.00")
    shop.run("03-01", dry_run=True)
    assert told == []
    shop.run("03-01")
    assert told == [usd("10.00")]


def test_combined_cycles_can_be_drafted_their_own_way(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_combined(self, batch):
            def half_price(cycle):
                return self.draft_order(replace(cycle, unit_price=usd("5.00")))

            batch.claim(order=half_price, payment=self.draft_payment)
            batch.charge()
            batch.settle()

    shop.subscribe()
    shop.run("03-01")
    assert shop.charges == shop.orders == [("03-01", "5.00")]


def test_a_failure_that_is_not_recorded_stays_due(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_errors(self, batch):
            batch.record_failures([f for f in batch.failures if f.code != "product_disabled"])

    waiting = shop.subscribe(product=shop.new_product(status="disabled"))
    homeless = shop.subscribe(ship_to=None)
    shop.run("03-01")
    assert [shop.live(s).status for s in (waiting, homeless)] == ["active", "error"]
    waiting.product.status = "enabled"
    waiting.product.save()
    shop.run("03-02")
    assert shop.charges == [("03-02", "10.00")]


def test_cycles_can_be_merged_by_product(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def merge_key(self, subscription):
            return subscription.product_id

    shop.subscribe(reference="a")
    shop.subscribe(reference="b")
    shop.subscribe(reference="c", product=shop.new_product(), price="7.00")
    shop.run("03-01")
    assert shop.charges == shop.orders == [("03-01", "20.00"), ("03-01", "7.00")]


# Orders


def test_deliveries_can_wait_for_a_shipping_day(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_orders(self, batch):
            if batch.today.weekday() == 2:
                super().process_recurr_orders(batch)

    shop.subscribe(n=3, installments="3 months", m=1)
    shop.run("03-01")
    shop.run("03-03")
    assert (shop.charges, shop.order_dates) == ([("03-01", "10.00")], ["03-03"])


def test_an_order_can_go_to_another_address(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def recurr_order_addr_info(self, subscription):
            copies = super().recurr_order_addr_info(subscription)
            return replace(copies, ship_to=address(city="Bangor"))

    subscription = shop.subscribe()
    shop.run("03-01")
    order = Order.objects.get()
    assert (order.ship_to.city, order.bill_to.city) == ("Bangor", "Portland")
    assert shop.live(subscription).ship_to.city == "Portland"


def test_an_order_can_get_another_price_and_a_gift(shop, use_hooks):
    mug = shop.new_product("MUG")

    @use_hooks
    class Hooks(SubscriptionHooks):
        def recurr_order(self, cycle, addresses):
            draft = super().recurr_order(cycle, addresses)
            if cycle.delivery == 2:
                draft.item.unit_price = usd("6.00")
                draft.minor_items.append(OrderItem(product=mug, quantity=1))
            return draft

    shop.subscribe()
    shop.run_daily("03-01", "04-01")
    assert shop.charges == shop.orders == [("03-01", "10.00"), ("04-01", "6.00")]
    gift = OrderItem.objects.get(product=mug)
    assert (gift.order.order_date, gift.subtotal) == (day("04-01"), usd("0"))


# Installments


def test_installments_can_wait_and_hold_their_deliveries(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_installments(self, batch):
            if batch.today.day >= 5:
                super().process_recurr_installments(batch)

    shop.subscribe(n=3, installments="3 months", m=1)
    shop.run("03-01")
    shop.run("03-05")
    assert (shop.charges, shop.order_dates) == ([("03-05", "10.00")], ["03-05"])


def test_the_processor_can_be_given_another_token(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def parse_payment_data(self, subscription):
            return PaymentData({"decline": "ok"}[subscription.stored_payment.token])

    shop.subscribe(token="decline")
    shop.run("03-01")
    assert shop.charges == [("03-01", "10.00")]


def test_a_payment_can_describe_its_cycles(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def create_transaction_payment(self, cycles, data, amount):
            payment = super().create_transaction_payment(cycles, data, amount)
            payment.description = " + ".join(cycle.subscription.reference for cycle in cycles)
            return payment

    for reference in ("a", "b"):
        shop.subscribe(reference=reference, bundle="together")
    shop.run("03-01")
    assert shop.storefront.payments.get().description == "a + b"


# Renewal


def test_a_renewal_can_wait_for_approval(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def get_subscription_renewal_query(self, today):
            return super().get_subscription_renewal_query(today).exclude(reference="held")

    both = [shop.subscribe(reference=name, n=1, auto_renew=True) for name in ("held", "free")]
    shop.run_daily("03-01", "04-01")
    assert [shop.live(s).generation for s in both] == [1, 2]


def test_renewals_can_be_drafted_their_own_way(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_renewals(self, batch):
            batch.renew(lambda old: replace(self.draft_successor(old), phases=[]))

    shop.subscribe(n=1, auto_renew=True, phases=[(1, "4.00", True)])
    shop.run_daily("03-01", "04-01")
    assert shop.charges == [("03-01", "4.00"), ("04-01", "10.00")]


def test_a_successor_can_get_another_address(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def renew_addr_info(self, subscription):
            return replace(super().renew_addr_info(subscription), ship_to=address(city="Bangor"))

    shop.subscribe(n=1, auto_renew=True)
    shop.run_daily("03-01", "04-01")
    assert [order.ship_to.city for order in Order.objects.order_by("pk")] == ["Portland", "Bangor"]


def test_a_successor_can_get_another_price(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def renew_subscription(self, subscription):
            successor = super().renew_subscription(subscription)
            successor.recurring_price += usd("1.00")
            return successor

    shop.subscribe(n=1, auto_renew=True)
    shop.run_daily("03-01", "05-01")
    assert shop.charges == [("03-01", "10.00"), ("04-01", "11.00"), ("05-01", "12.00")]
