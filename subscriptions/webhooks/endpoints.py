"""What staff do with endpoints and their deliveries."""

from collections.abc import Collection

from django.db import transaction
from django.utils import timezone

from subscriptions.errors import RefusedError
from subscriptions.models import DeliveryStatus, WebhookDelivery, WebhookEndpoint
from subscriptions.webhooks.queueing import queue_deliveries


def add_endpoint(endpoint: WebhookEndpoint) -> None:
    """Check and save a new endpoint. It hears of what happens from now on."""
    endpoint.clean_fields()
    queue_deliveries(endpoint.storefront)
    endpoint.save()


def change_endpoint(endpoint: WebhookEndpoint, fields: Collection[str]) -> None:
    """Check and save these fields. Switching it on, or a new address, gives it a fresh start."""
    endpoint.clean_fields()
    queue_deliveries(endpoint.storefront)  # Earlier events go by the earlier choices.
    with transaction.atomic():
        row = WebhookEndpoint.objects.filter(pk=endpoint.pk)
        old = row.select_for_update(no_key=True).get()
        row.update(**{name: getattr(endpoint, name) for name in fields})
        endpoint.refresh_from_db()
        if endpoint.enabled and (not old.enabled or endpoint.url != old.url):
            _start_afresh(endpoint)


def restart_endpoint(endpoint: WebhookEndpoint) -> None:
    """Once its receiver is mended: switch it on, and make all that waits due at once."""
    endpoint.enabled = True
    change_endpoint(endpoint, ["enabled"])
    with transaction.atomic():
        _start_afresh(endpoint)


def _start_afresh(endpoint: WebhookEndpoint) -> None:
    row, now = WebhookEndpoint.objects.filter(pk=endpoint.pk), timezone.now()
    row.update(failures=0, failing_since=None, disabled_reason="")
    row.filter(lease=None).update(free_at=now)
    waiting = endpoint.deliveries.filter(status=DeliveryStatus.WAITING)
    waiting.update(failures=0, next_attempt_at=now)
    endpoint.refresh_from_db()


def remove_endpoint(endpoint: WebhookEndpoint) -> None:
    """With its deliveries and their log."""
    with transaction.atomic():
        # The lock waits for whoever is adding a delivery or a line of the log.
        for locked in WebhookEndpoint.objects.filter(pk=endpoint.pk).select_for_update():
            locked.delete()


def resend(delivery: WebhookDelivery) -> None:
    """Queue it again, with the same id and body and a full round of retries."""
    if not delivery.endpoint.enabled:
        raise RefusedError("endpoint_disabled", "The endpoint is switched off. Switch it on first.")
    now = timezone.now()
    WebhookEndpoint.objects.filter(pk=delivery.endpoint_id, lease=None).update(free_at=now)
    delivery.status, delivery.failures, delivery.next_attempt_at = DeliveryStatus.WAITING, 0, now
    delivery.save(update_fields=["status", "failures", "next_attempt_at"])
