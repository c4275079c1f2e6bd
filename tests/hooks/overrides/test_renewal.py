"""The hooks for renewal."""

from dataclasses import replace

from orders.models import Order
from subscriptions.services import (
    SubscriptionHooks,
)
from tests.shop import address, usd


def test_a_renewal_can_wait_for_approval(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def get_subscription_renewal_query(self, today):
            return super().get_subscription_renewal_query(today).exclude(reference="held")

    both = [shop.subscribe(reference=name, n=1, auto_renew=True) for name in ("held", "free")]
    shop.run_daily("03-01", "04-01")
    assert [shop.live(s).generation for s in both] == [1, 2]


def test_renewals_can_be_drafted_their_own_way(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_renewals(self, batch):
            batch.renew(lambda old: replace(self.draft_successor(old), phases=[]))

    shop.subscribe(n=1, auto_renew=True, phases=[(1, "4.00", True)])
    shop.run_daily("03-01", "04-01")
    assert shop.charges == [("03-01", "4.00"), ("04-01", "10.00")]


def test_a_successor_can_get_another_address(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def renew_addr_info(self, subscription):
            return replace(super().renew_addr_info(subscription), ship_to=address(city="Bangor"))

    shop.subscribe(n=1, auto_renew=True)
    shop.run_daily("03-01", "04-01")
    assert [order.ship_to.city for order in Order.objects.order_by("pk")] == ["Portland", "Bangor"]


def test_a_successor_can_get_another_price(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def renew_subscription(self, subscription):
            successor = super().renew_subscription(subscription)
            successor.recurring_price += usd("1.00")
            return successor

    shop.subscribe(n=1, auto_renew=True)
    shop.run_daily("03-01", "05-01")
    assert shop.charges == [("03-01", "10.00"), ("04-01", "11.00"), ("05-01", "12.00")]
