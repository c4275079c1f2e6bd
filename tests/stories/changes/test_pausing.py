"""Pausing, resuming, and undoing a cancellation."""

from subscriptions.services import changes
from tests.shop import day
from tests.stories.changes.common import QUARTERLY, refusal


class TestPausing:
    def test_nothing_is_billed_for_the_gap(self, shop):
        subscription = shop.buy("02-10", n=6)
        assert changes.pause(shop.context("03-01"), subscription).status == "paused"
        shop.run_daily("03-01", "06-15")
        live = changes.resume(shop.context("06-15"), subscription)
        assert (live.order_next_date, live.order_count_remaining) == (day("07-10"), 5)
        assert (live.status, live.term_end, len(shop.charges)) == ("active", day("12-10"), 1)

    def test_it_resumes_by_itself_and_never_early(self, shop):
        subscription = shop.buy("01-31")
        changes.pause(shop.context("02-01"), subscription, day("02-05"))
        shop.run_daily("02-01", "03-01")
        changes.pause(shop.context("03-01"), subscription, day("04-30"))
        shop.run_daily("03-01", "05-31")
        assert shop.order_dates == ["01-31", "02-28", "04-30", "05-31"]

    def test_what_is_owed_is_still_charged(self, shop):
        subscription = shop.subscribe("01-10", timing="arrears", token="decline-1", **QUARTERLY)
        shop.run("02-10")
        changes.pause(shop.context("02-20"), subscription)
        shop.run_daily("02-20", "12-31")
        assert (shop.order_dates, shop.charges) == (["02-10"], [("04-11", "10.00")])
        assert shop.live(subscription).status == "paused"

    def test_a_finished_term_does_not_renew_into_the_gap(self, shop):
        shop.configure(catch_up="all")
        subscription = shop.buy("01-10", n=1, auto_renew=True)
        changes.pause(shop.context("01-20"), subscription, day("05-15"))
        shop.run_daily("01-20", "06-10")
        assert shop.order_dates == ["01-10", "06-10"]

    def test_it_stops_the_retries(self, shop):
        subscription = shop.subscribe(token="decline")
        shop.run("03-01")
        assert changes.pause(shop.context(), subscription).status == "paused"
        shop.run_daily("03-02", "04-01")
        assert len(shop.attempts) == 1

    def test_cancelling_a_paused_year_still_ships_what_is_prepaid(self, shop):
        subscription = shop.buy("01-10", n=3, installments="1 year", m=1)
        changes.pause(shop.context("01-20"), subscription)
        changes.cancel(shop.context("06-01"), subscription)
        shop.run_daily("06-01", "12-31")
        assert shop.order_dates == ["01-10", "06-10", "07-10"]

    def test_undoing_a_cancellation_leaves_it_paused(self, shop):
        subscription = shop.buy("01-10")
        changes.pause(shop.context("01-20"), subscription)
        changes.cancel(shop.context("01-21"), subscription)
        assert changes.uncancel(shop.context("01-22"), subscription).status == "paused"
        shop.run_daily("01-22", "06-01")
        assert len(shop.orders) == 1


def test_a_cancellation_can_be_undone_until_it_ends(shop):
    subscription = shop.buy("01-10")
    changes.cancel(shop.context("01-20"), subscription)
    assert changes.uncancel(shop.context("02-09"), subscription).cancel_on is None
    shop.run("02-10")
    changes.cancel(shop.context("02-20"), subscription)
    shop.run("03-10")
    assert refusal(changes.uncancel, shop.context("03-10"), subscription) == "ended"
    assert shop.order_dates == ["01-10", "02-10"]
