"""Deleting what has had its day. No money record is touched, and no figure changes."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from orders.models import Invitation, Storefront
from orders.models.invitations import INVITATION_DAYS
from subscriptions import held
from subscriptions.models import (
    DeliveryStatus,
    EmailStatus,
    Event,
    EventType,
    IdempotentRequest,
    NoticeMark,
    Run,
    WebhookDelivery,
)
from subscriptions.reports.runs import whole_runs
from subscriptions.webhooks.queueing import queue_deliveries

# Most events are of these types, and only repeat what an order, payment or installment says.
# The others are the one record of a change or an alert: the audit, churn and timelines read them.
_ROUTINE = (
    EventType.ORDER_PLACED,
    EventType.ORDER_UPDATED,
    EventType.INSTALLMENT_SETTLED,
    EventType.PAYMENT_SUCCEEDED,
    EventType.PAYMENT_FAILED,
    EventType.PAYMENT_IN_DOUBT,
    EventType.PAYMENT_VOIDED,
)

_Rows = QuerySet[Any]  # Of any model.


def prune() -> Counter[str]:
    """How many of each kind went. Safe to repeat, to overlap and to kill."""
    storefronts = list(Storefront.objects.all())
    for storefront in storefronts:
        queue_deliveries(storefront)  # Where nothing sends webhooks, events would wait for ever.
    deleted: Counter[str] = Counter()
    for kind, rows in _old_rows(storefronts, timezone.now()):
        deleted[kind] += _delete_in_batches(rows)
    held.sweep()
    return +deleted


def _old_rows(storefronts: list[Storefront], now: datetime) -> Iterator[tuple[str, _Rows]]:
    deliveries = WebhookDelivery.objects.filter(created_at__lt=now - _age("webhooks"))
    yield "webhook deliveries", deliveries.exclude(status=DeliveryStatus.WAITING)
    yield "events", _old_events(now)  # After the deliveries, which hold on to theirs.
    for storefront in storefronts:
        yield from _old_mail(storefront)
        yield "runs", _old_runs(storefront, now)
    keys = IdempotentRequest.objects.filter(created_at__lt=now - _age("idempotency_keys"))
    yield "idempotency keys", keys
    sent_before = now - timedelta(days=INVITATION_DAYS) - _age("invitations")
    yield "invitations", Invitation.objects.filter(sent_at__lt=sent_before)
    yield "sessions", Session.objects.filter(expire_date__lt=now)


def _old_events(now: datetime) -> QuerySet[Event]:
    return Event.objects.filter(
        ~Exists(WebhookDelivery.objects.filter(event=OuterRef("pk"))),
        recorded_at__lt=now - _age("events"),
        type__in=_ROUTINE,
        actor=None,
        awaits_email=False,
        awaits_webhook=False,
    )


def _old_mail(storefront: Storefront) -> Iterator[tuple[str, _Rows]]:
    """Until the day that a notice tells of has passed, its row keeps it from being sent again."""
    longest_notice = timedelta(days=max(settings.PERENNIAL_NOTICE_DAYS.values()) + 2)
    limit = storefront.now() - max(_age("emails"), longest_notice)
    emails = storefront.emails.filter(due_at__lt=limit, next_attempt_at__lt=limit)
    yield "emails", emails.exclude(status=EmailStatus.WAITING).exclude(sent_at__gte=limit)
    marks = NoticeMark.objects.filter(subscription__storefront=storefront)
    yield "notice marks", marks.filter(date__lt=storefront.date_of(limit))


def _old_runs(storefront: Storefront, now: datetime) -> QuerySet[Run]:
    """The audit reads the last run that put nothing off, and those since."""
    last = whole_runs(storefront).filter(figures__deferred=0).first()
    limit = now - max(_age("runs"), timedelta(hours=settings.PERENNIAL_RUN_OVERDUE_HOURS))
    return storefront.runs.filter(started_at__lt=limit, pk__lt=last.pk if last else 0)


def _age(kind: str) -> timedelta:
    return timedelta(days=settings.PERENNIAL_KEEP_DAYS[kind])


def _delete_in_batches(rows: _Rows) -> int:
    """Each in a short transaction, passing over rows that someone is working on."""
    deleted, remaining = 0, rows.order_by("pk").values_list("pk", flat=True)
    # Found outside the transaction, since on SQLite that blocks every writer.
    while ids := list(remaining[: settings.PERENNIAL_BATCH_SIZE]):
        with transaction.atomic():
            still_old = rows.filter(pk__in=ids).select_for_update(of=("self",), skip_locked=True)
            locked = list(still_old.values_list("pk", flat=True))
            rows.model.objects.filter(pk__in=locked).delete()
        deleted += len(locked)
        remaining = rows.filter(pk__gt=ids[-1]).order_by("pk").values_list("pk", flat=True)
    return deleted
