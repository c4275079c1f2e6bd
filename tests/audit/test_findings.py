"""Each thing that the audit claims to find, done to healthy records."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from uuid import uuid4

import pytest
from django.utils import timezone

from orders.models import Order, OrderItem
from payments.models import TransactionPayment
from payments.processors import Outcome, Result
from payments.processors.sandbox import SandboxProcessor
from payments.processors.sandbox_ledger import TAKEN, Entry, SandboxLedger
from subscriptions.audit import audit_storefront
from subscriptions.models import Installment, Run, Subscription
from subscriptions.services import SubscriptionHooks
from subscriptions.services.payments import refund
from tests.audit.constraints import without_unique_constraints
from tests.importing.files import MONTHLY, csv_file, load
from tests.shop import day, usd


def kinds(shop):
    return {finding.kind for finding in audit_storefront(shop.storefront)}


def problems(shop, kind):
    return [f.problem for f in audit_storefront(shop.storefront) if f.kind == kind]


def last(model, **conditions):
    """The newest row, as a queryset."""
    return model.objects.filter(pk=model.objects.filter(**conditions).latest("pk").pk)


def repeat(rows, **changes):
    row = rows.get()
    row.pk, row._state.adding = None, True
    for name, value in changes.items():
        setattr(row, name, value)
    row.save()


def parent():
    return Subscription.objects.filter(parent=None)


def charge():
    return last(TransactionPayment, kind="charge")


def priced(amount):
    return {"subtotal": Decimal(amount), "total": Decimal(amount)}


# fmt: off
CORRUPTIONS = [
    (lambda: parent().update(orders_delivered=3),
     "delivery_count", "Deliveries: it counts 3, but 2 recorded and 0 imported."),
    (lambda: last(OrderItem).update(cycle=5),
     "delivery_count", "Deliveries: it counts 2, but one is recorded under a higher number."),
    (lambda: parent().update(installments_settled=1),
     "installment_count", "Installments: it counts 1, but 2 recorded and 0 imported."),
    (lambda: last(Installment).update(number=5),
     "installment_count", "Installments: it counts 2, but one is recorded under a higher number."),
    (lambda: Subscription.objects.filter(installment_count=3).update(installments_settled=0),
     "phase_count", "Price phase 2 counts 0, but 1 fell in it."),
    (lambda: parent().update(installment_next_date=None),
     "next_date", "It has installments left, but no date for the next."),
    (lambda: parent().update(order_count=2),
     "next_date", "It has no orders left, but a date for the next."),
    (lambda: parent().update(status="renewed"),
     "no_successor", "It is renewed, but has no next generation."),
    (lambda: repeat(charge(), key="again"),
     "charged_twice", "It has 2 open or settled charges."),
    (lambda: last(Installment).update(status="failed"),
     "installment_status", "Installment 2 is failed, but payment {charge} is succeeded."),
    (lambda: charge().update(status="declined"),
     "installment_status", "Installment 2 is paid, but payment {charge} is declined."),
    (lambda: last(Installment).update(payment=None),
     "installment_status", "Installment 2 is paid, but it has no payment."),
    (lambda: last(Installment).update(**priced("7.99")),
     "payment_amount", "It is for USD 8.00, but its installments come to USD 7.99."),
    (lambda: Installment.objects.filter(number=1).update(**priced("5.01")),
     "payment_amount", "It is for USD 5.00, but its installments come to USD 5.01."),
    (lambda: repeat(charge(), key="stray", order=None),
     "payment_amount", "It is for USD 8.00, but its installments come to USD 0.00."),
    (lambda: last(Order).update(**priced("9")),
     "payment_amount", "It is for USD 8.00, but order {order} comes to USD 9.00."),
    (lambda: last(Order).update(currency="EUR"),
     "payment_amount", "It is for USD 8.00, but order {order} comes to EUR 8.00."),
    (lambda: last(OrderItem).update(subtotal=Decimal(16)),
     "order_amount", "Its subtotal is USD 8.00, but its lines come to USD 16.00."),
    (lambda: last(Installment).update(status="failed"),
     "order_amount", "It comes to USD 8.00, but USD 0.00 was settled for it."),
    (lambda: last(OrderItem).delete(),
     "paid_not_ordered", "Installment 2 is settled, but no order has its delivery."),
    (lambda: last(Order).update(status="void"),
     "paid_not_ordered", "Installment 2 is settled, but no order has its delivery."),
    (lambda: Order.objects.filter(recurring=False).update(status="pending"),
     "checkout_status", "It is pending, but no payment for it is in progress."),
    (lambda: Order.objects.filter(recurring=False).update(status="void"),
     "checkout_status", "It is void, but its payment has not failed."),
    (lambda: Order.objects.filter(recurring=False).update(status="void"),
     "checkout_status", "It is active, but its checkout is void."),
    (lambda: TransactionPayment.objects.filter(order__recurring=False).update(status="declined"),
     "checkout_status", "It is submitted, but its payment is not settled."),
    (lambda: parent().update(status="pending"),
     "checkout_status", "It is pending, but its checkout is submitted."),
    (lambda: charge().update(refunded=Decimal(0)),
     "refund_amount", "Its refunds come to USD 5.00, but it has USD 0.00 down as refunded."),
    (lambda: repeat(last(TransactionPayment), key="again"),
     "refund_amount", "Its refunds come to USD 10.00, but it took only USD 8.00."),
    (lambda: charge().update(status="voided"),
     "refund_amount", "Its refunds come to USD 5.00, but it is voided."),
    (lambda: charge().update(status="declined"),
     "gateway_unrecorded", "The gateway took USD 8.00, but the payment is declined."),
    (lambda: last(TransactionPayment).update(key="other"),
     "gateway_unrecorded", "The gateway gave back USD 5.00, but no payment has its key."),
    (lambda: charge().update(key="other"),
     "gateway_missing", "It succeeded, but the gateway never moved USD 8.00."),
    (lambda: charge().update(amount=Decimal("8.01")),
     "gateway_amount", "The gateway took USD 8.00, but the payment is for USD 8.01."),
]
# fmt: on


@pytest.fixture
def served(shop):
    """Bought for 5.00, served again for 8.00, and 5.00 of that refunded."""
    shop.buy("03-01", n=6, phases=[(1, "5.00"), (3, "8.00")])
    shop.run("04-01")
    refund(shop.context("04-02"), charge().get(), usd("5.00"))
    assert kinds(shop) == set()
    return shop


@pytest.mark.parametrize(("corrupt", "kind", "problem"), CORRUPTIONS)
def test_it_finds(served, corrupt, kind, problem):
    names = {"charge": charge().get().pk, "order": last(Order).get().number}
    corrupt()
    assert problem.format(**names) in problems(served, kind)


def test_it_finds_a_cycle_served_twice(transactional_db, shop):
    with without_unique_constraints():
        shop.buy("03-01")
        repeat(last(OrderItem))
        repeat(last(Installment))
        assert problems(shop, "shipped_twice") == ["Delivery 1 is on 2 order lines."]
        assert problems(shop, "charged_twice") == ["Installment 1 is open or settled 2 times."]


def test_it_finds_a_charge_under_a_key_of_its_own(served):
    ledger = SandboxLedger(served.storefront)
    with ledger.transaction():
        ledger.write(Entry(uuid4().hex, "ok", usd("8.00"), TAKEN, "2027-04-01"))
    assert kinds(served) == {"gateway_unrecorded"}


def test_it_finds_a_success_that_the_gateway_declined(served):
    ledger = SandboxLedger(served.storefront)
    with ledger.transaction():
        ledger.write(replace(ledger.find(charge().get().key), state="declined"))
    assert kinds(served) == {"gateway_missing"}


def test_an_imported_count_may_not_drift(shop):
    part_way = {"order_count": "6", "orders_remaining": "2", "next_order_date": "2027-05-31"}
    load(shop.storefront, csv_file(MONTHLY | part_way))
    shop.run("05-31")
    assert kinds(shop) == set()
    parent().update(orders_delivered=4)
    assert problems(shop, "delivery_count") == [
        "Deliveries: it counts 4, but 1 recorded and 4 imported."
    ]


def test_a_paid_order_that_cannot_be_written_is_listed_until_it_is(shop, use_hooks):
    shop.subscribe(token="timeout")
    shop.run("03-01")

    @use_hooks
    class Hooks(SubscriptionHooks):
        def recurr_order(self, cycle, addresses):
            raise RuntimeError("The warehouse is down.")

    shop.run("03-02")
    assert kinds(shop) == {"order_unwritten", "payment_needs_staff"}
    assert "The warehouse is down." in problems(shop, "payment_needs_staff")[0]
    use_hooks(SubscriptionHooks)
    shop.run("03-03")
    assert kinds(shop) == set()


@pytest.mark.parametrize("year", [2020, 2090])
@pytest.mark.parametrize(
    ("token", "patience"), [("timeout", timedelta(minutes=15)), ("pending", timedelta(hours=25))]
)
def test_an_open_attempt_is_stuck_by_the_wall_clock(shop, time_machine, year, token, patience):
    shop.subscribe(f"{year}-03-01", token=token)
    shop.run(f"{year}-03-01")
    shop.checkout(f"{year}-03-01", shop.term(), token=token)
    assert kinds(shop) == set()
    time_machine.move_to(timezone.now() + patience)
    assert kinds(shop) == {"payment_stuck", "checkout_pending"}
    shop.run(f"{year}-03-03")
    assert kinds(shop) == set()


def test_a_payment_may_be_pending_for_three_weeks(shop, use_processor):
    @use_processor
    class Slow(SandboxProcessor):
        def look_up(self, request):
            return Result(Outcome.PENDING)

    shop.subscribe(token="pending")
    shop.run("03-01")
    shop.run("03-22")
    assert kinds(shop) == set()
    shop.run("03-23")
    assert problems(shop, "payment_stuck") == [
        "Its charge of USD 10.00 on 2027-03-01 is still pending."
    ]


def test_a_shopper_is_awaited_for_a_day(shop):
    shop.checkout("03-01", shop.term(), token="pending")
    charge().update(status="awaiting_shopper", leased_at=shop.at("03-02"))
    assert kinds(shop) == set()
    charge().update(leased_at=shop.at("03-03"))
    assert kinds(shop) == {"checkout_pending"}


@pytest.mark.parametrize(("status", "at_once"), [("running", set()), ("failed", {"run_died"})])
def test_a_dead_run_is_listed_until_a_whole_one_finishes(shop, time_machine, status, at_once):
    Run.objects.create(storefront=shop.storefront, as_of=shop.at("03-01"), status=status)
    assert kinds(shop) == at_once
    time_machine.move_to(timezone.now() + timedelta(minutes=16))
    shop.run("03-01", stage="orders")
    assert kinds(shop) == {"run_died"}
    shop.run("03-01")
    assert kinds(shop) == set()


def test_a_long_run_that_still_writes_is_alive(shop, time_machine):
    Run.objects.create(storefront=shop.storefront, as_of=shop.at("03-01"))
    time_machine.move_to(timezone.now() + timedelta(hours=2))
    shop.subscribe()
    assert kinds(shop) == set()


@pytest.mark.parametrize(
    ("changes", "what"),
    [
        ({"installment_next_date": day("03-10")}, "An installment"),
        ({"order_next_date": day("03-10")}, "A delivery"),
        (
            {"term_end": day("03-10"), "order_limit": 1, "installment_limit": 1},
            "The end of its term",
        ),
        ({"cancel_on": day("03-10"), "order_limit": 1, "installment_limit": 1}, "Its cancellation"),
        ({"paused_until": day("03-10"), "status": "paused"}, "The end of its pause"),
    ],
)
def test_it_finds_what_a_finished_run_passed_over(shop, changes, what):
    shop.buy("03-01")
    shop.run("03-10")
    parent().update(**changes)
    run = f"run {Run.objects.get().pk}, as of 2027-03-10"
    problem = f"{what} was due on 2027-03-10, and {run}, passed it over."
    assert problems(shop, "cycle_missed") == [problem]
