"""From events to one waiting delivery for each endpoint that wants them."""

import json
from functools import partial

from django.core.serializers.json import DjangoJSONEncoder
from django.utils import timezone

from orders.models import Storefront
from subscriptions.models import Event, EventType, WebhookDelivery
from subscriptions.unread import read_events

# Their reason can quote a processor or an exception, and so anything, even a payment token.
_REASON_STAYS_HERE = (
    EventType.PAST_DUE,
    EventType.ERROR,
    EventType.ORDER_UNWRITTEN,
    EventType.PAYMENT_NEEDS_STAFF,
)


def queue_deliveries(storefront: Storefront) -> None:
    read_events(storefront, "awaits_webhook", partial(_queue, storefront), wait=True)


def _queue(storefront: Storefront, ids: list[int]) -> None:
    # Read after the events, so that an endpoint gets every event that is younger than itself.
    enabled = storefront.webhook_endpoints.filter(enabled=True).order_by("pk")
    endpoints = list(enabled.select_for_update(no_key=True))  # So that none is deleted meanwhile.
    if not endpoints:
        return
    now, deliveries = timezone.now(), list[WebhookDelivery]()
    events = Event.objects.filter(pk__in=ids).select_related("subscription", "order")
    for event in events.order_by("pk"):
        body = _body(storefront, event)
        deliveries += (
            WebhookDelivery(endpoint=endpoint, event=event, body=body, next_attempt_at=now)
            for endpoint in endpoints
            if endpoint.wants(event.type)
        )
    WebhookDelivery.objects.bulk_create(deliveries)


def _body(storefront: Storefront, event: Event) -> str:
    details = dict(event.data)
    if event.type in _REASON_STAYS_HERE:
        details.pop("reason", None)
    payload = {
        "type": event.type,
        "timestamp": event.occurred_at,
        "data": {
            "id": event.pk,
            "storefront": storefront.slug,
            "sandbox": storefront.sandbox,
            "subscription": event.subscription_id,
            "reference": event.subscription.reference if event.subscription else None,
            "order": event.order_id,
            "order_number": event.order.number if event.order else None,
            "payment": event.payment_id,
            "data": details,
        },
    }
    return json.dumps(payload, cls=DjangoJSONEncoder, separators=(",", ":"))
