"""When cycles are served, and how terms end."""

from datetime import UTC, datetime

import pytest

from subscriptions.models import Stage
from subscriptions.services.changes import When, cancel
from tests.shop import day, short


def test_the_anchors_day_survives_short_months(shop):
    shop.subscribe("01-31")
    shop.run_daily("01-01", "04-30")
    assert shop.order_dates == ["01-31", "02-28", "03-31", "04-30"]


def test_the_anchors_day_survives_a_renewal_in_a_short_month(shop):
    subscription = shop.subscribe("01-31", n=1, auto_renew=True)
    shop.run_daily("01-31", "05-31")
    assert shop.order_dates == ["01-31", "02-28", "03-31", "04-30", "05-31"]
    assert shop.live(subscription).generation == 5


def test_dates_are_the_storefronts_own(shop):
    shop.configure(time_zone="America/Los_Angeles")
    late_evening = datetime(2027, 3, 2, 7, 30, tzinfo=UTC)
    subscription = shop.buy(late_evening, orders="30 days")
    assert (subscription.start_date, subscription.order_next_date) == (day("03-01"), day("03-31"))
    assert shop.run(datetime(2027, 3, 31, 6, 59, tzinfo=UTC)).orders == 0
    assert shop.run(datetime(2027, 3, 31, 7, 0, tzinfo=UTC)).orders == 1


def test_a_late_run_keeps_the_anchor(shop):
    subscription = shop.subscribe("03-01")
    shop.run("03-05")
    assert shop.charges == [("03-05", "10.00")]
    assert shop.live(subscription).order_next_date == day("04-01")


@pytest.mark.parametrize(
    ("catch_up", "due_dates", "left"),
    [("one", ["03-01"], 5), ("all", ["03-01", "04-01", "05-01", "06-01"], 2)],
)
def test_missed_slots(shop, catch_up, due_dates, left):
    shop.configure(catch_up=catch_up)
    subscription = shop.subscribe("03-01", n=6)
    shop.run("06-10")
    live = shop.live(subscription)
    assert [short(item.due_date) for item in live.order_items.all()] == due_dates
    assert len(shop.charges) == len(shop.orders) == len(due_dates)
    assert (live.order_count_remaining, live.order_next_date) == (left, day("07-01"))


@pytest.mark.parametrize(
    ("timing", "start", "successor_starts"),
    [("advance", "03-01", "07-01"), ("arrears", "02-01", "06-01")],
)
def test_a_late_final_cycle_is_charged_once(shop, timing, start, successor_starts):
    subscription = shop.subscribe(start, n=1, timing=timing, auto_renew=True)
    shop.run("06-10")
    assert shop.charges == [("06-10", "10.00")]
    shop.run_daily("06-11", "07-01")
    assert shop.charges == [("06-10", "10.00"), ("07-01", "10.00")]
    second = shop.storefront.subscriptions.get(reference=subscription.reference, generation=2)
    assert second.start_date == day(successor_starts)


def test_a_prepaid_year_renews_at_its_end_and_pays_before_it_ships(shop):
    subscription = shop.buy("01-15", n=12, installments="1 year", m=1, auto_renew=True)
    shop.run_daily("01-16", "2028-01-14")
    assert shop.order_dates == [f"{month:02}-15" for month in range(1, 13)]
    assert shop.live(subscription).generation == 1
    shop.run("2028-01-15")
    assert shop.charges == [("01-15", "10.00"), ("2028-01-15", "10.00")]
    assert shop.orders[-1] == ("2028-01-15", "0.00")


def test_a_renewed_year_does_not_ship_unpaid(shop):
    subscription = shop.buy("01-15", n=12, installments="1 year", m=1, auto_renew=True)
    shop.storefront.stored_payments.update(token="decline")
    shop.run_daily("01-16", "2028-03-01")
    assert len(shop.orders) == 12
    assert shop.live(subscription).status == "error"


def test_arrears_renews_on_its_final_cycle(shop):
    subscription = shop.buy("01-10", n=3, timing="arrears", auto_renew=True)
    shop.run_daily("01-11", "05-10")
    assert shop.order_dates == ["01-10", "02-10", "03-10", "04-10", "05-10"]
    live = shop.live(subscription)
    assert (live.generation, live.start_date) == (2, day("04-10"))


def test_without_auto_renew_it_expires_at_the_term_end(shop):
    subscription = shop.subscribe("03-01", n=2)
    shop.run_daily("03-01", "04-30")
    assert shop.live(subscription).status == "active"
    shop.run("05-01")
    live = shop.live(subscription)
    assert (live.status, live.ended_on) == ("expired", day("05-01"))


@pytest.mark.parametrize(
    ("n", "m", "orders", "charged"),
    [
        (3, 1, [("03-01", "10.00"), ("04-01", "0.00"), ("05-01", "0.00")], ["03-01"]),
        (1, 3, [("03-01", "10.00")], ["03-01", "04-01", "05-01"]),
    ],
)
def test_when_one_combined_count_runs_out_the_other_goes_on(shop, n, m, orders, charged):
    shop.subscribe("03-01", n=n, m=m)
    shop.run_daily("03-01", "08-01")
    assert shop.orders == orders
    assert [when for when, _ in shop.charges] == charged


def test_an_order_waits_for_an_installment_that_is_due(shop):
    shop.subscribe("03-01", n=6, installments="3 months", m=2)
    assert shop.run("03-01", stage=Stage.ORDERS).orders == 0
    assert shop.run("03-01", stage=Stage.INSTALLMENTS).charges == 1
    assert shop.run("03-01", stage=Stage.ORDERS).orders == 1


def test_a_successor_keeps_what_was_agreed_and_no_more(shop):
    first = shop.buy(
        "03-01",
        n=3,
        auto_renew=True,
        minimum_installments=2,
        trial_days=7,
        phases=[(1, "1.00"), (1, "5.00", True)],
    )
    shop.run_daily("03-02", "07-08")
    assert [amount for _, amount in shop.charges] == ["1.00", "5.00", "10.00", "5.00", "10.00"]
    second = shop.live(first)
    assert (second.trial_end, second.minimum_installments) == (None, 0)
    assert (second.bundle, second.stored_payment) == (first.bundle, first.stored_payment)
    assert second.ship_to.value == first.ship_to.value
    assert second.ship_to != first.ship_to


class TestCancellingAtPeriodEnd:
    def test_it_does_not_renew(self, shop):
        subscription = shop.buy("03-01", n=1, auto_renew=True)
        assert cancel(shop.context("03-10"), subscription).cancel_on == day("04-01")
        shop.run_daily("03-10", "06-01")
        live = shop.live(subscription)
        assert (live.status, live.generation, live.ended_on) == ("cancelled", 1, day("04-01"))
        assert len(shop.charges) == 1

    def test_a_prepaid_year_still_ships(self, shop):
        subscription = shop.buy("01-15", n=12, installments="1 year", m=1, auto_renew=True)
        shop.run_daily("01-16", "03-20")
        assert cancel(shop.context("03-20"), subscription).cancel_on == day("2028-01-15")
        shop.run_daily("03-20", "2028-03-01")
        assert (len(shop.orders), len(shop.charges)) == (12, 1)
        assert shop.live(subscription).status == "cancelled"

    def test_in_advance_the_paid_quarter_ships(self, shop):
        subscription = shop.buy("01-10", n=12, installments="3 months", m=4)
        shop.run_daily("01-11", "04-20")
        assert cancel(shop.context("04-20"), subscription).cancel_on == day("07-10")
        shop.run_daily("04-20", "12-31")
        assert shop.order_dates == ["01-10", "02-10", "03-10", "04-10", "05-10", "06-10"]
        assert [when for when, _ in shop.charges] == ["01-10", "04-10"]

    def test_in_arrears_what_is_owed_is_charged(self, shop):
        subscription = shop.subscribe("01-10", n=12, installments="3 months", m=4, timing="arrears")
        shop.run_daily("01-11", "05-20")
        cancel(shop.context("05-20"), subscription)
        shop.run_daily("05-20", "12-31")
        assert shop.order_dates == ["02-10", "03-10", "04-10", "05-10"]
        assert [when for when, _ in shop.charges] == ["04-10", "07-10"]
        assert shop.live(subscription).status == "cancelled"

    def test_a_payment_plan_is_paid_off(self, shop):
        plan = {"orders": None, "installments": "1 month", "m": 12, "minimum_installments": 12}
        subscription = shop.buy("01-10", **plan)
        shop.product.status = "disabled"
        shop.product.save()
        cancel(shop.context("01-20"), subscription)
        shop.run_daily("01-20", "2028-03-01")
        assert len(shop.charges) == 12
        assert shop.live(subscription).status == "cancelled"

    def test_it_waits_for_the_minimum_and_ships_until_then(self, shop):
        subscription = shop.buy("01-10", minimum_installments=3)
        assert cancel(shop.context("01-20"), subscription).cancel_on == day("04-10")
        shop.run_daily("01-20", "06-01")
        assert shop.orders == [("01-10", "10.00"), ("02-10", "10.00"), ("03-10", "10.00")]

    def test_a_link_to_an_earlier_generation_reaches_the_live_one(self, shop):
        first = shop.buy("03-01", n=1, auto_renew=True)
        shop.run("04-01")
        live = cancel(shop.context("04-02"), first, When.NOW)
        assert (live.generation, live.status) == (2, "cancelled")
