"""The hooks for checkout, dates and totals."""

from dataclasses import replace
from datetime import timedelta

import pytest

from orders.models import Order
from subscriptions.services import (
    RefusedError,
    SubscriptionHooks,
)
from tests.shop import usd


def test_a_refusal_on_order_leaves_nothing_behind(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def on_order(self, context, order, purchases, stored_payment):
            created = super().on_order(context, order, purchases, stored_payment)
            if len(created) > 1:
                raise RefusedError("one_each", "One subscription to an order.")
            return created

    with pytest.raises(RefusedError, match="One subscription to an order"):
        shop.checkout("03-01", shop.term(), shop.term())
    assert (Order.objects.count(), shop.storefront.subscriptions.count()) == (0, 0)
    assert shop.attempts == shop.charges == []


def test_a_subscription_can_be_created_with_other_conditions(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def create_subscription(self, *args, **kwargs):
            subscription = super().create_subscription(*args, **kwargs)
            subscription.auto_renew = True
            return subscription

    subscription = shop.buy("03-01", n=1)
    shop.run("04-01")
    assert shop.live(subscription).generation == 2
    assert shop.charges == [("03-01", "10.00"), ("04-01", "10.00")]


def test_dates_can_be_moved_off_weekends_without_drifting(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def calculate_target_date(self, *args):
            target = super().calculate_target_date(*args)
            return target + timedelta(days={5: 2, 6: 1}.get(target.weekday(), 0))

    shop.buy("04-01")
    shop.run_daily("04-02", "08-15")
    assert shop.order_dates == ["04-01", "05-03", "06-01", "07-01", "08-02"]


def test_totals_apply_to_the_checkout_and_to_the_run(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def calculate_totals(self, bill):
            totals = super().calculate_totals(bill)
            return replace(totals, tax=usd("0.825"), adjustment=usd("-2.00"))

    shop.buy("03-01")
    shop.run("04-01")
    assert shop.charges == shop.orders == [("03-01", "8.83"), ("04-01", "8.83")]
