"""What the options, presentation and account hooks do when nobody overrides them."""

from decimal import Decimal

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from orders.models import AccountGroup, PriceList
from subscriptions.models import Subscription
from subscriptions.services import SubscriptionFilter, SubscriptionHooks, When
from subscriptions.services.options import priced_terms, subscription_options
from tests.shop import Shop, address, day, usd


def options(shop, when="03-01", **context):
    return subscription_options(shop.context(when, **context), [shop.product])[shop.product.pk]


def references(context, **wanted):
    found = context.hooks.fetch_subscriptions(context, SubscriptionFilter(**wanted))
    return [item["reference"] for item in found.items]


def page(context, subscription):
    return context.hooks.fetch_subscription(context, subscription.pk)


def count_queries(action):
    with CaptureQueriesContext(connection) as queries:
        action()
    return len(queries)


@pytest.mark.parametrize(
    ("when", "offered"), [("02-28", False), ("03-01", True), ("03-31", True), ("04-01", False)]
)
def test_a_term_is_offered_from_its_start_to_the_day_before_its_end(shop, when, offered):
    term = shop.term(effective_start=day("03-01"), effective_end=day("04-01"))
    assert bool(options(shop, when)) is offered
    assert bool(priced_terms(shop.context(when), [term.pk])) is offered


def test_options_come_in_sequence_with_the_one_time_purchase_last(shop):
    shop.product = shop.new_product(price="12.00")
    shop.term(code="second", sequence=2, price="9.00", upfront="30.00")
    shop.term(code="first", sequence=1)
    shop.term(code="disabled", enabled=False)
    shop.term(code="unpriced").prices.all().delete()
    Shop("other").term(code="elsewhere", product=shop.product)
    assert [(o["code"], o["price"], o["upfront_price"], o["checked"]) for o in options(shop)] == [
        ("first", usd("10.00"), None, True),
        ("second", usd("9.00"), usd("30.00"), False),
        (None, usd("12.00"), None, False),
    ]
    assert options(shop, currency="EUR") == []


def test_a_phase_that_is_over_or_unpriced_is_not_offered(shop):
    term = shop.term(phases=[(1, "1.00"), (1, "2.00"), (1, "3.00")])
    term.modifiers.filter(sequence=0).update(effective_end=day("03-01"))
    term.modifiers.get(sequence=1).prices.all().delete()
    assert [phase["price"] for phase in options(shop)[0]["modifiers"]] == [usd("3.00")]


def test_a_groups_price_beats_the_general_one_while_it_is_in_effect(shop):
    term, group = shop.term(), AccountGroup.objects.create(name="Trade")
    trade = PriceList.objects.create(
        storefront=shop.storefront, currency="USD", account_group=group, effective_end=day("04-01")
    )
    trade.items.create(product=shop.product, term=term, recurring_price=Decimal("8.00"))
    member = shop.new_account(group=group)
    assert options(shop, account=member)[0]["price"] == usd("8.00")
    assert options(shop, "04-01", account=member)[0]["price"] == usd("10.00")
    assert options(shop, account=None)[0]["price"] == usd("10.00")


@pytest.mark.parametrize(
    ("locale", "names"),
    [
        ("de-CH", ["de page", "de-CH cart", "base order", "de page"]),
        ("de_ch", ["de page", "de-CH cart", "base order", "de page"]),
        ("de-AT", ["de page", "de cart", "base order", "de page"]),
        ("fr", ["base page", "base page", "base order", "base page"]),
    ],
)
def test_a_terms_names_fall_back_field_by_field(shop, locale, names):
    term = shop.term(pdp_display_name="base page", order_display_name="base order")
    term.translations.create(locale="de", pdp_display_name="de page", cart_display_name="de cart")
    term.translations.create(locale="de-CH", cart_display_name="de-CH cart")
    [option] = options(shop, locale=locale)
    assert [option[f"{at}_display_name"] for at in ("pdp", "cart", "order", "email")] == names


def test_a_subscription_is_shown_in_the_shoppers_language(shop):
    product = shop.new_product(short_description="base short", long_description="base long")
    product.translations.create(locale="de", name="de name", short_description="de short")
    product.translations.create(locale="de-CH", name="de-CH name")
    shown = page(shop.context(locale="de-CH"), shop.subscribe(product=product))
    texts = [
        shown["product_details"][key] for key in ("name", "short_description", "long_description")
    ]
    assert texts == ["de-CH name", "de short", "base long"]
    assert shown["ship_to"]["country_name"] == "Vereinigte Staaten"


@pytest.mark.parametrize(("state", "code"), [("ME", "ME"), ("NSW", "NSW"), ("Goa", ""), ("", "")])
def test_a_state_has_a_code_only_if_it_was_given_as_one(shop, state, code):
    shown = page(shop.context(), shop.subscribe(ship_to=address(state=state)))["ship_to"]
    assert (shown["state"], shown["state_code"]) == (state, code)


def test_an_old_link_shows_the_live_generation_with_its_whole_history(shop):
    first = shop.subscribe(n=2, auto_renew=True, token="decline-1:secret", phases=[(1, "4.00")])
    shop.subscribe(price="99.00")
    shop.run_daily("03-01", "05-01")
    shown = page(shop.context("05-01"), first)
    assert (shown["generation"], shown["order_count_remaining"]) == (2, 1)
    assert (shown["installment_frequency"], shown["installment_frequency_uom"]) == (1, "month")
    assert shown["order_next_date"] == shown["installment_next_date"] == day("06-01")
    assert [order["total"] for order in shown["orders"]] == [usd("10"), usd("10"), usd("4")]
    assert [(p["date"], p["status"], p["amount"]) for p in shown["payments"]] == [
        (day("05-01"), "succeeded", usd("10")),
        (day("04-01"), "succeeded", usd("10")),
        (day("03-02"), "succeeded", usd("4")),
        (day("03-01"), "declined", usd("4")),
    ]
    assert "secret" not in repr(shown)


def test_the_page_shows_a_checkouts_payment_that_is_no_installment(shop):
    subscription = shop.buy("03-01", upfront="25.00", trial_days=14)
    shown = page(shop.context(), subscription)
    assert ([p["amount"] for p in shown["payments"]], shown["installments"]) == ([usd("25")], [])


def test_the_list_puts_trouble_first_and_can_be_searched_and_paged(shop):
    shop.subscribe("03-01", reference="over", status="expired")
    shop.subscribe("03-09", reference="later", product=shop.new_product(name="Green tea"))
    shop.subscribe("03-02", reference="sooner")
    shop.subscribe("03-20", reference="stuck", status="error")
    context = shop.context()
    assert references(context) == ["stuck", "sooner", "later", "over"]
    assert references(context, page=2, page_size=3) == ["over"]
    assert references(context, search=" TEA ") == ["later"]
    assert references(context, statuses=["error"]) == ["stuck"]
    assert context.hooks.fetch_subscriptions(context, SubscriptionFilter(page_size=1)).total == 4


@pytest.mark.parametrize(
    ("role", "may_change"),
    [
        ("viewer", {"own": False, "colleague": False}),
        ("buyer", {"own": True, "colleague": False}),
        ("manager", {"own": True, "colleague": True, "grandchild": True}),
    ],
)
def test_a_role_decides_what_is_seen_and_what_can_be_changed(shop, role, may_change):
    shop.account.parent = shop.new_account()
    shop.account.save()
    user = shop.new_user(role)
    grandchild = shop.new_account(parent=shop.new_account(parent=shop.account))
    subscriptions = [
        shop.subscribe(reference="own", user=user),
        shop.subscribe(reference="colleague"),
        shop.subscribe(reference="grandchild", account=grandchild),
        shop.subscribe(reference="parent", account=shop.account.parent),
        shop.subscribe(reference="stranger", account=shop.new_account()),
        Shop("other").subscribe(reference="elsewhere", account=shop.account, user=user),
    ]
    context = shop.context(user=user)
    assert set(references(context)) == set(may_change)
    assert references(context, account=shop.account.parent) == []
    for subscription in subscriptions:
        allowed = may_change.get(subscription.reference)
        if allowed is None:
            with pytest.raises(Subscription.DoesNotExist):
                page(context, subscription)
        else:
            assert page(context, subscription)["can_cancel"] is allowed
        if allowed:
            cancelled = context.hooks.cancel_subscription(context, subscription, When.NOW)
            assert cancelled.status == "cancelled"
            continue
        refusal = Subscription.DoesNotExist if allowed is None else PermissionDenied
        with pytest.raises(refusal):
            context.hooks.cancel_subscription(context, subscription, When.NOW)
        with pytest.raises(refusal):
            context.hooks.update_subscription_payment(context, subscription, shop.card("ok:new"))


def test_visitors_and_staff_without_permission_see_nothing(shop):
    shop.subscribe()
    clerk = User.objects.create_user("clerk", is_staff=True)
    assert references(shop.context(staff=False)) == []
    assert references(shop.context(user=clerk, staff=True)) == []


def test_50_rows_take_as_many_queries_as_one(shop):
    user, products, terms = shop.new_user(), [], []

    def queries_with(rows):
        while len(products) < rows:
            products.append(shop.new_product(price="12.00"))
            terms.append(shop.term(product=products[-1], phases=[(1, "5.00")]))
            shop.subscribe(product=products[-1], term=terms[-1], phases=[(1, "5.00")])
        return [
            count_queries(lambda: subscription_options(shop.context(), products)),
            count_queries(lambda: priced_terms(shop.context(), [term.pk for term in terms])),
            count_queries(lambda: references(shop.context(user=user), page_size=50)),
        ]

    assert queries_with(1) == queries_with(50)


def test_a_page_with_50_orders_takes_as_many_queries_as_with_one(shop):
    shop.configure(catch_up="all")
    subscription = shop.subscribe(orders="1 day")
    shop.run("03-01")
    with_one = count_queries(lambda: page(shop.context(), subscription))
    shop.run("04-19")
    assert len(page(shop.context(), subscription)["orders"]) == 50
    assert count_queries(lambda: page(shop.context(), subscription)) == with_one


PER_ITEM = [
    "calculate_target_date",
    "can_cancel",
    "convert_modifier_sub_prod_terms_to_map",
    "convert_sub_prod_term_to_map",
    "convert_subscription_to_map",
    "create_subscription",
    "create_transaction_payment",
    "filter_subscription_options",
    "merge_key",
    "parse_payment_data",
    "recurr_order",
    "recurr_order_addr_info",
    "renew_addr_info",
    "renew_subscription",
]


def test_the_hooks_that_are_called_per_item_run_no_queries(shop, use_hooks):
    queries = {}

    def watched(name):
        def hook(self, *args, **kwargs):
            with CaptureQueriesContext(connection) as captured:
                result = getattr(SubscriptionHooks, name)(self, *args, **kwargs)
            queries.setdefault(name, []).extend(query["sql"] for query in captured)
            return result

        return hook

    use_hooks(type("Hooks", (SubscriptionHooks,), {name: watched(name) for name in PER_ITEM}))
    kit = shop.new_product(type="kit")
    kit.components.create(product=shop.product, quantity=2)
    subscription = shop.buy("03-01", product=kit, n=2, auto_renew=True, phases=[(1, "5.00", True)])
    shop.run_daily("04-01", "05-01")
    assert page(shop.context(user=shop.new_user()), subscription)["generation"] == 2
    assert queries == {name: [] for name in PER_ITEM}
