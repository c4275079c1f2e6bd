"""Subscriptions that ended, and why."""

from collections import Counter
from datetime import date

from django.db.models import Count, Exists, OuterRef

from orders.models import Storefront
from subscriptions.models import (
    Event,
    EventType,
    Installment,
    InstallmentStatus,
    Status,
    SubscriptionQuerySet,
)

EXPIRED = "Term ended without renewing"
UNPAID = "Cancelled after a failed payment"
NO_REASON = "Cancelled with no reason given"


def ended_by_day(storefront: Storefront, first: date, last: date) -> list[tuple[date, str, int]]:
    """The day, `cancelled` or `expired`, and how many."""
    days = _ended(storefront, first, last).values_list("ended_on", "status").annotate(n=Count("*"))
    return [(day, status, count) for day, status, count in days if day]


def churn_reasons(storefront: Storefront, first: date, last: date) -> Counter[str]:
    unpaid = Installment.objects.filter(
        subscription=OuterRef("pk"),
        status=InstallmentStatus.FAILED,
        number__gt=OuterRef("installments_settled"),
    )
    kinds = (
        _ended(storefront, first, last)
        .values_list("status", "cancel_reason", Exists(unpaid))
        .annotate(count=Count("*"))
    )
    reasons: Counter[str] = Counter()
    for status, given, is_unpaid, count in kinds:
        reason = " ".join(given.split()).rstrip(".") or (UNPAID if is_unpaid else NO_REASON)
        reasons[EXPIRED if status == Status.EXPIRED else reason] += count
    return merge_spellings(reasons)


def merge_spellings(reasons: Counter[str]) -> Counter[str]:
    """Reasons that differ only in case are one, under their commonest spelling."""
    merged: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for reason, count in sorted(reasons.items(), key=lambda item: (-item[1], item[0])):
        merged[spellings.setdefault(reason.casefold(), reason)] += count
    return merged


def _ended(storefront: Storefront, first: date, last: date) -> SubscriptionQuerySet:
    """One that was imported as ended has no such event, and nor has a declined checkout."""
    endings = Event.objects.filter(
        subscription=OuterRef("pk"), type__in=(EventType.CANCELLED, EventType.EXPIRED)
    )
    return storefront.subscriptions.filter(Exists(endings), ended_on__range=(first, last))
