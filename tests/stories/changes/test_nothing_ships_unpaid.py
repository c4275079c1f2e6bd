"""No change gets goods that are not paid for."""

import pytest

from subscriptions.services import changes
from tests.shop import day, usd
from tests.stories.changes.common import QUARTERLY, refusal


class TestNothingShipsUnpaid:
    def test_after_a_pause_over_a_declined_yearly_installment(self, shop):
        subscription = shop.subscribe(n=12, installments="1 year", m=1, token="decline")
        shop.run("03-01")
        changes.pause(shop.context("03-02"), subscription)
        live = changes.resume(shop.context("03-02"), subscription)
        assert (live.order_next_date, live.installment_next_date) == (day("04-01"), day("04-01"))
        shop.run_daily("03-02", "12-31")
        assert shop.orders == []

    def test_after_a_short_pause_over_a_quarters_end(self, shop):
        subscription = shop.buy("01-10", **QUARTERLY)
        shop.run_daily("01-11", "04-09")
        changes.pause(shop.context("04-09"), subscription, day("04-11"))
        shop.run_daily("04-09", "08-10")
        assert [when for when, _ in shop.charges] == ["01-10", "05-10", "08-10"]

    def test_after_deliveries_are_brought_forward(self, shop):
        subscription, context = shop.buy("01-10", **QUARTERLY), shop.context("01-11")
        later = changes.reschedule(context, subscription, day("09-01"))
        assert later.installment_next_date == day("04-10")
        sooner = changes.reschedule(context, subscription, day("01-12"))
        assert sooner.installment_next_date == day("03-12")

    @pytest.mark.parametrize(
        ("stop", "go_on"), [(changes.pause, changes.resume), (changes.cancel, changes.uncancel)]
    )
    def test_by_unskipping_once_the_installment_has_moved_too(self, shop, stop, go_on):
        subscription = shop.subscribe(n=12, installments="1 year", m=1)
        for when in ("03-01", "04-01"):
            changes.skip(shop.context("02-20"), subscription, day(when))
        stop(shop.context("02-20"), subscription)
        context = shop.context("03-02")
        assert go_on(context, subscription).installment_next_date == day("05-01")
        assert refusal(changes.unskip, context, subscription, day("04-01")) == "not_skipped"

    def test_in_arrears_once_the_card_is_removed(self, shop):
        subscription = shop.subscribe("01-10", timing="arrears", **QUARTERLY)
        shop.run("02-10")
        shop.storefront.stored_payments.update(enabled=False)
        shop.run_daily("02-11", "12-31")
        assert (len(shop.orders), shop.live(subscription).failure_code) == (1, "payment_removed")

    def test_a_commitments_price_comes_with_its_minimum(self, shop):
        subscription, tea = shop.buy("01-10"), shop.new_product("TEA")
        committed = shop.term(product=tea, price="6.00", minimum_installments=12)
        assert refusal(changes.swap, shop.context(), subscription, tea) == "not_offered"
        live = changes.swap(shop.context("01-20"), subscription, term=committed)
        assert (live.recurring_price, live.minimum_met) == (usd(6), False)

    def test_a_years_price_does_not_buy_a_monthly_one(self, shop):
        subscription = shop.buy("01-10", price="120", n=12, installments="1 year", m=1)
        shop.product.status = "disabled"
        shop.product.save()
        gold, shopper = shop.new_product("GOLD"), shop.context("01-20", shop.new_user())
        monthly = shop.term(product=gold, price="100")
        assert refusal(changes.swap, shopper, subscription, term=monthly) == "balance_open"
        assert (
            refusal(changes.swap, shopper, subscription, gold, subscription.term) == "not_offered"
        )
