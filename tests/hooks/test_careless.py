"""Overrides that get it wrong charge nobody twice, and the run still ends."""

from datetime import timedelta

import pytest
from django.db import transaction

from subscriptions.models import Subscription
from subscriptions.services import SubscriptionHooks
from tests.shop import Shop, address, day, usd

ONCE = [("03-01", "10.00")]


def run_thrice(shop):
    """Twice at noon, and again when any lease is over."""
    for hours in (0, 0, 1):
        shop.run(shop.at("03-01") + timedelta(hours=hours))


def test_queries_that_return_everything_serve_only_what_is_due(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def get_subscription_process_query(self, stage, today):
            return Subscription.objects.all()

        def get_subscription_renewal_query(self, today):
            return Subscription.objects.all()

    other = Shop("other")
    other.subscribe()
    due = shop.subscribe(n=2, auto_renew=True, phases=[(1, "10.00")])
    shop.subscribe("03-02")
    for status in ("cancelled", "error", "pending"):
        shop.subscribe(status=status)
    run_thrice(shop)
    assert shop.charges == shop.orders == ONCE
    assert (shop.live(due).generation, other.attempts) == (1, [])


def test_a_query_that_repeats_a_row_serves_it_once(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def get_subscription_process_query(self, stage, today):
            return Subscription.objects.filter(account__memberships__role="manager")

    shop.new_user()
    shop.new_user()
    shop.subscribe(bundle="one")
    run_thrice(shop)
    assert shop.charges == shop.orders == ONCE


def test_a_sliced_query_is_reported_and_serves_nothing(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def get_subscription_process_query(self, stage, today):
            return super().get_subscription_process_query(stage, today)[:5]

    shop.subscribe()
    assert "The query hook for the stage “combined” failed." in shop.run("03-01").problems[0]
    assert shop.attempts == []


def take_steps(hooks, batch, steps):
    for step in steps.split():
        if step == "claim":
            batch.claim(order=hooks.draft_order, payment=hooks.draft_payment)
        elif step == "raise":
            raise RuntimeError("Oops.")
        else:
            getattr(batch, step)()


@pytest.mark.parametrize(
    "steps",
    [
        "claim charge charge settle",
        "claim claim charge settle settle",
        "claim charge settle charge settle",
        "claim charge settle claim charge settle",
        "settle charge claim charge",
        "claim charge",
        "claim charge raise",
        "claim charge settle raise",
    ],
)
def test_steps_repeated_or_left_out_charge_and_ship_once(shop, use_hooks, steps):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_combined(self, batch):
            take_steps(self, batch, steps)

    shop.subscribe()
    run_thrice(shop)
    assert shop.charges == shop.orders == ONCE
    assert shop.attempts == [("03-01", "succeeded", "10.00")]


@pytest.mark.parametrize("steps", ["claim", "claim settle", "claim raise", "claim settle charge"])
def test_a_claim_that_is_never_charged_is_sent_by_the_next_run(shop, use_hooks, steps):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_combined(self, batch):
            take_steps(self, batch, steps)

    shop.subscribe()
    shop.run("03-01")
    assert shop.charges == shop.orders == []
    run_thrice(shop)
    assert shop.charges == shop.orders == ONCE


def test_a_decline_is_not_tried_again_by_a_hook_that_loops(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_combined(self, batch):
            take_steps(self, batch, "claim charge settle " * 3)

    shop.subscribe(token="decline")
    run_thrice(shop)
    assert shop.attempts == [("03-01", "declined", "10.00")]


def test_a_transaction_around_all_the_steps_is_refused_before_any_charge(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        @transaction.atomic
        def process_recurr_combined(self, batch):
            super().process_recurr_combined(batch)

    subscription = shop.subscribe()
    run_thrice(shop)
    assert shop.attempts == shop.charges == shop.orders == []
    assert "durable atomic block" in shop.live(subscription).last_recurring_failure


def test_a_rollback_after_the_charge_loses_nothing(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def process_recurr_combined(self, batch):
            take_steps(self, batch, "claim")
            with transaction.atomic():
                take_steps(self, batch, "charge settle raise")

    shop.subscribe()
    run_thrice(shop)
    assert shop.charges == shop.orders == ONCE


def test_a_payments_amount_key_and_status_are_not_the_hooks(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def create_transaction_payment(self, cycles, data, amount):
            payment = super().create_transaction_payment(cycles, data, usd("999.00"))
            payment.key, payment.status = "always-the-same", "succeeded"
            return payment

    shop.subscribe()
    shop.run_daily("03-01", "04-01")
    assert shop.charges == shop.orders == [("03-01", "10.00"), ("04-01", "10.00")]
    keys = set(shop.storefront.payments.values_list("key", flat=True))
    assert len(keys - {"always-the-same"}) == 2


def test_one_merge_key_for_all_keeps_payers_and_addresses_apart(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def merge_key(self, subscription):
            return "all"

    shop.subscribe()
    shop.subscribe(account=shop.new_account())
    shop.subscribe(token="ok:second")
    shop.subscribe(ship_to=address(city="Bangor"))
    run_thrice(shop)
    assert shop.charges == shop.orders == ONCE * 4


@pytest.mark.parametrize("catch_up", ["one", "all"])
@pytest.mark.parametrize("days_a_period", [0, -1])
def test_a_calendar_that_does_not_move_on_is_an_error(shop, use_hooks, catch_up, days_a_period):
    shop.configure(catch_up=catch_up)
    subscription = shop.subscribe()

    @use_hooks
    class Hooks(SubscriptionHooks):
        def calculate_target_date(self, start, unit, frequency, count, anchor_day=None):
            return start + timedelta(days=days_a_period * count)

    run_thrice(shop)
    assert (shop.live(subscription).status, shop.attempts) == ("error", [])


def test_a_successor_that_repeats_the_old_term_is_an_error(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def renew_subscription(self, subscription):
            successor = super().renew_subscription(subscription)
            successor.set_plan(successor.first_plan(day("03-01")))
            return successor

    subscription = shop.subscribe(n=1, auto_renew=True)
    shop.run_daily("03-01", "05-01")
    assert (shop.live(subscription).status, shop.charges) == ("error", ONCE)
