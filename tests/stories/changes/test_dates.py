"""Skipping, rescheduling and ordering now."""

import pytest

from subscriptions.services import changes
from tests.shop import day
from tests.stories.changes.common import QUARTERLY, refusal


class TestSkipping:
    def test_the_count_and_the_anchors_day_stay(self, shop):
        subscription = shop.buy("01-31", n=3)
        for _ in range(2):
            changes.skip(shop.context("02-01"), subscription, day("02-28"))
        shop.run_daily("02-01", "12-31")
        assert [when for when, _ in shop.charges] == ["01-31", "03-31", "04-30"]

    def test_separate_installments_keep_their_dates(self, shop):
        subscription = shop.buy("01-10", **QUARTERLY)
        live = changes.skip(shop.context("01-20"), subscription, day("02-10"))
        assert (live.order_next_date, live.installment_next_date) == (day("03-10"), day("04-10"))
        assert live.term_end == day("2028-02-10")

    def test_unskipping_goes_from_the_last(self, shop):
        subscription, context = shop.buy("01-10"), shop.context("01-20")
        assert refusal(changes.skip, context, subscription, day("03-10")) == "not_next_delivery"
        changes.skip(context, subscription, day("02-10"))
        changes.skip(context, subscription, day("03-10"))
        assert refusal(changes.unskip, context, subscription, day("02-10")) == "not_last_skipped"
        for when in ("03-10", "02-10", "02-10"):
            live = changes.unskip(context, subscription, day(when))
        assert (live.order_next_date, live.installment_next_date) == (day("02-10"), day("02-10"))

    def test_unskipping_leaves_separate_installments_where_they_were(self, shop):
        subscription = shop.subscribe("01-10", timing="arrears", **QUARTERLY)
        changes.skip(shop.context("01-20"), subscription, day("02-10"))
        live = changes.unskip(shop.context("01-20"), subscription, day("02-10"))
        assert (live.order_next_date, live.installment_next_date) == (day("02-10"), day("04-10"))

    def test_a_delivery_that_was_served_or_has_passed_cannot_be_unskipped(self, shop):
        subscription = shop.buy("01-10")
        assert (
            refusal(changes.unskip, shop.context("01-10"), subscription, day("01-10"))
            == "not_skipped"
        )
        changes.skip(shop.context("01-20"), subscription, day("02-10"))
        assert (
            refusal(changes.unskip, shop.context("02-11"), subscription, day("02-10"))
            == "not_skipped"
        )


class TestRescheduling:
    def test_the_new_date_is_the_anchor_of_order_and_charge(self, shop):
        changes.reschedule(shop.context("01-20"), shop.buy("01-10"), day("01-31"))
        shop.run_daily("01-20", "03-31")
        assert [when for when, _ in shop.charges] == ["01-10", "01-31", "02-28", "03-31"]

    def test_with_no_deliveries_the_installment_moves(self, shop):
        plan = shop.buy("01-10", orders=None, installments="1 month", m=3)
        live = changes.reschedule(shop.context("01-20"), plan, day("02-25"))
        assert live.installment_last_date == day("03-25")

    @pytest.mark.parametrize("when", ["01-20", "2028-01-22"])
    def test_the_date_is_within_a_year(self, shop, when):
        assert (
            refusal(changes.reschedule, shop.context("01-20"), shop.buy("01-10"), day(when))
            == "invalid_date"
        )

    def test_unpaid_goods_cannot_be_brought_forward(self, shop):
        subscription = shop.subscribe("01-10", timing="arrears", **QUARTERLY)
        assert (
            refusal(changes.reschedule, shop.context("01-20"), subscription, day("01-21"))
            == "not_prepaid"
        )


class TestOrderingNow:
    @pytest.mark.parametrize("token", ["ok", "timeout"])
    def test_twice_is_one_order_and_later_dates_stay(self, shop, token):
        subscription = shop.subscribe("04-10", token=token)
        for _ in range(2):
            changes.order_now(shop.context("03-20"), subscription, day("04-10"))
        shop.run_daily("03-20", "05-09")
        assert (shop.charges, len(shop.orders)) == ([("03-20", "10.00")], 1)
        assert shop.live(subscription).order_next_date == day("05-10")

    @pytest.mark.parametrize("change", [changes.pause, changes.cancel])
    def test_a_declined_early_order_is_not_overdue_once_it_is_called_off(self, shop, change):
        subscription, context = shop.buy("01-10", n=2, m=4), shop.context("01-20")
        shop.storefront.stored_payments.update(token="decline")
        assert changes.order_now(context, subscription, day("02-10")).status == "past_due"
        live = change(context, subscription)
        assert (live.is_failing, live.installment_next_date) == (False, day("02-10"))

    def test_after_cancelling_only_what_is_prepaid_can_be_had(self, shop):
        subscription = shop.buy("01-10", **QUARTERLY)
        shop.run_daily("01-11", "04-20")
        context = shop.context("04-20")
        changes.cancel(context, subscription)
        for when in ("05-10", "06-10"):
            changes.order_now(context, subscription, day(when))
        assert refusal(changes.order_now, context, subscription, day("07-10")) == "nothing_left"
        assert (len(shop.orders), len(shop.charges)) == (6, 2)

    def test_with_separate_schedules_it_must_be_prepaid(self, shop):
        subscription, context = shop.buy("01-10", **QUARTERLY), shop.context("01-20")
        for when in ("02-10", "03-10"):
            changes.order_now(context, subscription, day(when))
        assert refusal(changes.order_now, context, subscription, day("04-10")) == "not_prepaid"


def test_order_now_outlasts_an_installment_that_is_charged_first(shop):
    subscription = shop.subscribe("03-01", n=2, installments="1 week", m=3, timing="arrears")
    shop.run_daily("03-01", "03-15")
    changes.order_now(shop.context("03-22"), subscription, day("04-01"))
    assert [when for when, _ in shop.charges] == ["03-08", "03-15", "03-22"]
    assert shop.order_dates == ["03-22"]
    assert shop.live(subscription).order_next_date == day("05-01")
