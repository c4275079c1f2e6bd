"""What an attempt means for its delivery and for its endpoint."""

import random
from contextlib import suppress
from datetime import datetime, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus

from django.db import transaction
from django.utils import timezone

from subscriptions.context import Context
from subscriptions.models import DeliveryStatus, EmailKind, WebhookDelivery, WebhookEndpoint
from subscriptions.notifications.outbox import Occasion, queue
from subscriptions.webhooks.transport import Answer, Exchange

_WAITS = (
    *(timedelta(minutes=minutes) for minutes in (1, 5, 30)),
    *(timedelta(hours=hours) for hours in (2, 5, 10, 14, 20, 24)),
)
_JITTER = 0.1
_PATIENCE = timedelta(days=3)
_SHORTEST_REST, _LONGEST_REST = timedelta(minutes=1), timedelta(hours=1)
_OVERLOADED = (
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
)
_MANAGE = "subscriptions.change_webhookendpoint"


@transaction.atomic
def record(delivery: WebhookDelivery, exchange: Exchange) -> WebhookEndpoint | None:
    """Log the attempt and plan the next. Gives the endpoint as it is now, unless it is gone."""
    row = WebhookEndpoint.objects.filter(pk=delivery.endpoint_id)
    if (endpoint := row.select_for_update(no_key=True).first()) is None:
        return None
    answer, now = exchange.answer, timezone.now()
    delivery.attempts.create(
        sent_at=exchange.sent_at,
        duration_ms=exchange.duration_ms,
        status_code=answer.status,
        answer=answer.text,
        problem=answer.problem,
    )
    # If it was resent meanwhile, that stands.
    unchanged = endpoint.deliveries.filter(pk=delivery.pk, next_attempt_at=delivery.next_attempt_at)
    _advance(delivery, answer, now)
    unchanged.update(
        status=delivery.status, failures=delivery.failures, next_attempt_at=delivery.next_attempt_at
    )
    if endpoint.enabled and endpoint.url == delivery.endpoint.url:
        _judge(endpoint, answer, now)
    return endpoint


def rest_after(answer: Answer) -> timedelta:
    """How long to leave an endpoint alone, if it is down or overloaded."""
    if answer.status is not None and answer.status not in _OVERLOADED:
        return timedelta()
    asked = timedelta()
    with suppress(ValueError, TypeError, OverflowError):
        if answer.retry_after.isdecimal():
            asked = timedelta(seconds=int(answer.retry_after))
        else:
            asked = parsedate_to_datetime(answer.retry_after) - timezone.now()
    return min(max(asked, _SHORTEST_REST), _LONGEST_REST)


def _advance(delivery: WebhookDelivery, answer: Answer, now: datetime) -> None:
    delivery.failures += bool(answer.problem)
    if not answer.problem:
        delivery.status, delivery.next_attempt_at = DeliveryStatus.DELIVERED, None
    elif delivery.failures > len(_WAITS):
        delivery.status, delivery.next_attempt_at = DeliveryStatus.FAILED, None
    else:
        spread = random.uniform(1, 1 + _JITTER)  # noqa: S311 (it only spreads the load)
        delivery.next_attempt_at = now + _WAITS[delivery.failures - 1] * spread


def _judge(endpoint: WebhookEndpoint, answer: Answer, now: datetime) -> None:
    if answer.problem:
        endpoint.failures += 1
        endpoint.failing_since = since = endpoint.failing_since or now
        if answer.status == HTTPStatus.GONE:
            _switch_off(endpoint, "It answered 410, which asks for no more deliveries.")
        elif endpoint.failures > len(_WAITS) and now - since >= _PATIENCE:
            _switch_off(endpoint, f"Every attempt failed for three days. {answer.problem}")
    elif endpoint.failures:
        endpoint.failures, endpoint.failing_since = 0, None
    else:
        return
    endpoint.save(update_fields=["failures", "failing_since", "enabled", "disabled_reason"])


def _switch_off(endpoint: WebhookEndpoint, reason: str) -> None:
    endpoint.enabled, endpoint.disabled_reason = False, reason
    context = Context(endpoint.storefront, endpoint.storefront.now(), staff=True)
    key, about = f"{endpoint.pk}:{context.now.timestamp()}", {"endpoint": endpoint.pk}
    occasion = Occasion(EmailKind.WEBHOOK_DISABLED, key, None, about, context.now)
    queue(context, [occasion], staff_permission=_MANAGE)
