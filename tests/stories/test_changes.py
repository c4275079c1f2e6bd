"""Every change that a shopper or staff can make."""

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import call_command

from orders.money import plain
from subscriptions.models import Subscription
from subscriptions.reports.subscriptions import export_subscriptions
from subscriptions.services import RefusedError, changes
from subscriptions.services.outlook import upcoming
from tests.shop import Shop, address, day, short, usd

QUARTERLY = {"n": 12, "installments": "3 months", "m": 4}


def refusal(change, *args, **options):
    with pytest.raises(RefusedError) as caught:
        change(*args, **options)
    return caught.value.code


def shipped(shop):
    items = shop.storefront.orders.filter(items__line_type="major").order_by("pk")
    rows = items.values_list("order_date", "items__product__sku", "items__quantity")
    return [(short(when), sku, quantity) for when, sku, quantity in rows]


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


class TestContents:
    def test_quantity_and_address_move_no_date_and_end_agreed_amounts(self, shop):
        one, two = (shop.subscribe("04-10", agreed_shipping=usd(3)) for _ in range(2))
        changes.change_quantity(shop.context(), one, 3)
        changes.change_addresses(shop.context(), two, ship_to=address(city="Bangor"))
        shop.run_daily("03-01", "04-10")
        assert sorted(shop.charges) == [("04-10", "10.00"), ("04-10", "30.00")]

    def test_with_an_open_balance_a_quantity_waits(self, shop):
        subscription = shop.buy("01-10", **QUARTERLY)
        live = changes.change_quantity(shop.context("01-20"), subscription, 5)
        assert (live.quantity, live.pending_quantity) == (1, 5)
        shop.run_daily("01-20", "04-10")
        assert [quantity for _, _, quantity in shipped(shop)] == [1, 1, 1, 5]
        assert shop.charges == [("01-10", "10.00"), ("04-10", "50.00")]

    def test_a_swap_takes_todays_price_and_no_trial_or_phases(self, shop):
        subscription = shop.buy("01-10", n=6, phases=[(3, "1.00", True)])
        tea = shop.new_product("TEA")
        tea.components.create(product=shop.new_product("TIN"), quantity=2)
        shop.term(product=tea, price="7.00", trial_days=9, phases=[(1, "0.50")])
        live = changes.swap(shop.context("01-20"), subscription, tea)
        assert (live.pk, live.order_count_remaining) == (subscription.pk, 5)
        shop.run("02-10")
        assert shop.charges == [("01-10", "1.00"), ("02-10", "7.00")]
        assert [i.product.sku for i in live.order_items.filter(due_date=day("02-10"))] == [
            "TEA",
            "TIN",
        ]

    @pytest.mark.parametrize("timing", ["advance", "arrears"])
    def test_other_schedules_start_on_the_next_delivery(self, shop, timing):
        subscription = shop.buy("01-10")
        fortnightly = shop.term(orders="2 weeks", n=2, price="6.00", timing=timing)
        for _ in range(2):
            live = changes.swap(shop.context("01-20"), subscription, term=fortnightly)
        assert live.generation == 2
        shop.run_daily("01-20", "06-01")
        assert shop.charges == [("01-10", "10.00"), ("02-10", "6.00"), ("02-24", "6.00")]

    def test_a_swap_waits_out_what_is_prepaid(self, shop):
        subscription = shop.buy("01-10", n=2, installments="2 months", m=1, auto_renew=True)
        changes.swap(
            shop.context("01-20"),
            subscription,
            term=shop.term(product=shop.new_product("TEA"), price="7.00"),
        )
        shop.run_daily("01-20", "04-10")
        assert [sku == "TEA" for _, sku, _ in shipped(shop)] == [False, False, True, True]
        assert shop.charges == [("01-10", "10.00"), ("03-10", "7.00"), ("04-10", "7.00")]

    def test_a_swap_revives_a_prepaid_year_of_a_discontinued_product(self, shop):
        subscription = shop.buy("01-10", **QUARTERLY)
        shop.product.status = "disabled"
        shop.product.save()
        shop.run("02-10")
        dear = shop.new_product("DEAR")
        shop.term(product=dear, price="99.00", **QUARTERLY)
        shopper = shop.context("02-11", shop.new_user())
        assert refusal(changes.swap, shopper, subscription, dear) == "balance_open"
        changes.swap(shop.context("02-11"), subscription, shop.new_product("TEA"), price=usd(8))
        shop.run_daily("02-11", "04-10")
        assert shipped(shop)[1:] == [("02-11", "TEA", 1), ("03-10", "TEA", 1), ("04-10", "TEA", 1)]
        assert shop.charges[1:] == [("04-10", "8.00")]

    def test_a_fixed_address_revives_it(self, shop):
        subscription = shop.subscribe(ship_to=None)
        shop.run("03-01")
        assert (
            refusal(
                changes.change_addresses, shop.context(), subscription, ship_to=address(city="")
            )
            == "address_incomplete"
        )
        changes.change_addresses(shop.context(), subscription, ship_to=address())
        assert shop.run("03-02").orders == 1

    def test_a_price_rise_needs_notice_and_survives_a_renewal(self, shop):
        subscription, context = shop.buy("01-10", n=1, auto_renew=True), shop.context("01-20")
        assert (
            refusal(changes.change_price, context, subscription, usd(12), day("02-18"))
            == "notice_too_short"
        )
        changes.change_price(context, subscription, usd(12), day("03-10"))
        shop.run_daily("01-20", "04-10")
        assert [amount for _, amount in shop.charges] == ["10.00", "10.00", "12.00", "12.00"]

    def test_an_overdue_cycle_keeps_the_old_price(self, shop):
        subscription = shop.subscribe(token="decline-2")
        changes.change_price(shop.context("01-01"), subscription, usd(12), day("03-02"))
        shop.run_daily("03-01", "04-01")
        assert shop.charges == [("03-04", "10.00"), ("04-01", "12.00")]

    def test_a_term_that_is_renewed_late_starts_at_the_old_price(self, shop):
        subscription = shop.buy("01-10", n=1, auto_renew=True)
        changes.change_price(shop.context("01-10"), subscription, usd(12), day("02-11"))
        shop.run("02-12")
        shop.run("03-10")
        assert shop.charges == [("01-10", "10.00"), ("02-12", "10.00"), ("03-10", "12.00")]

    def test_auto_renew_can_be_switched_off(self, shop):
        subscription = shop.buy("01-10", n=1, auto_renew=True)
        changes.set_auto_renew(shop.context("01-20"), subscription, False)
        shop.run("02-10")
        assert shop.live(subscription).status == "expired"


GUARDED = {
    "pause": lambda shop, c, s, **o: changes.pause(c, s, **o),
    "skip": lambda shop, c, s, **o: changes.skip(c, s, day("04-01"), **o),
    "postpone": lambda shop, c, s, **o: changes.reschedule(c, s, day("04-02"), **o),
    "lower": lambda shop, c, s, **o: changes.change_quantity(c, s, 1, **o),
    "swap": lambda shop, c, s, **o: changes.swap(c, s, term=shop.term(price="1"), **o),
}
ALL = GUARDED | {
    "order_now": lambda shop, c, s: changes.order_now(c, s, day("04-01")),
    "address": lambda shop, c, s: changes.change_addresses(c, s, bill_to=address(city="Bath")),
    "card": lambda shop, c, s: changes.change_payment_method(c, s, shop.card("ok:new")),
    "auto_renew": lambda shop, c, s: changes.set_auto_renew(c, s, True),
}


@pytest.mark.parametrize("name", GUARDED)
def test_the_minimum_holds_unless_staff_override_it(shop, name):
    subscription = shop.subscribe(quantity=2, minimum_installments=2)
    shop.run("03-01")
    shopper, change = shop.context(user=shop.new_user()), GUARDED[name]
    assert refusal(change, shop, shopper, subscription) == "minimum_not_met"
    with pytest.raises(PermissionDenied):
        change(shop, shopper, subscription, override=True)
    before = len(shop.events)
    change(shop, shop.context(), subscription, override=True)
    assert len(shop.events) > before


def test_a_payment_plan_cannot_be_paused(shop):
    plan = shop.buy("01-10", orders=None, installments="1 month", m=12, minimum_installments=12)
    assert refusal(changes.pause, shop.context(user=shop.new_user()), plan) == "minimum_not_met"


@pytest.mark.parametrize("name", ALL)
def test_who_may_make_a_change_and_when(shop, name):
    subscription, change = shop.subscribe(quantity=2, n=9, token="timeout"), ALL[name]
    shop.run("03-01")
    manager = shop.new_user()
    assert refusal(change, shop, shop.context(user=manager), subscription) == "payment_in_progress"
    shop.run("03-02")
    for role in ("viewer", "buyer"):
        with pytest.raises(PermissionDenied):
            change(shop, shop.context(user=shop.new_user(role)), subscription)
    with pytest.raises(Subscription.DoesNotExist):
        change(shop, shop.context(user=shop.new_user(account=shop.new_account())), subscription)
    before = (shop.events, list(Subscription.objects.values()))
    with changes.previewing(shop.context(user=manager)) as preview:
        change(shop, preview, subscription)
    assert (shop.events, list(Subscription.objects.values()), len(shop.charges)) == (*before, 1)
    change(shop, shop.context(user=manager), subscription)
    assert shop.storefront.events.filter(actor=manager).exists()


@pytest.mark.parametrize("catch_up", ["one", "all"])
def test_what_is_upcoming_is_what_the_run_then_does(shop, catch_up):
    shop.configure(catch_up=catch_up)
    shop.storefront.shipping_rates.create(country="US", amount=usd(5))
    context = shop.context("03-01")
    subscriptions = [
        shop.subscribe("01-31", bundle="b", n=3, auto_renew=True, phases=[(1, "2.00", True)]),
        shop.subscribe("01-31", bundle="b"),
        shop.subscribe(
            "03-05", auto_renew=True, n=6, installments="3 months", m=2, timing="arrears"
        ),
        shop.subscribe("03-07", orders="2 weeks"),
        shop.subscribe("03-09", n=4, m=2, auto_renew=True),
    ]
    changes.change_price(context, subscriptions[1], usd(11), day("06-01"))
    changes.pause(context, subscriptions[3], day("05-01"))
    expected = {
        s.reference: [
            (each.date, plain(each.amounts.total))
            for each in upcoming(context, s, 40)
            if each.cycle.installment and each.date <= day("12-31")
        ]
        for s in subscriptions
    }
    shop.run_daily("03-01", "12-31")
    for reference, charges in expected.items():
        paid = shop.storefront.payments.filter(installments__subscription__reference=reference)
        actual = paid.order_by("pk").values_list("date", "installments__total")
        assert [(when, f"{total:.2f}") for when, total in actual] == charges != []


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


def test_switching_off_renewal_drops_a_swap_that_would_start_a_new_term(shop):
    subscription = shop.buy("01-10", n=2, installments="2 months", m=1, auto_renew=True)
    changes.swap(shop.context("01-20"), subscription, term=shop.term())
    changes.set_auto_renew(shop.context("01-20"), subscription, False)
    shop.run_daily("01-20", "06-01")
    assert (len(shop.charges), shop.live(subscription).status) == (1, "expired")


def test_changes_that_wait_survive_an_export(shop, tmp_path):
    subscription, context = shop.buy("01-10", **QUARTERLY), shop.context("01-20")
    changes.change_price(context, subscription, usd(12), day("03-01"))
    changes.change_quantity(context, subscription, 2)
    weekly = shop.term(product=shop.new_product("TEA"), orders="1 week", n=2, price="7")
    changes.swap(context, subscription, term=weekly)
    file = tmp_path / "subscriptions.csv"
    file.write_text("".join(export_subscriptions(Subscription.objects.all()).csv_lines()))
    other = Shop("other")
    call_command("import_subscriptions", file, storefront="other")
    assert other.live(subscription).new_price_on == day("03-01")
    other.run_daily("01-20", "06-01")
    assert other.charges == [("04-10", "14.00"), ("04-17", "14.00")]


def test_order_now_outlasts_an_installment_that_is_charged_first(shop):
    subscription = shop.subscribe("03-01", n=2, installments="1 week", m=3, timing="arrears")
    shop.run_daily("03-01", "03-15")
    changes.order_now(shop.context("03-22"), subscription, day("04-01"))
    assert [when for when, _ in shop.charges] == ["03-08", "03-15", "03-22"]
    assert shop.order_dates == ["03-22"]
    assert shop.live(subscription).order_next_date == day("05-01")
