"""A subscription's counts, against its order lines, its installments and its price phases."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter

from django.db.models import Count, Exists, F, IntegerField, OuterRef, Q, QuerySet, Subquery
from django.db.models.fields.json import KT
from django.db.models.functions import Cast, Coalesce

from orders.models import OrderItem, OrderStatus, Storefront
from subscriptions.audit.findings import Finding, Kind, subscription_name
from subscriptions.models import (
    Event,
    EventType,
    Installment,
    InstallmentStatus,
    Status,
    Subscription,
)

SETTLED = (InstallmentStatus.PAID, InstallmentStatus.ON_ACCOUNT)
_UNPAID = (OrderStatus.PENDING, OrderStatus.VOID)
_NAME = ("reference", "generation")


def check(storefront: Storefront) -> Iterator[Finding]:
    subscriptions = Subscription.objects.filter(storefront=storefront, parent=None)
    subscriptions = subscriptions.order_by(*_NAME)
    yield from _served_twice(storefront)
    yield from _deliveries(subscriptions)
    yield from _installments(subscriptions)
    yield from _phases(storefront)
    yield from _next_dates(subscriptions)
    yield from _successors(subscriptions)


def line_of_installment() -> QuerySet[OrderItem]:
    """For a subquery on installments: the order line that each pays for."""
    lines = OrderItem.objects.filter(subscription=OuterRef("subscription"), cycle=OuterRef("cycle"))
    return lines.exclude(order__status__in=_UNPAID)


def _served_twice(storefront: Storefront) -> Iterator[Finding]:
    lines = OrderItem.objects.exclude(cycle=None)
    charges = Installment.objects.exclude(status=InstallmentStatus.FAILED)
    for kind, rows, column, problem in (
        (Kind.SHIPPED_TWICE, lines, "cycle", "Delivery {} is on {} order lines."),
        (Kind.CHARGED_TWICE, charges, "number", "Installment {} is open or settled {} times."),
    ):
        cycle = ("subscription__reference", "subscription__generation", column)
        counted = rows.filter(subscription__storefront=storefront).values(*cycle)
        repeated = counted.annotate(times=Count("pk")).filter(times__gt=1).order_by(*cycle)
        for reference, generation, number, times in repeated.values_list(*cycle, "times"):
            name = subscription_name(reference, generation)
            yield Finding(kind, name, problem.format(number, times))


def _deliveries(subscriptions: QuerySet[Subscription]) -> Iterator[Finding]:
    lines = OrderItem.objects.exclude(cycle=None).exclude(order__status__in=_UNPAID)
    unwritten = Installment.objects.filter(status__in=SETTLED, holds=True, cycle__isnull=False)
    found = _count(lines) + _count(unwritten.filter(~Exists(line_of_installment())))
    ahead = lines.filter(subscription=OuterRef("pk"), cycle__gt=OuterRef("orders_delivered"))
    counted = subscriptions.annotate(found=found, ahead=Exists(ahead))
    yield from _miscounted(counted, "orders_delivered", Kind.DELIVERY_COUNT, "Deliveries")


def _installments(subscriptions: QuerySet[Subscription]) -> Iterator[Finding]:
    settled = Installment.objects.filter(status__in=SETTLED)
    ahead = settled.filter(subscription=OuterRef("pk"), number__gt=OuterRef("installments_settled"))
    counted = subscriptions.annotate(found=_count(settled), ahead=Exists(ahead))
    yield from _miscounted(counted, "installments_settled", Kind.INSTALLMENT_COUNT, "Installments")


def _miscounted(
    counted: QuerySet[Subscription], column: str, kind: Kind, what: str
) -> Iterator[Finding]:
    """`counted` says how many rows were `found`, and whether one is numbered `ahead`."""
    brought = _import_of("pk").values_list(Cast(KT(f"data__{column}"), IntegerField()))
    rows = counted.annotate(imported=Coalesce(Subquery(brought[:1]), 0))
    wrong = rows.filter(~Q((column, F("found") + F("imported"))) | Q(ahead=True))
    for reference, generation, count, found, imported in wrong.values_list(
        *_NAME, column, F("found"), "imported"
    ):
        problem = f"{what}: it counts {count}, but {found} recorded and {imported} imported."
        if count == found + imported:
            problem = f"{what}: it counts {count}, but one is recorded under a higher number."
        yield Finding(kind, subscription_name(reference, generation), problem)


def _phases(storefront: Storefront) -> Iterator[Finding]:
    """Each installment settled here uses up the first phase that has any left."""
    settled = Installment.objects.filter(status__in=SETTLED)
    phases = Subscription.objects.filter(storefront=storefront, parent__isnull=False).annotate(
        served=_count(settled, of="parent"),
        imported=Subquery(_import_of("parent").values("data")[:1]),
    )
    rows = phases.order_by(*_NAME, "sequence").values(
        *_NAME, "installment_count", "installments_settled", "served", "imported"
    )
    for name, group in groupby(rows.iterator(), itemgetter(*_NAME)):
        own = list(group)
        left, imported = own[0]["served"], iter((own[0]["imported"] or {}).get("phases", ()))
        for position, phase in enumerate(own, start=1):
            before, count = next(imported, 0), phase["installments_settled"]
            used = min(left, (phase["installment_count"] or 0) - before)
            left -= used
            if count != before + used:
                problem = f"Price phase {position} counts {count}, but {before + used} fell in it."
                yield Finding(Kind.PHASE_COUNT, subscription_name(*name), problem)


def _next_dates(subscriptions: QuerySet[Subscription]) -> Iterator[Finding]:
    for schedule, served in (
        ("order", "orders_delivered"),
        ("installment", "installments_settled"),
    ):
        scheduled = subscriptions.filter(Q((f"{schedule}_anchor__isnull", False)))
        finished = Q((f"{schedule}_count__isnull", False), (f"{schedule}_count", F(served)))
        undated = Q((f"{schedule}_next_date", None))
        for wrong, problem in (
            (undated & ~finished, f"It has {schedule}s left, but no date for the next."),
            (finished & ~undated, f"It has no {schedule}s left, but a date for the next."),
        ):
            for name in scheduled.filter(wrong).values_list(*_NAME):
                yield Finding(Kind.NEXT_DATE, subscription_name(*name), problem)


def _successors(subscriptions: QuerySet[Subscription]) -> Iterator[Finding]:
    successor = subscriptions.filter(
        reference=OuterRef("reference"), generation=OuterRef("generation") + 1
    )
    came_renewed = _import_of("pk").filter(data__status=Status.RENEWED.value)
    orphans = subscriptions.filter(~Exists(successor), ~Exists(came_renewed), status=Status.RENEWED)
    for name in orphans.values_list(*_NAME):
        problem = "It is renewed, but has no next generation."
        yield Finding(Kind.NO_SUCCESSOR, subscription_name(*name), problem)


def _count(rows: QuerySet[OrderItem] | QuerySet[Installment], of: str = "pk") -> Coalesce:
    own = rows.filter(subscription=OuterRef(of)).order_by().values("subscription")
    return Coalesce(Subquery(own.annotate(rows=Count("pk")).values("rows")), 0)


def _import_of(subscription: str) -> QuerySet[Event]:
    """Its data has the counts that were served before the subscription came here."""
    return Event.objects.filter(subscription=OuterRef(subscription), type=EventType.IMPORTED)
