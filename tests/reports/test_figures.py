"""The dashboard's figures, each worked out by hand."""

from datetime import timedelta

import pytest
from django.utils import timezone

from orders.money import Money, plain
from subscriptions.models import EventType, Stage, Status, Subscription
from subscriptions.reports.runs import run_is_overdue
from subscriptions.reports.standing import standing
from subscriptions.reports.trends import trends
from subscriptions.services import changes
from tests.shop import Shop, day, short, usd


@pytest.fixture
def shop(db):
    return Shop()


@pytest.fixture(params=[10_000, 0], ids=["small shop", "big shop"])
def _any_size(request, monkeypatch):
    monkeypatch.setattr("subscriptions.reports.history.BIG_SHOP", request.param)


def mrr(shop, when="03-01"):
    return {code: plain(money) for code, money in standing(shop.storefront, day(when)).mrr.items()}


def year(shop, when):
    return trends(shop.storefront, day(when), standing(shop.storefront, day(when)))


@pytest.mark.parametrize(
    ("plan", "a_month"),
    [
        ({"quantity": 3}, "360.00"),
        ({"orders": "3 months"}, "40.00"),
        ({"orders": "1 year"}, "10.00"),
        ({"orders": "2 weeks"}, "260.00"),  # 26 times a year
        ({"orders": "10 days"}, "365.00"),  # 36.5 times a year
        ({"installments": None}, "120.00"),  # Each order is invoiced.
        ({"orders": None, "installments": "6 months"}, "20.00"),
        ({"n": 12, "installments": "1 year", "m": 1}, "10.00"),
        ({"n": 12, "installments": "1 month", "m": 3}, "30.00"),  # 360 over 12 months
        ({"n": 12, "m": 3}, "30.00"),
        ({"n": 1, "m": 6}, "120.00"),  # A machine, paid off in six months
    ],
)
def test_mrr_spreads_a_terms_payments_over_the_term(shop, plan, a_month):
    shop.subscribe(price="120.00", **plan)
    assert mrr(shop) == {"USD": a_month}


def test_mrr_is_rounded_once_and_never_adds_currencies_or_storefronts(shop):
    for _ in range(3):
        shop.subscribe(orders="3 months")  # 3.333… each
    shop.subscribe(price="1000", currency="JPY", orders="1 week")
    Shop("other").subscribe()
    assert mrr(shop) == {"JPY": "4333", "USD": "10.00"}


def test_mrr_goes_by_the_phase_of_the_next_installment(shop):
    shop.subscribe(quantity=2, phases=[(1, "4.00"), (1, "7.00")])
    seen = [mrr(shop)["USD"]]
    for when in ("03-01", "04-01"):
        shop.run(when)
        seen.append(mrr(shop, when)["USD"])
    assert seen == ["8.00", "14.00", "20.00"]


def test_what_is_active_and_what_earns(shop):
    shop.buy("03-01", price="1.00", trial_days=14, phases=[(1, "0.50")])
    shop.subscribe(price="2.00", token="decline")
    leaving = shop.subscribe(price="4.00")
    paused = shop.subscribe(price="8.00", phases=[(3, "5.00")])
    shop.subscribe(price="16.00", ship_to=None)
    shop.checkout("03-01", shop.term(price="32.00"), token="decline")
    shop.run("03-01")
    changes.cancel(shop.context(), leaving)
    changes.pause(shop.context(), paused)

    now = standing(shop.storefront, day("03-14"))
    assert now.statuses == {"active": 2, "past_due": 1, "paused": 1, "error": 1}
    assert (now.active, now.mrr) == (3, {"USD": usd("6.00")})
    assert mrr(shop, "03-15") == {"USD": "6.50"}


def test_the_first_whole_run_of_a_day_records_it(shop):
    shop.subscribe()
    shop.run("03-01", dry_run=True)
    shop.run("03-02", stage=Stage.ORDERS)
    shop.run("03-03")
    shop.subscribe(start="03-03")
    for when in ("03-03", "03-02", "03-06"):
        shop.run(when)
    shop.subscribe(start="03-08")

    assert shop.storefront.daily_figures.count() == 2
    levels = year(shop, "03-08").levels
    assert [(short(d), level.active, plain(level.mrr["USD"])) for d, level in levels.items()] == [
        ("03-03", 1, "10.00"),
        ("03-04", 1, "10.00"),
        ("03-05", 1, "10.00"),
        ("03-06", 2, "20.00"),
        ("03-07", 2, "20.00"),
        ("03-08", 3, "30.00"),
    ]


@pytest.mark.usefixtures("_any_size")
def test_churn_counts_endings_and_not_renewals_imports_or_declined_checkouts(shop):
    shop.subscribe(n=1, auto_renew=True)
    shop.subscribe(n=1)
    shop.subscribe()
    unpaid = shop.subscribe(token="decline")
    leavers = {reason: shop.subscribe() for reason in ("Too dear", " too  dear.", "", "Moving")}
    imported = shop.subscribe(status=Status.CANCELLED, ended_on=day("04-01"))
    shop.context().event(EventType.IMPORTED, subscription=imported).save()
    shop.run("03-01")
    for reason, subscription in leavers.items():
        when = changes.When.NOW if reason == "Moving" else changes.When.PERIOD_END
        changes.cancel(shop.context("03-02"), subscription, when, reason)
    shop.run("03-02")
    shop.checkout("04-01", shop.term(), token="decline")
    changes.cancel(shop.context("04-01"), unpaid)
    shop.run("04-01")

    figures = year(shop, "04-01")
    march, april = figures.months[-2:]
    assert (march.ended, march.churn_percent) == ({"cancelled": 1}, None)
    assert april.ended == figures.recent.ended == {"cancelled": 4, "expired": 1}
    assert f"{april.churn_percent:.1f}" == "71.4"  # 5 of the 7 that were left
    assert figures.reasons == {
        "Too dear": 2,
        "Moving": 1,
        "Cancelled with no reason given": 1,
        "Cancelled after a failed payment": 1,
        "Term ended without renewing": 1,
    }


@pytest.mark.usefixtures("_any_size")
def test_a_declined_payment_counts_once_however_often_it_is_tried_or_merged(shop):
    shop.configure(retry_days=[1, 2])
    for price in ("10.00", "5.00"):
        shop.subscribe(price=price, token="decline-2", bundle="together")
    shop.subscribe(price="7.00", token="decline")
    shop.subscribe(price="900", token="decline", currency="JPY")
    shop.subscribe(price="3.00", token="decline", start="03-03")
    shop.subscribe()
    shop.checkout("03-01", shop.term(), token="decline")
    other = Shop("other")
    other.subscribe(token="decline")
    other.run("03-01")
    shop.run_daily("03-01", "03-03")

    declines = year(shop, "03-03").recent.declines
    assert {fate: (tally.count, tally.amounts) for fate, tally in declines.items()} == {
        "recovered": (1, {"USD": usd("15.00")}),
        "retrying": (1, {"USD": usd("3.00")}),
        "lost": (2, {"USD": usd("7.00"), "JPY": Money(900, "JPY")}),
    }
    later = year(shop, "03-31")
    assert (later.recent.declines["lost"].count, later.months[-1].declines["lost"].count) == (0, 2)


def test_only_a_whole_finished_run_keeps_a_storefront_from_being_overdue(shop):
    now = timezone.now()

    def overdue(hours=0):
        return run_is_overdue(shop.storefront, now + timedelta(hours=hours))

    shop.subscribe(start="2999-01-01")
    assert not overdue()
    Subscription.objects.update(created_at=now - timedelta(hours=3))
    assert overdue()

    shop.run(now, dry_run=True)
    shop.run(now, stage=Stage.ORDERS)
    for status in ("running", "failed"):
        shop.storefront.runs.create(as_of=now, status=status)
    assert overdue()

    shop.configure(sandbox=False)
    shop.run(now - timedelta(days=1))
    assert overdue()
    shop.run(now)
    assert (overdue(1), overdue(3)) == (False, True)


def test_a_big_shops_earlier_days_are_counted_by_the_days_first_run(shop, monkeypatch):
    monkeypatch.setattr("subscriptions.reports.history.BIG_SHOP", 1)
    shop.configure(retry_days=[])
    stopped = shop.subscribe(token="decline-1")
    shop.run("03-01")
    shop.run("04-15")
    changes.retry(shop.context("04-15"), stopped)
    shop.run("04-15")

    in_march = [year(shop, when).months[-2].declines["lost"].count for when in ("04-15", "04-16")]
    assert in_march == [1, 0]
