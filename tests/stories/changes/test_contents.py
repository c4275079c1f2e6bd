"""Changing the quantity, product, price, address and renewal."""

import pytest
from django.core.management import call_command

from subscriptions.models import Subscription
from subscriptions.reports.subscriptions import export_subscriptions
from subscriptions.services import changes
from subscriptions.services.changes.possible import can_set_auto_renew
from tests.shop import Shop, address, day, short, usd
from tests.stories.changes.common import QUARTERLY, refusal


def shipped(shop):
    items = shop.storefront.orders.filter(items__line_type="major").order_by("pk")
    rows = items.values_list("order_date", "items__product__sku", "items__quantity")
    return [(short(when), sku, quantity) for when, sku, quantity in rows]


class TestContents:
    def test_quantity_and_address_move_no_date_and_end_agreed_amounts(self, shop):
        one, two = (shop.subscribe("04-10", agreed_shipping=usd(3)) for _ in range(2))
        changes.change_quantity(shop.context(), one, 3)
        changes.change_addresses(shop.context(), two, ship_to=address(city="Bangor"))
        shop.run_daily("03-01", "04-10")
        assert sorted(shop.charges) == [("04-10", "10.00"), ("04-10", "30.00")]

    @pytest.mark.parametrize(
        "new",
        [
            {"bill_to": address(city="Bangor")},
            {"ship_to": address(name="Dock 2", daytime_phone="555-0100")},
        ],
    )
    def test_agreed_amounts_stand_while_the_goods_go_to_the_same_place(self, shop, new):
        subscription = shop.subscribe(agreed_shipping=usd(3), agreed_tax=usd(1))
        changes.change_addresses(shop.context(), subscription, **new)
        shop.run("03-01")
        assert shop.charges == [("03-01", "14.00")]

    def test_with_no_shipping_address_agreed_tax_goes_by_the_billing_address(self, shop):
        plan = shop.subscribe(orders=None, installments="1 month", ship_to=None, agreed_tax=usd(1))
        changes.change_addresses(shop.context(), plan, bill_to=address())
        shop.run("03-01")
        assert shop.charges == [("03-01", "10.00")]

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

    def test_a_swap_that_waits_out_a_term_in_arrears_does_not_repeat_its_last_day(self, shop):
        subscription = shop.subscribe("01-10", n=2, installments="2 months", m=1, timing="arrears")
        shop.run("02-10")
        changes.swap(shop.context("02-20"), subscription, term=shop.term(price="7.00"))
        shop.run_daily("02-20", "04-10")
        assert shop.order_dates == ["02-10", "03-10", "04-10"]
        assert shop.charges == [("03-10", "10.00"), ("04-10", "7.00")]

    def test_new_schedules_have_no_missed_dates_from_before_the_swap(self, shop):
        shop.configure(catch_up="all")
        subscription = shop.subscribe(product=shop.new_product(status="disabled"))
        shop.run("03-01")
        changes.swap(shop.context("03-25"), subscription, term=shop.term(orders="1 week"))
        shop.run_daily("03-25", "04-01")
        assert shop.charges == [("03-25", "10.00"), ("04-01", "10.00")]

    def test_nor_from_the_time_that_a_swap_had_to_wait(self, shop):
        shop.configure(catch_up="all")
        subscription = shop.subscribe("01-10", timing="arrears", token="decline", **QUARTERLY)
        shop.run_daily("01-10", "03-10")
        weekly = shop.term(orders="1 week", price="7.00")
        changes.swap(shop.context("03-15"), subscription, term=weekly)
        shop.run_daily("03-15", "06-19")
        changes.change_payment_method(shop.context("06-20"), subscription, shop.card("ok"))
        shop.run_daily("06-20", "06-27")
        assert shop.charges == [("06-20", "10.00"), ("06-20", "7.00"), ("06-27", "7.00")]

    def test_installments_in_arrears_do_not_begin_before_the_swap(self, shop):
        subscription = shop.buy("03-01")
        quarterly = {"orders": "3 months", "n": 4, "installments": "1 month", "m": 12}
        term = shop.term(price="7.00", timing="arrears", **quarterly)
        changes.swap(shop.context("03-20"), subscription, term=term)
        shop.run_daily("03-20", "06-01")
        assert shop.charges[1:] == [("04-01", "7.00"), ("05-01", "7.00"), ("06-01", "7.00")]
        assert shop.order_dates == ["03-01", "06-01"]

    def test_a_swap_revives_a_prepaid_year_of_a_discontinued_product(self, shop):
        subscription = shop.buy("01-10", **QUARTERLY)
        shop.product.status = "disabled"
        shop.product.save()
        shop.run("02-10")
        dear = shop.new_product("DEAR")
        shop.term(product=dear, price="99.00", **QUARTERLY)
        shopper = shop.context("02-11", shop.new_user())
        assert refusal(changes.swap, shopper, subscription, dear) == "balance_open"
        tea = shop.new_product("TEA")
        for _ in range(2):
            changes.swap(shop.context("02-11"), subscription, tea, price=usd(8))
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


def test_switching_off_renewal_drops_a_swap_that_would_start_a_new_term(shop):
    subscription = shop.buy("01-10", n=2, installments="2 months", m=1, auto_renew=True)
    changes.swap(shop.context("01-20"), subscription, term=shop.term())
    changes.set_auto_renew(shop.context("01-20"), subscription, False)
    shop.run_daily("01-20", "06-01")
    assert (len(shop.charges), shop.live(subscription).status) == (1, "expired")


def test_a_rental_can_be_set_to_renew_and_a_payment_plan_cannot(shop):
    monthly = {"orders": None, "installments": "1 month", "m": 3}
    plan, rental = shop.buy("01-10", **monthly), shop.buy("01-10", auto_renew=True, **monthly)
    imported, context = shop.subscribe(**monthly), shop.context("01-20")
    rental = changes.set_auto_renew(context, rental, False)

    assert [can_set_auto_renew(s, True) for s in (plan, imported, rental)] == [False, False, True]
    assert refusal(changes.set_auto_renew, context, plan, True) == "no_deliveries"
    assert changes.set_auto_renew(context, rental, True).auto_renew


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
