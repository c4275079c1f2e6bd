"""Timeouts, outages, crashes and faulty hooks: one charge and one order all the same."""

from dataclasses import replace
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from payments.models import TransactionPayment
from payments.processors import Outcome, Result
from payments.processors.sandbox import SandboxProcessor
from subscriptions.engine import batch
from subscriptions.errors import RefusedError
from subscriptions.models import Run, Subscription
from subscriptions.services import SubscriptionHooks, When
from subscriptions.services.changes import cancel, change_payment_method
from subscriptions.services.checkout import CheckoutLine
from tests.shop import day

LEASE = timedelta(minutes=15)
ONE = [("03-01", "10.00")]


class Killed(BaseException):
    """Nothing catches it, as nothing catches SIGKILL."""


def die(*args, **kwargs):
    raise Killed


def test_a_second_run_adds_nothing(shop):
    shop.subscribe()
    assert [shop.run("03-01").cycles for _ in range(2)] == [1, 0]
    assert shop.charges == shop.orders == ONE
    assert [run.figures["paid"] for run in Run.objects.order_by("pk")] == [{"USD": "10.00"}, {}]


@pytest.mark.parametrize("token", ["timeout", "lost"])
def test_a_timeout_is_held_until_its_lease_is_over(shop, token):
    subscription = shop.subscribe(token=token)
    assert shop.run("03-01").in_doubt == 1
    shop.run(shop.at("03-01") + LEASE - timedelta(seconds=1))
    assert (shop.attempts, shop.orders) == ([("03-01", "unknown", "10.00")], [])
    shop.run(shop.at("03-01") + LEASE)
    assert shop.attempts == [("03-01", "succeeded", "10.00")]
    assert shop.charges == shop.orders == ONE
    assert shop.live(subscription).order_next_date == day("04-01")


def test_the_wall_clock_ends_a_lease_too(shop):
    shop.subscribe(token="timeout")
    shop.run("03-01")
    with time_machine.travel(timezone.now() + LEASE):
        shop.run("03-01")
    assert shop.orders == ONE


@pytest.mark.parametrize("step", ["charge", "settle"])
def test_a_crash_is_recovered_after_the_lease(shop, monkeypatch, step):
    shop.subscribe(bundle="cart")
    shop.subscribe(bundle="cart")
    with monkeypatch.context() as patch, pytest.raises(Killed):  # noqa: PT012
        patch.setattr(batch, step, die)
        shop.run("03-01")
    shop.run("03-01")
    assert (shop.attempts, shop.orders) == ([("03-01", "open", "20.00")], [])
    shop.run(shop.at("03-01") + LEASE)
    assert shop.charges == shop.orders == [("03-01", "20.00")]


def test_a_pending_payment_ships_once_it_is_decided(shop):
    shop.subscribe(token="pending")
    shop.run("03-01")
    shop.run(shop.at("03-01") + timedelta(hours=23))
    assert (shop.attempts, shop.orders) == ([("03-01", "pending", "10.00")], [])
    shop.run("03-02")
    assert (shop.charges, shop.orders) == (ONE, [("03-02", "10.00")])


def test_an_outage_costs_no_retry_and_the_next_run_serves_all(shop, use_processor, settings):
    settings.PERENNIAL_BATCH_SIZE = 10
    calls = []

    @use_processor
    class Down(SandboxProcessor):
        def process(self, request):
            calls.append(request.key)
            return Result(Outcome.UNAVAILABLE)

    for _ in range(45):
        shop.subscribe(account=shop.new_account())
    assert shop.run("03-01").deferred == 45
    assert len(calls) == 20
    assert set(Subscription.objects.values_list("status", "declines")) == {("active", 0)}
    assert shop.events == []
    use_processor(SandboxProcessor)
    shop.run("03-01")
    assert shop.charges == shop.orders == ONE * 45
    assert set(calls) < set(TransactionPayment.objects.values_list("key", flat=True))


def test_tokens_that_are_always_unavailable_starve_nobody(shop):
    for _ in range(25):
        shop.subscribe(account=shop.new_account(), token="unavailable")
    shop.subscribe(account=shop.new_account())
    shop.run("03-01")
    shop.run("03-01")
    assert shop.charges == ONE


def test_an_unsent_attempt_gives_way_to_a_change(shop):
    subscription = shop.subscribe(token="unavailable")
    shop.run("03-01")
    change_payment_method(shop.context(), subscription, shop.card("ok"))
    shop.run("03-01")
    assert [status for _, status, _ in shop.attempts] == ["voided", "succeeded"]


def test_no_change_but_cancelling_is_made_while_an_attempt_is_open(shop):
    subscription = shop.subscribe(token="timeout")
    shop.run("03-01")
    with pytest.raises(RefusedError, match="A payment is in progress"):
        change_payment_method(shop.context(), subscription, shop.card("ok"))


@pytest.mark.parametrize("when", list(When))
def test_a_cancellation_during_a_charge_stands_and_the_cycle_ships(shop, when):
    subscription = shop.subscribe(token="timeout")
    shop.run("03-01")
    cancel(shop.context("03-01"), subscription, when)
    shop.run_daily("03-02", "06-01")
    assert (shop.charges, shop.orders) == (ONE, [("03-02", "10.00")])
    assert shop.live(subscription).status == "cancelled"


def test_what_a_charge_prepaid_ships_though_cancelled_during_it(shop):
    subscription = shop.subscribe(token="timeout", n=6, installments="3 months", m=2)
    shop.run("03-01")
    cancel(shop.context("03-01"), subscription)
    shop.run_daily("03-02", "12-01")
    assert (shop.charges, shop.order_dates) == (ONE, ["03-02", "04-01", "05-01"])


def test_a_checkout_in_doubt_is_finished_by_a_later_run(shop):
    once = CheckoutLine(shop.new_product(price="1.00"))
    result = shop.checkout("03-01", shop.term(), once, token="timeout")
    assert (result.order.status, result.subscriptions[0].status) == ("pending", "pending")
    shop.run("03-02")
    assert shop.charges == shop.orders == [("03-01", "11.00")]
    assert shop.live(result.subscriptions[0]).order_next_date == day("04-01")


def test_a_checkout_during_an_outage_is_not_charged_later(shop):
    assert shop.checkout("03-01", shop.term(), token="unavailable").order.status == "void"
    shop.run("03-02")
    assert shop.attempts == [("03-01", "voided", "10.00")]


def test_a_paid_order_that_cannot_be_written_is_written_later_without_a_charge(shop, use_hooks):
    first, second = (shop.subscribe(account=shop.new_account(), orders="1 day") for _ in range(2))
    broken = True

    @use_hooks
    class Hooks(SubscriptionHooks):
        def recurr_order(self, cycle, addresses):
            draft = super().recurr_order(cycle, addresses)
            if broken and cycle.subscription == first:
                draft.order.note = None  # The column refuses it.
            return draft

    assert "order could not be written" in shop.run("03-01").problems[0]
    assert (shop.charges, shop.orders) == (ONE * 2, ONE)
    assert TransactionPayment.objects.get(needs_staff=True).account == first.account
    cancel(shop.context(), second, When.NOW)
    shop.run("03-02")
    assert shop.charges == ONE * 2
    cancel(shop.context(), first, When.NOW)
    broken = False
    shop.run("03-03")
    assert (shop.charges, shop.orders) == (ONE * 2, [*ONE, ("03-03", "10.00")])
    assert not TransactionPayment.objects.filter(needs_staff=True).exists()


@pytest.mark.parametrize(
    "hook", ["recurr_order", "calculate_totals", "merge_key", "pre_process_subscriptions"]
)
def test_one_row_that_makes_a_hook_raise_stops_no_other(shop, use_hooks, hook):
    accounts = [shop.new_account() for _ in range(10)]
    subscriptions = [shop.subscribe(account=a, bundle="cart") for a in accounts for _ in range(2)]
    bad = subscriptions[7]
    involved = {
        "recurr_order": lambda cycle: [cycle.subscription],
        "calculate_totals": lambda bill: [line.subscription for line in bill.lines],
        "merge_key": lambda subscription: [subscription],
        "pre_process_subscriptions": lambda batch: batch.subscriptions,
    }[hook]

    def faulty(self, argument, *more):
        if bad in involved(argument):
            raise KeyError("warehouse")
        return getattr(SubscriptionHooks, hook)(self, argument, *more)

    use_hooks(type("Hooks", (SubscriptionHooks,), {hook: faulty}))
    figures = shop.run("03-01")
    assert (figures.cycles, figures.errors, figures.charges) == (19, 1, 10)
    live = shop.live(bad)
    assert (live.status, live.last_recurring_failure) == ("error", "KeyError: 'warehouse'")


def test_a_dry_run_counts_everything_and_leaves_nothing(shop):
    shop.configure(catch_up="all")
    subscription = shop.subscribe(n=1, auto_renew=True)
    before = list(Subscription.objects.values())
    figures = shop.run("05-01", dry_run=True).as_json()
    assert (figures["orders"], figures["renewed"], figures["paid"]) == (3, 2, {"USD": "30.00"})
    assert (shop.attempts, shop.charges, shop.orders, shop.events) == ([], [], [], [])
    assert list(Subscription.objects.values()) == before
    assert not Run.objects.exists()
    assert shop.run("05-01").as_json() == figures
    assert shop.live(subscription).generation == 3


def test_a_hooks_database_error_stops_no_other_subscription(shop, use_hooks):
    bad, *_ = [shop.subscribe(account=shop.new_account()) for _ in range(5)]

    @use_hooks
    class Hooks(SubscriptionHooks):
        def merge_key(self, subscription):
            if subscription == bad:
                shop.new_product(sku=shop.product.sku)

    figures = shop.run("03-01")
    assert (figures.orders, figures.errors) == (4, 1)


def test_a_request_that_was_lost_is_not_sent_again_after_a_cancellation(shop):
    subscription = shop.subscribe(token="lost")
    shop.run("03-01")
    cancel(shop.context(), subscription, When.NOW)
    shop.run("03-02")
    assert (shop.attempts, shop.charges) == ([("03-01", "voided", "10.00")], [])


def test_an_unsent_attempt_is_checked_again_before_it_is_sent(shop):
    card = shop.card("unavailable", end_date=day("03-01"))
    subscription = shop.subscribe(stored_payment=card)
    shop.run_daily("03-01", "03-02")
    assert shop.live(subscription).failure_code == "payment_expired"


def test_staff_hear_once_of_a_processor_that_stays_unavailable(shop):
    shop.subscribe(token="unavailable")
    assert shop.run("03-01").problems == []
    shop.run_daily("03-02", "03-04")
    assert shop.events == ["payment.needs_staff"]


def test_a_link_for_a_shopper_who_is_not_there_ends_the_attempt(shop, use_processor):
    @use_processor
    class Redirecting(SandboxProcessor):
        def process(self, request):
            return Result(Outcome.ACTION_REQUIRED, message="a\0b", action_url="https://example.com")

    subscription = shop.subscribe()
    shop.run_daily("03-01", "03-05")
    assert shop.attempts == [("03-01", "action_required", "10.00")]
    assert shop.live(subscription).last_recurring_failure == "ab"


def test_a_backdated_successor_is_refused(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def renew_subscription(self, subscription):
            successor = super().renew_subscription(subscription)
            successor.order_count = successor.installment_count = None
            successor.set_plan(successor.first_plan(subscription.start_date))
            return successor

    shop.configure(catch_up="all")
    subscription = shop.subscribe(n=2, auto_renew=True)
    shop.run_daily("03-01", "05-01")
    assert (len(shop.charges), shop.live(subscription).status) == (2, "error")


def test_an_order_written_after_a_timeout_is_the_one_that_was_charged(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def recurr_order(self, cycle, addresses):
            return super().recurr_order(replace(cycle, quantity=cycle.quantity * 2), addresses)

    subscription = shop.subscribe(token="timeout")
    subscription.components.create(product=shop.new_product(), quantity=1)
    shop.run_daily("03-01", "03-02")
    assert [item.quantity for item in subscription.order_items.all()] == [2, 2]
    assert shop.charges == [("03-01", "20.00")]
