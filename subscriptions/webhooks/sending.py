"""Sending what waits: endpoints side by side, and to each one delivery at a time.

A sender leases an endpoint, and a delivery stays waiting until its answer is recorded. So two
senders never send the same delivery at once, and a killed one loses nothing.
"""

import uuid
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from orders.models import Storefront
from subscriptions.models import DeliveryStatus, WebhookDelivery, WebhookEndpoint
from subscriptions.webhooks.outcomes import record, rest_after
from subscriptions.webhooks.queueing import queue_deliveries
from subscriptions.webhooks.transport import Exchange, post

# Renewed for each attempt, and several times the longest that one can take.
_LEASE = timedelta(minutes=5)


@dataclass
class Tally:
    delivered: int = 0
    #: To be tried again.
    postponed: int = 0
    failed: int = 0
    #: The latest of each endpoint, by its name.
    problems: dict[str, str] = field(default_factory=dict)


def send_webhooks(storefronts: Sequence[Storefront], *, limit: timedelta | None = None) -> Tally:
    """Queue what is new, and send what is due. Safe to repeat, to overlap and to kill.

    Once `limit` has passed, no further attempt is begun.
    """
    for storefront in storefronts:
        queue_deliveries(storefront)
    started = timezone.now()
    due = _due(started).filter(endpoint=OuterRef("pk"))
    endpoints = WebhookEndpoint.objects.filter(Exists(due), storefront__in=storefronts)
    ids = list(endpoints.filter(enabled=True).order_by("pk").values_list("pk", flat=True))
    if not ids:
        return Tally()
    with ThreadPoolExecutor(len(ids)) as threads:
        return _Sender(threads, None if limit is None else started + limit).serve(ids)


def _due(now: datetime) -> QuerySet[WebhookDelivery]:
    return WebhookDelivery.objects.filter(status=DeliveryStatus.WAITING, next_attempt_at__lte=now)


class _Sender:
    """Its threads only talk to endpoints. The database is left to the thread that made it."""

    def __init__(self, threads: ThreadPoolExecutor, until: datetime | None) -> None:
        self.threads, self.until = threads, until
        self.lease, self.tally = uuid.uuid4(), Tally()
        self.under_way: dict[Future[Exchange], WebhookDelivery] = {}

    def serve(self, endpoint_ids: Sequence[int]) -> Tally:
        for endpoint_id in endpoint_ids:
            self._begin(endpoint_id)
        while self.under_way:
            for future in wait(self.under_way, return_when=FIRST_COMPLETED).done:
                self._finish(self.under_way.pop(future), future.result())
        return self.tally

    def _begin(self, endpoint_id: int) -> None:
        now = timezone.now()
        in_time = self.until is None or now < self.until
        if in_time and self._hold(endpoint_id, now):
            due = _due(now).filter(endpoint=endpoint_id).select_related("endpoint")
            if delivery := due.order_by("next_attempt_at", "pk").first():
                url, secret = delivery.endpoint.url, delivery.endpoint.secret
                future = self.threads.submit(post, url, secret, delivery.webhook_id, delivery.body)
                self.under_way[future] = delivery
                return
        self._release(endpoint_id, now)

    def _finish(self, delivery: WebhookDelivery, exchange: Exchange) -> None:
        if (endpoint := record(delivery, exchange)) is None:
            return
        self.tally.delivered += delivery.status == DeliveryStatus.DELIVERED
        self.tally.postponed += delivery.status == DeliveryStatus.WAITING
        self.tally.failed += delivery.status == DeliveryStatus.FAILED
        if problem := exchange.answer.problem:
            reason = endpoint.disabled_reason
            self.tally.problems[str(endpoint)] = f"Switched off. {reason}" if reason else problem
        if (rest := rest_after(exchange.answer)) and endpoint.url == delivery.endpoint.url:
            self._release(endpoint.pk, timezone.now() + rest)
        else:
            self._begin(endpoint.pk)

    def _hold(self, endpoint_id: int, now: datetime) -> bool:
        """Take or renew its lease, in one statement, so that of two senders only one has it."""
        available = Q(lease=self.lease) | Q(free_at__lte=now)
        row = WebhookEndpoint.objects.filter(available, pk=endpoint_id, enabled=True)
        return row.update(lease=self.lease, free_at=now + _LEASE) > 0

    def _release(self, endpoint_id: int, free_at: datetime) -> None:
        row = WebhookEndpoint.objects.filter(pk=endpoint_id, lease=self.lease)
        row.update(lease=None, free_at=free_at)
