"""Declines, retries, and cycles that cannot be served."""

import pytest

from subscriptions.services.changes import When, cancel, change_payment_method
from tests.shop import address, day


def test_a_soft_decline_is_tried_five_times(shop):
    subscription = shop.subscribe(token="decline")
    shop.run_daily("03-01", "06-01")
    tried = [when for when, _, _ in shop.attempts]
    assert tried == ["03-01", "03-02", "03-04", "03-08", "03-15"]
    live = shop.live(subscription)
    assert (live.status, live.retry_date, shop.orders) == ("error", None, [])
    assert live.last_recurring_failure == "The card was declined. (card_declined)"


def test_there_is_at_most_one_try_a_day_after_missed_runs(shop):
    shop.subscribe(token="decline")
    for when in ("03-01", "03-01", "03-20", "03-20", "03-21"):
        shop.run(when)
    assert [when for when, _, _ in shop.attempts] == ["03-01", "03-20", "03-21"]


def test_with_no_retry_days_a_decline_is_an_error(shop):
    shop.configure(retry_days=[])
    subscription = shop.subscribe(token="decline")
    shop.run("03-01")
    assert shop.live(subscription).status == "error"


def test_success_clears_the_retries_and_keeps_the_anchor(shop):
    subscription = shop.subscribe(token="decline-2")
    shop.run_daily("03-01", "03-04")
    live = shop.live(subscription)
    assert (live.status, live.retry_date, live.declines) == ("active", None, 0)
    assert (live.order_next_date, live.last_recurring_failure) == (day("04-01"), "")
    assert shop.events[-1] == "subscription.recovered"


def test_two_weeks_of_declines_give_one_weekly_order(shop):
    subscription = shop.subscribe(orders="1 week", token="decline-4")
    shop.run_daily("03-01", "03-21")
    assert shop.charges == shop.orders == [("03-15", "10.00")]
    assert shop.live(subscription).order_next_date == day("03-22")


def test_a_hard_declined_card_is_not_tried_again_for_any_subscription(shop):
    subscriptions = [shop.subscribe(start, token="stolen") for start in ("03-01", "03-05")]
    shop.run_daily("03-01", "05-01")
    assert shop.attempts == [("03-01", "declined", "10.00")]
    assert [shop.live(s).failure_code for s in subscriptions] == ["hard_declined"] * 2


def test_a_card_that_needs_its_holder_is_an_error(shop):
    subscription = shop.subscribe(token="authenticate")
    shop.run_daily("03-01", "04-01")
    assert shop.attempts == [("03-01", "action_required", "10.00")]
    assert shop.live(subscription).failure_code == "action_required"


@pytest.mark.parametrize("when", list(When))
def test_cancelling_stops_the_retries(shop, when):
    subscription = shop.subscribe(token="decline-1")
    shop.run("03-01")
    assert cancel(shop.context("03-01"), subscription, when).status == "cancelled"
    shop.run_daily("03-02", "05-01")
    assert shop.attempts == [("03-01", "declined", "10.00")]


def test_cancelling_does_not_stop_the_retries_of_money_owed(shop):
    separate = {"n": 6, "installments": "3 months", "m": 2, "timing": "arrears"}
    subscription = shop.subscribe("01-01", token="decline-1", **separate)
    shop.run_daily("01-01", "04-01")
    cancel(shop.context("04-01"), subscription)
    shop.run_daily("04-02", "12-01")
    assert shop.charges == [("04-02", "10.00")]
    assert shop.live(subscription).status == "cancelled"


@pytest.mark.parametrize("token", ["decline", "stolen"])
def test_a_new_payment_method_revives_it_at_once(shop, token):
    subscription = shop.subscribe(token=token)
    shop.run("03-01")
    change_payment_method(shop.context("03-01"), subscription, shop.card("ok"))
    shop.run("03-01")
    assert shop.charges == [("03-01", "10.00")]
    assert shop.live(subscription).status == "active"


@pytest.mark.parametrize(
    ("code", "fields"),
    [
        ("payment_removed", lambda shop: {"stored_payment": shop.card("a", enabled=False)}),
        (
            "payment_expired",
            lambda shop: {"stored_payment": shop.card("a", expiry_month=2, expiry_year=2027)},
        ),
        ("payment_missing", lambda shop: {"token": None}),
        ("no_account_terms", lambda shop: {"stored_payment": shop.card("7", payment_type="po")}),
        ("no_account_terms", lambda shop: {"installments": None}),
        ("product_disabled", lambda shop: {"product": shop.new_product(status="disabled")}),
        ("address_incomplete", lambda shop: {"ship_to": None}),
        ("address_incomplete", lambda shop: {"ship_to": address(address1=" ")}),
        ("address_incomplete", lambda shop: {"ship_to": address(city="")}),
        ("address_incomplete", lambda shop: {"ship_to": address(country="")}),
    ],
)
def test_a_failed_check_charges_and_ships_nothing(shop, code, fields):
    subscription = shop.subscribe(**fields(shop))
    assert shop.run("03-01").errors == 1
    live = shop.live(subscription)
    assert (live.status, live.failure_code) == ("error", code)
    assert (shop.attempts, shop.orders) == ([], [])


def test_a_card_is_good_to_the_end_of_its_month(shop):
    shop.subscribe("03-31", stored_payment=shop.card("a", expiry_month=3, expiry_year=2027))
    assert shop.run("03-31").charges == 1


def test_a_live_storefront_never_uses_the_sandbox(shop):
    shop.configure(sandbox=False)
    subscription = shop.subscribe("2020-01-01")
    shop.run("2020-01-01")
    assert shop.live(subscription).failure_code == "no_processor"
    assert (shop.attempts, shop.orders) == ([], [])


def test_a_live_storefront_refuses_the_future(shop):
    shop.configure(sandbox=False)
    with pytest.raises(ValueError, match="Only a sandbox"):
        shop.run("2999-01-01")


def test_what_is_owed_is_charged_once_a_failing_delivery_is_cancelled(shop):
    subscription = shop.subscribe("01-01", n=12, installments="3 months", m=4, timing="arrears")
    shop.run("02-01")
    shop.product.status = "disabled"
    shop.product.save()
    assert shop.run("03-01").errors == 1
    cancel(shop.context("03-02"), subscription)
    shop.run_daily("03-02", "12-01")
    assert shop.charges == [("04-01", "10.00")]
    assert shop.live(subscription).status == "cancelled"


@pytest.mark.parametrize(
    "shape", [{}, {"n": 1, "installments": "1 month", "m": 1, "timing": "arrears"}]
)
def test_an_amount_too_large_to_store_is_not_charged(shop, shape):
    huge = shop.subscribe("02-01", price="99999999999", quantity=1000, **shape)
    shop.subscribe()
    shop.run("03-01")
    assert (shop.charges, shop.live(huge).status) == ([("03-01", "10.00")], "error")
