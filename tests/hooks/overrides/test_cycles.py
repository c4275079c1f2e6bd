"""The hooks for deliveries and installments."""

from dataclasses import replace

from orders.models import Order, OrderItem
from subscriptions.services import (
    PaymentData,
    SubscriptionHooks,
)
from tests.shop import address, day, usd


def test_deliveries_can_wait_for_a_shipping_day(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_orders(self, batch):
            if batch.today.weekday() == 2:
                super().process_recurr_orders(batch)

    shop.subscribe(n=3, installments="3 months", m=1)
    shop.run("03-01")
    shop.run("03-03")
    assert (shop.charges, shop.order_dates) == ([("03-01", "10.00")], ["03-03"])


def test_an_order_can_go_to_another_address(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def recurr_order_addr_info(self, subscription):
            copies = super().recurr_order_addr_info(subscription)
            return replace(copies, ship_to=address(city="Bangor"))

    subscription = shop.subscribe()
    shop.run("03-01")
    order = Order.objects.get()
    assert (order.ship_to.city, order.bill_to.city) == ("Bangor", "Portland")
    assert shop.live(subscription).ship_to.city == "Portland"


def test_an_order_can_get_another_price_and_a_gift(shop, use_hooks):
    mug = shop.new_product("MUG")

    @use_hooks
    class Hooks(SubscriptionHooks):
        def recurr_order(self, cycle, addresses):
            draft = super().recurr_order(cycle, addresses)
            if cycle.delivery == 2:
                draft.item.unit_price = usd("6.00")
                draft.minor_items.append(OrderItem(product=mug, quantity=1))
            return draft

    shop.subscribe()
    shop.run_daily("03-01", "04-01")
    assert shop.charges == shop.orders == [("03-01", "10.00"), ("04-01", "6.00")]
    gift = OrderItem.objects.get(product=mug)
    assert (gift.order.order_date, gift.subtotal) == (day("04-01"), usd("0"))


def test_installments_can_wait_and_hold_their_deliveries(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_installments(self, batch):
            if batch.today.day >= 5:
                super().process_recurr_installments(batch)

    shop.subscribe(n=3, installments="3 months", m=1)
    shop.run("03-01")
    shop.run("03-05")
    assert (shop.charges, shop.order_dates) == ([("03-05", "10.00")], ["03-05"])


def test_the_processor_can_be_given_another_token(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def parse_payment_data(self, subscription):
            return PaymentData({"decline": "ok"}[subscription.stored_payment.token])

    shop.subscribe(token="decline")
    shop.run("03-01")
    assert shop.charges == [("03-01", "10.00")]


def test_a_payment_can_describe_its_cycles(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def create_transaction_payment(self, cycles, data, amount):
            payment = super().create_transaction_payment(cycles, data, amount)
            payment.description = " + ".join(cycle.subscription.reference for cycle in cycles)
            return payment

    for reference in ("a", "b"):
        shop.subscribe(reference=reference, bundle="together")
    shop.run("03-01")
    assert shop.storefront.payments.get().description == "a + b"
