"""What each cycle charges, and what its order says."""

from decimal import Decimal

import pytest

from orders.models import Order
from orders.money import plain
from subscriptions.models import Installment
from tests.shop import address, usd


def breakdown(row):
    return [plain(m) for m in (row.subtotal, row.shipping, row.tax, row.adjustment, row.total)]


@pytest.fixture
def rates(shop):
    shop.storefront.shipping_rates.create(country="US", amount=usd("4.90"), free_above=usd("50"))
    shop.storefront.tax_rates.create(country="US", percent=Decimal(2))
    shop.storefront.tax_rates.create(country="US", state="ME", percent=Decimal("5.5"))


@pytest.mark.parametrize(
    ("currency", "price", "charged"),
    [("USD", "0.3350", "1.01"), ("JPY", "33.5", "101"), ("KWD", "0.3335", "1.001")],
)
def test_a_line_is_rounded_once_half_up(shop, currency, price, charged):
    shop.subscribe(price=price, quantity=3, currency=currency)
    shop.run("03-01")
    assert shop.charges == shop.orders == [("03-01", charged)]


def test_a_phase_priced_at_zero_ships_without_a_processor(shop):
    shop.subscribe(phases=[(1, "0")], token="stolen")
    shop.run("03-01")
    assert (shop.orders, shop.attempts) == ([("03-01", "0.00")], [])
    assert Installment.objects.get().status == "paid"


def test_phases_start_at_checkout_and_lapse_at_renewal(shop):
    shop.buy("01-10", price="9.00", n=3, auto_renew=True, phases=[(2, "5.00")])
    shop.run_daily("01-11", "04-10")
    assert [amount for _, amount in shop.charges] == ["5.00", "5.00", "9.00", "9.00"]


def test_a_failed_installment_uses_up_no_phase(shop):
    shop.subscribe(phases=[(1, "5.00")], token="decline-1")
    shop.run_daily("03-01", "04-01")
    assert shop.charges == [("03-02", "5.00"), ("04-01", "10.00")]


def test_editing_the_catalogue_leaves_running_subscriptions_alone(shop):
    shop.product.components.create(product=shop.new_product("FILTER"), quantity=2)
    subscription = shop.buy("01-10", n=2, auto_renew=True)
    shop.prices.items.update(recurring_price=Decimal(99))
    shop.storefront.terms.update(order_count=9, installment_count=9, order_frequency=2)
    shop.product.components.update(quantity=7)
    shop.run_daily("01-11", "03-10")
    assert shop.charges == [("01-10", "10.00"), ("02-10", "10.00"), ("03-10", "10.00")]
    minor = shop.live(subscription).order_items.get(line_type="minor")
    assert (minor.product.sku, minor.quantity, minor.subtotal) == ("FILTER", 2, usd(0))


@pytest.mark.usefixtures("rates")
class TestShippingAndTax:
    def test_a_combined_order_equals_its_charge(self, shop):
        shop.subscribe(price="18.50", quantity=2)
        shop.run("03-01")
        assert breakdown(Order.objects.get()) == ["37.00", "4.90", "2.04", "0.00", "43.94"]
        assert shop.charges == [("03-01", "43.94")]

    @pytest.mark.parametrize(("price", "shipping"), [("50.00", "4.90"), ("50.01", "0.00")])
    def test_shipping_is_free_above_the_threshold(self, shop, price, shipping):
        shop.subscribe(price=price)
        shop.run("03-01")
        assert plain(Order.objects.get().shipping) == shipping

    def test_the_next_cycle_uses_the_rate_of_a_new_state(self, shop):
        subscription = shop.subscribe(price="100")
        shop.run("03-01")
        subscription.ship_to.state = "TX"
        subscription.ship_to.save()
        shop.run("04-01")
        assert shop.charges == [("03-01", "105.50"), ("04-01", "102.00")]
        assert Order.objects.earliest("pk").ship_to.state == "ME"

    def test_no_rate_means_zero(self, shop):
        shop.subscribe(ship_to=address(country="CA"))
        shop.run("03-01")
        assert shop.charges == [("03-01", "10.00")]

    def test_an_exempt_account_pays_no_tax(self, shop):
        shop.subscribe(account=shop.new_account(tax_exempt=True))
        shop.run("03-01")
        assert shop.charges == [("03-01", "14.90")]

    def test_a_rate_can_tax_shipping(self, shop):
        shop.storefront.tax_rates.update(taxes_shipping=True)
        shop.subscribe()
        shop.run("03-01")
        assert breakdown(Order.objects.get()) == ["10.00", "4.90", "0.82", "0.00", "15.72"]

    def test_separate_schedules_tax_the_installment_and_include_the_order(self, shop):
        shop.subscribe(n=3, installments="3 months", m=1, price="30")
        shop.run("03-01")
        assert breakdown(Installment.objects.get()) == ["30.00", "0.00", "1.65", "0.00", "31.65"]
        assert breakdown(Order.objects.get()) == ["30.00", "0.00", "0.00", "-30.00", "0.00"]

    def test_orders_with_no_installments_are_invoiced_elsewhere(self, shop):
        shop.subscribe(installments=None, account=shop.new_account(may_pay_on_account=True))
        shop.run("03-01")
        assert (shop.orders, shop.attempts) == ([("03-01", "15.45")], [])

    def test_agreed_amounts_stand_in_for_the_rates(self, shop):
        agreed = {"agreed_shipping": usd(1), "agreed_tax": usd(2), "agreed_adjustment": usd(-3)}
        shop.subscribe(**agreed)
        shop.run("03-01")
        assert breakdown(Order.objects.get()) == ["10.00", "1.00", "2.00", "-3.00", "10.00"]

    def test_a_merged_order_pays_shipping_once_and_its_shares_add_up(self, shop):
        for _ in range(3):
            shop.subscribe(bundle="cart")
        shop.run("03-01")
        assert shop.charges == shop.orders == [("03-01", "36.55")]
        shares = sorted(plain(installment.total) for installment in Installment.objects.all())
        assert shares == ["12.18", "12.18", "12.19"]


class TestOnAccount:
    @pytest.fixture
    def account(self, shop):
        return shop.new_account(may_pay_on_account=True)

    def test_with_no_stored_payment_there_is_no_transaction(self, shop, account):
        shop.subscribe(account=account, token=None)
        assert shop.run("03-01").on_account == {"USD": usd("10.00")}
        assert (shop.orders, shop.attempts) == ([("03-01", "10.00")], [])
        assert Installment.objects.get().status == "on_account"

    def test_a_purchase_order_has_one(self, shop, account):
        shop.subscribe(account=account, stored_payment=shop.card("7", account, payment_type="po"))
        shop.run("03-01")
        assert (shop.attempts, shop.charges) == ([("03-01", "on_account", "10.00")], [])
        assert Installment.objects.get().status == "on_account"


class TestMerging:
    @pytest.mark.parametrize(
        ("merge", "charges"),
        [("never", ["10.00"] * 4), ("bundle", ["10.00", "10.00", "20.00"]), ("account", ["40.00"])],
    )
    def test_it_follows_the_storefront(self, shop, merge, charges):
        shop.configure(merge=merge)
        for bundle in ("cart", "cart", "", ""):
            shop.subscribe(bundle=bundle)
        shop.run("03-01")
        assert sorted(amount for _, amount in shop.charges) == charges
        assert sorted(amount for _, amount in shop.orders) == charges

    @pytest.mark.parametrize("difference", ["account", "currency", "token", "ship_to"])
    def test_only_likes_are_merged(self, shop, difference):
        others = {
            "account": shop.new_account(),
            "currency": "EUR",
            "token": "ok:other",
            "ship_to": address(address1="13 Mill St"),
        }
        shop.subscribe(bundle="cart")
        shop.subscribe(bundle="cart", **{difference: others[difference]})
        shop.run("03-01")
        assert shop.charges == [("03-01", "10.00")] * 2

    def test_a_batch_never_splits_an_account(self, shop, settings):
        settings.PERENNIAL_BATCH_SIZE = 2
        for _ in range(5):
            shop.subscribe(bundle="cart")
        shop.run("03-01")
        assert shop.charges == [("03-01", "50.00")]

    def test_a_decline_fails_every_member_and_they_retry_together(self, shop):
        members = [shop.subscribe(bundle="cart", token="decline-1") for _ in range(2)]
        shop.run("03-01")
        assert [shop.live(member).status for member in members] == ["past_due", "past_due"]
        shop.run("03-02")
        assert shop.charges == shop.orders == [("03-02", "20.00")]

    def test_a_member_that_fails_its_checks_is_left_out(self, shop):
        shop.subscribe(bundle="cart")
        bad = shop.subscribe(bundle="cart", product=shop.new_product(status="disabled"))
        shop.run("03-01")
        assert shop.charges == [("03-01", "10.00")]
        assert shop.live(bad).failure_code == "product_disabled"

    def test_a_successor_merges_with_the_rest_of_its_bundle(self, shop):
        shop.subscribe(bundle="cart")
        shop.subscribe(bundle="cart", n=1, auto_renew=True)
        shop.run_daily("03-01", "04-01")
        assert shop.charges == [("03-01", "20.00"), ("04-01", "20.00")]
