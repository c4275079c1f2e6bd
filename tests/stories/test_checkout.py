"""What a checkout ships and charges, for every kind of term."""

from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from orders.models import AccountGroup, Order, PriceList
from subscriptions.models import Installment, Subscription
from subscriptions.services import RefusedError, changes
from subscriptions.services.checkout import CheckoutLine
from tests.shop import address, day, usd


def refusal(attempt):
    with pytest.raises(RefusedError) as caught:
        attempt()
    assert not Order.objects.exists()
    return caught.value.code


def test_in_advance_the_checkout_is_cycle_one(shop):
    term = shop.term(n=3, upfront="25.00")
    result = shop.checkout("01-10", CheckoutLine(shop.product, 2, term))
    assert (result.order.status, result.subscriptions[0].status) == ("submitted", "active")
    assert Installment.objects.get().total == usd("20.00")
    shop.run_daily("01-10", "06-01")
    assert shop.charges == [("01-10", "70.00"), ("02-10", "20.00"), ("03-10", "20.00")]
    assert shop.orders == shop.charges


def test_a_later_start_ships_nothing_and_charges_the_upfront_price(shop):
    line = CheckoutLine(shop.product, 1, shop.term(n=2, upfront="3.00"), day("01-31"))
    result = shop.checkout("01-10", line)
    assert result.order.items.get().ships is False
    shop.run_daily("01-10", "06-01")
    assert shop.charges == [("01-10", "3.00"), ("01-31", "10.00"), ("02-28", "10.00")]


def test_a_trial_ships_outside_the_count_and_is_granted_once(shop):
    term = shop.term(n=2, trial_days=14)
    shop.checkout("01-10", term)
    shop.run_daily("01-10", "06-01")
    assert shop.orders == [("01-10", "0.00"), ("01-24", "10.00"), ("02-24", "10.00")]
    again = shop.checkout("06-02", term)
    assert (again.order.total, again.subscriptions[0].trial_end) == (usd("10.00"), None)


def test_one_cart_holds_one_trial_of_a_product(shop):
    term = shop.term(trial_days=14)
    assert shop.checkout("01-10", term, term).order.total == usd("10.00")


def test_a_trial_counts_for_the_product_that_was_tried_whatever_it_is_swapped_for(shop):
    beans, tea = (shop.term(trial_days=14, product=shop.new_product()) for _ in range(2))
    changes.swap(shop.context("01-11"), shop.checkout("01-10", beans).subscriptions[0], term=tea)
    totals = [shop.checkout("01-12", term).order.total for term in (beans, tea)]
    assert totals == [usd("10.00"), usd(0)]


def test_a_declined_checkout_does_not_use_up_the_trial(shop):
    term = shop.term(trial_days=14, upfront="1.00")
    shop.checkout("01-10", term, token="decline")
    assert shop.checkout("01-10", term).subscriptions[0].trial_end == day("01-24")


@pytest.mark.parametrize(("upfront", "charged"), [(None, "10.00"), ("150", "150.00"), ("0", None)])
def test_in_arrears_the_product_ships_outside_the_count(shop, upfront, charged):
    subscription = shop.buy("01-10", n=2, timing="arrears", upfront=upfront)
    assert shop.charges == ([("01-10", charged)] if charged else [])
    assert (subscription.order_count_remaining, subscription.installments_settled) == (2, 0)


def test_a_kit_has_free_minor_lines_with_quantities_multiplied(shop):
    shop.product.components.create(product=shop.new_product("FILTER"), quantity=2)
    shop.checkout("01-10", CheckoutLine(shop.product, 3, shop.term()))
    shop.run("02-10")
    for order in Order.objects.all():
        major, minor = order.items.all()
        assert (minor.parent, minor.quantity, minor.subtotal) == (major, 6, usd(0))
    assert shop.charges == [("01-10", "30.00"), ("02-10", "30.00")]


def test_what_is_bought_together_recurs_together_without_the_one_time_line(shop):
    once = CheckoutLine(shop.new_product(price="4.50"))
    shop.checkout("01-10", shop.term(), shop.term(price="2.00"), once)
    shop.run("02-10")
    assert shop.charges == [("01-10", "16.50"), ("02-10", "12.00")]


def test_a_decline_voids_the_order_and_the_cart_can_be_tried_again(shop):
    term = shop.term()
    declined = shop.checkout("01-10", term, key="cart", token="decline-1")
    assert (declined.order.status, declined.payment.status) == ("void", "declined")
    assert not Subscription.objects.sold().exists()
    assert shop.checkout("01-10", term, key="cart", token="decline-1").order.status == "submitted"
    shop.run("02-10")
    assert shop.charges == [("01-10", "10.00"), ("02-10", "10.00")]


@pytest.mark.parametrize("token", ["ok", "timeout"])
def test_a_second_submit_gives_the_first_order(shop, token):
    term = shop.term()
    first, second = (shop.checkout("01-10", term, key="cart", token=token) for _ in range(2))
    assert first.order == second.order
    assert shop.charges == [("01-10", "10.00")]


def test_a_term_with_no_installments_is_not_put_on_the_card(shop):
    shop.account.may_pay_on_account = True
    shop.account.save()
    result = shop.checkout("01-10", shop.term(installments=None, price="7"), shop.term())
    assert (result.order.total, shop.charges) == (usd("17.00"), [("01-10", "10.00")])


def test_on_account_needs_no_payment(shop):
    shop.account.may_pay_on_account = True
    shop.account.save()
    result = shop.checkout("01-10", shop.term(), token=None)
    assert (result.order.status, result.payment) == ("submitted", None)
    assert Installment.objects.get().status == "on_account"
    assert result.subscriptions[0].order_next_date == day("02-10")


def test_a_groups_price_beats_the_general_one_while_it_is_in_effect(shop):
    term = shop.term()
    shop.account.group = AccountGroup.objects.create(name="Trade")
    shop.account.save()
    trade = PriceList.objects.create(
        storefront=shop.storefront,
        currency="USD",
        account_group=shop.account.group,
        effective_end=day("02-01"),
    )
    trade.items.create(product=shop.product, term=term, recurring_price=Decimal(8))
    shop.checkout("01-31", term)
    shop.checkout("02-01", term)
    assert shop.charges == [("01-31", "8.00"), ("02-01", "10.00")]


@pytest.mark.parametrize(
    ("code", "term", "checkout"),
    [
        ("payment_missing", {}, {"token": None}),
        ("payment_missing", {"trial_days": 7}, {"token": None}),
        ("no_account_terms", {"installments": None}, {}),
        ("not_offered", {"enabled": False}, {}),
        ("not_offered", {"effective_end": day("01-10")}, {}),
        ("not_offered", {"effective_start": day("01-11")}, {}),
        ("address_incomplete", {}, {"ship_to": address(city="")}),
        ("total_changed", {}, {"expected_total": usd("9.00")}),
    ],
)
def test_refusals(shop, code, term, checkout):
    assert refusal(lambda: shop.checkout("01-10", shop.term(**term), **checkout)) == code


def test_a_purchase_order_needs_account_terms(shop):
    po = shop.card("7", payment_type="po")
    code = refusal(lambda: shop.checkout("01-10", shop.term(), stored_payment=po))
    assert code == "no_account_terms"


def test_another_accounts_card_is_refused(shop):
    theirs = shop.card(account=shop.new_account())
    code = refusal(lambda: shop.checkout("01-10", shop.term(), stored_payment=theirs))
    assert code == "payment_not_found"


@pytest.mark.parametrize(
    ("code", "quantity", "start"),
    [
        ("invalid_quantity", 0, None),
        ("invalid_quantity", 100_001, None),
        ("invalid_start", 1, day("01-09")),
        ("invalid_start", 1, day("2028-06-01")),
    ],
)
def test_a_bad_line_is_refused(shop, code, quantity, start):
    line = CheckoutLine(shop.product, quantity, shop.term(), start)
    assert refusal(lambda: shop.checkout("01-10", line)) == code


def test_a_term_of_another_product_is_refused(shop):
    line = CheckoutLine(shop.new_product(price="500"), term=shop.term())
    assert refusal(lambda: shop.checkout("01-10", line)) == "not_offered"


def test_a_viewer_cannot_order(shop):
    with pytest.raises(PermissionDenied):
        shop.checkout("01-10", shop.term(), user=shop.new_user("viewer"))
    assert shop.checkout("01-10", shop.term(), user=shop.new_user("buyer")).order.user


@pytest.mark.parametrize(
    "term", [{"timing": "arrears"}, {"trial_days": 7}, {"orders": None, "installments": "1 month"}]
)
def test_a_term_that_ships_at_checkout_cannot_start_later(shop, term):
    line = CheckoutLine(shop.product, 1, shop.term(**term), day("02-01"))
    assert refusal(lambda: shop.checkout("01-10", line)) == "start_not_offered"
