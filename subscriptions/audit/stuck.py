"""Work that should have finished by now.

A sandbox's runs may be as of any time, so ages are measured on the wall clock, or between two
readings of the storefront's own, and never from one to the other.
"""

from collections.abc import Iterator
from datetime import date, datetime, timedelta

from django.db.models import Exists, F, OuterRef, Q, Subquery

from orders.models import OrderStatus, Storefront
from payments.models import OPEN_STATUSES, PaymentStatus, TransactionPayment
from subscriptions.audit.findings import Finding, Kind, spell, subscription_name
from subscriptions.models import (
    FINAL_STATUSES,
    Event,
    EventType,
    Installment,
    Run,
    RunStatus,
    Status,
    Subscription,
)

_DAY = timedelta(days=1)
# Longer than a bank debit takes.
_LONGEST_PENDING = timedelta(days=21)
# A run that has written nothing for as long as a lease lasts is taken for dead.
_LONGEST_SILENCE = timedelta(minutes=15)


def check(storefront: Storefront, wall_clock: datetime) -> Iterator[Finding]:
    yield from _needing_staff(storefront)
    yield from _left_open(storefront, wall_clock)
    yield from _dead_run(storefront, wall_clock)
    yield from _missed_cycles(storefront)


def _needing_staff(storefront: Storefront) -> Iterator[Finding]:
    alerts = Event.objects.filter(payment=OuterRef("pk"), type=EventType.PAYMENT_NEEDS_STAFF)
    payments = TransactionPayment.objects.filter(storefront=storefront, needs_staff=True)
    explained = payments.annotate(alert=Subquery(alerts.order_by("-pk").values("data")[:1]))
    for pk, alert in explained.order_by("pk").values_list("pk", "alert"):
        reason = (alert or {}).get("reason", "It is marked as needing staff.")
        yield Finding(Kind.PAYMENT_NEEDS_STAFF, f"payment {pk}", reason)


def _left_open(storefront: Storefront, wall_clock: datetime) -> Iterator[Finding]:
    in_doubt = Q(status__in=(PaymentStatus.OPEN, PaymentStatus.UNKNOWN))
    # Each run that asks about a payment renews its lease.
    stuck = (
        (in_doubt & Q(lease_expires_at__lte=wall_clock))
        | Q(lease_expires_at__lte=wall_clock - _DAY)
        | Q(status=PaymentStatus.AWAITING_SHOPPER, leased_at__gt=F("created_at") + _DAY)
        | Q(status=PaymentStatus.PENDING, leased_at__gt=F("created_at") + _LONGEST_PENDING)
    )
    payments = TransactionPayment.objects.filter(
        stuck, storefront=storefront, status__in=OPEN_STATUSES, needs_staff=False
    )
    for payment in payments.select_related("order").order_by("pk").iterator():
        amount = spell(payment.amount.amount, payment.currency)
        problem = f"Its {payment.kind} of {amount} on {payment.date} is still {payment.status}."
        if payment.order and payment.order.status == OrderStatus.PENDING:
            record = f"order {payment.order.number}, payment {payment.pk}"
            yield Finding(Kind.CHECKOUT_PENDING, record, problem)
        else:
            yield Finding(Kind.PAYMENT_STUCK, f"payment {payment.pk}", problem)


def _dead_run(storefront: Storefront, wall_clock: datetime) -> Iterator[Finding]:
    """The latest one that no finished run has made up for."""
    runs, lately = Run.objects.filter(storefront=storefront), wall_clock - _LONGEST_SILENCE
    dead = Q(status=RunStatus.FAILED)
    at_work = any(
        rows.filter(updated_at__gt=lately).exists()
        for rows in (storefront.payments, storefront.subscriptions)
    )
    if not at_work:
        dead |= Q(status=RunStatus.RUNNING, started_at__lte=lately)
    made_up_for = runs.filter(
        Q(stage="") | Q(stage=OuterRef("stage")), status=RunStatus.FINISHED, pk__gt=OuterRef("pk")
    )
    if run := runs.filter(dead, ~Exists(made_up_for)).order_by("pk").last():
        started = run.started_at.astimezone(storefront.zone)
        end = f"failed: {run.failure}" if run.status == RunStatus.FAILED else "never finished."
        problem = f"It started at {started:%Y-%m-%d %H:%M %Z}, and {end}"
        yield Finding(Kind.RUN_DIED, f"run {run.pk}", problem)


def _missed_cycles(storefront: Storefront) -> Iterator[Finding]:
    """What was due for the last whole run, and has not been touched since that run began."""
    whole = Run.objects.filter(storefront=storefront, status=RunStatus.FINISHED, stage="")
    # An outage makes a run put cycles off, and it says so.
    run = whole.filter(figures__deferred=0).order_by("pk").last()
    if run is None:
        return
    today = storefront.date_of(run.as_of)
    busy = Installment.objects.filter(
        Q(holds=True) | Q(payment__updated_at__gte=run.started_at), subscription=OuterRef("pk")
    )
    untouched = Subscription.objects.filter(
        ~Exists(busy), storefront=storefront, parent=None, updated_at__lt=run.started_at
    ).exclude(status__in=(*FINAL_STATUSES, Status.PENDING))
    for what, column, due in _work(today):
        overdue = untouched.filter(due, Q((f"{column}__lte", today))).order_by("reference")
        for reference, generation, day in overdue.values_list("reference", "generation", column):
            problem = f"{what} was due on {day}, and run {run.pk}, as of {today}, passed it over."
            yield Finding(Kind.CYCLE_MISSED, subscription_name(reference, generation), problem)


def _work(today: date) -> list[tuple[str, str, Q]]:
    """What a run does, the column that dates it, and what else has to be true."""
    ships = ~Q(order_next_date=None) & (
        Q(order_limit=None) | Q(order_limit__gt=F("orders_delivered"))
    )
    charges = ~Q(installment_next_date=None) & (
        Q(installment_limit=None) | Q(installment_limit__gt=F("installments_settled"))
    )
    active, done = Q(status=Status.ACTIVE), ~ships & ~charges
    chargeable = active | Q(status=Status.PAUSED) | Q(status=Status.PAST_DUE, retry_date__lte=today)
    payment_first = charges & Q(installment_next_date__lte=today)
    return [
        ("An installment", "installment_next_date", chargeable & charges),
        ("A delivery", "order_next_date", active & ships & ~payment_first),
        ("The end of its term", "term_end", active & done & Q(cancel_on=None)),
        ("Its cancellation", "cancel_on", done),
        ("The end of its pause", "paused_until", ~Q(status=Status.ERROR)),
    ]
