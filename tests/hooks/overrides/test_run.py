"""The hooks that steer a run and its batches."""

from dataclasses import replace

from subscriptions.services import (
    SubscriptionHooks,
)
from tests.shop import day, usd


def test_the_query_can_hold_subscriptions_back(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def get_subscription_process_query(self, stage, today):
            return super().get_subscription_process_query(stage, today).exclude(reference="held")

    held = shop.subscribe(reference="held", price="99.00")
    shop.subscribe()
    shop.run("03-01")
    assert shop.charges == [("03-01", "10.00")]
    assert shop.live(held).order_next_date == day("03-01")


def test_a_shop_can_close_on_sundays(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_subscriptions(self, batch):
            if batch.today.weekday() != 6:
                super().process_subscriptions(batch)

    shop.subscribe("03-07")
    shop.run("03-07")
    shop.run("03-08")
    assert shop.charges == [("03-08", "10.00")]


def test_a_stock_check_can_leave_out_or_fail(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def pre_process_subscriptions(self, batch):
            for subscription in batch.subscriptions:
                if subscription.reference == "late":
                    batch.leave_out(subscription)
                elif subscription.reference == "gone":
                    batch.fail(subscription, "No longer made.")

    late, gone, _ = (shop.subscribe(reference=name) for name in ("late", "gone", "fine"))
    shop.run("03-01")
    assert shop.charges == [("03-01", "10.00")]
    late, gone = shop.live(late), shop.live(gone)
    assert (late.status, late.order_next_date) == ("active", day("03-01"))
    assert (gone.status, gone.last_recurring_failure) == ("error", "No longer made.")


def test_a_warehouse_is_told_of_paid_orders_but_not_in_a_dry_run(shop, use_hooks):
    told = []

    @use_hooks
    class Hooks(SubscriptionHooks):
        def post_process_subscriptions(self, batch):
            told.extend(order.total for order in batch.orders())

    shop.subscribe()
    shop.subscribe(token="decline", price="99.00")
    shop.run("03-01", dry_run=True)
    assert told == []
    shop.run("03-01")
    assert told == [usd("10.00")]


def test_combined_cycles_can_be_drafted_their_own_way(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_combined(self, batch):
            def half_price(cycle):
                return self.draft_order(replace(cycle, unit_price=usd("5.00")))

            batch.claim(order=half_price, payment=self.draft_payment)
            batch.charge()
            batch.settle()

    shop.subscribe()
    shop.run("03-01")
    assert shop.charges == shop.orders == [("03-01", "5.00")]


def test_a_failure_that_is_not_recorded_stays_due(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_errors(self, batch):
            batch.record_failures([f for f in batch.failures if f.code != "product_disabled"])

    waiting = shop.subscribe(product=shop.new_product(status="disabled"))
    homeless = shop.subscribe(ship_to=None)
    shop.run("03-01")
    assert [shop.live(s).status for s in (waiting, homeless)] == ["active", "error"]
    waiting.product.status = "enabled"
    waiting.product.save()
    shop.run("03-02")
    assert shop.charges == [("03-02", "10.00")]


def test_cycles_can_be_merged_by_product(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def merge_key(self, subscription):
            return subscription.product_id

    shop.subscribe(reference="a")
    shop.subscribe(reference="b")
    shop.subscribe(reference="c", product=shop.new_product(), price="7.00")
    shop.run("03-01")
    assert shop.charges == shop.orders == [("03-01", "20.00"), ("03-01", "7.00")]
