"""Outgoing webhooks. Their times are on the wall clock, also on a sandbox."""

import base64
import re
import secrets
import uuid
from urllib.parse import urlsplit

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils import timezone

from orders.models import Storefront
from subscriptions.models.events import Event, EventType

_HOST = re.compile(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?|[0-9a-f:.]+")


def new_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


def validate_url(url: str) -> None:
    """Only its form. Where it leads is checked on each connection, since that can change."""
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.port != 0
    except ValueError:
        usable = False
    if not (usable and re.fullmatch("[!-~]+", url) and _HOST.fullmatch(parts.hostname or "")):
        message = "Enter an address such as https://erp.example.com/hooks, in ASCII."
        raise ValidationError(message, "invalid")
    if "@" in parts.netloc:
        message = "Leave out the user name and password. Deliveries are signed instead."
        raise ValidationError(message, "invalid")


def validate_event_types(types: object) -> None:
    if not isinstance(types, list):
        raise ValidationError("Enter a list of event types.", "invalid")
    if unknown := [name for name in types if name not in EventType.values]:
        raise ValidationError(f"“{unknown[0]}” is not an event type.", "invalid_choice")


class WebhookEndpoint(models.Model):
    """An address that is told of a storefront's events."""

    storefront = models.ForeignKey(Storefront, models.PROTECT, related_name="webhook_endpoints")
    url = models.CharField("URL", max_length=2000, validators=[validate_url])
    description = models.CharField(max_length=200, blank=True)
    event_types = models.JSONField(
        default=list,
        blank=True,
        validators=[validate_event_types],
        help_text="With none chosen it gets every type, including those added later.",
    )
    secret = models.CharField(max_length=100, default=new_secret, editable=False)
    enabled = models.BooleanField(default=True)
    disabled_reason = models.TextField(
        blank=True, editable=False, help_text="Why Perennial switched it off."
    )
    failures = models.PositiveIntegerField(
        default=0, editable=False, help_text="Attempts that have failed since the last success."
    )
    failing_since = models.DateTimeField(null=True, editable=False)
    lease = models.UUIDField(null=True, editable=False, help_text="Names the sender that has it.")
    free_at = models.DateTimeField(
        default=timezone.now, editable=False, help_text="The end of its lease, or of a rest."
    )
    created_at = models.DateTimeField(auto_now_add=True)

    objects = models.Manager["WebhookEndpoint"]()

    def __str__(self) -> str:
        """Without the path, which some receivers treat as a secret."""
        return f"Webhook endpoint {self.pk} ({urlsplit(self.url).netloc})"

    def wants(self, event_type: str) -> bool:
        return not self.event_types or event_type in self.event_types


class DeliveryStatus(models.TextChoices):
    WAITING = "waiting"
    DELIVERED = "delivered"
    FAILED = "failed"


class WebhookDelivery(models.Model):
    """One event for one endpoint."""

    endpoint = models.ForeignKey(
        WebhookEndpoint,
        models.CASCADE,
        related_name="deliveries",
        db_index=False,  # The unique constraint below is its index.
    )
    event = models.ForeignKey(Event, models.PROTECT, related_name="+")
    uid = models.UUIDField(default=uuid.uuid4, editable=False)
    body = models.TextField(help_text="Every attempt sends exactly this.")
    status = models.CharField(max_length=9, choices=DeliveryStatus, default=DeliveryStatus.WAITING)
    failures = models.PositiveIntegerField(default=0, help_text="Since it was queued or resent.")
    next_attempt_at = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = models.Manager["WebhookDelivery"]()

    class Meta:
        verbose_name_plural = "webhook deliveries"
        indexes = (
            models.Index(
                name="webhook_waiting",
                fields=("endpoint", "next_attempt_at", "id"),
                condition=Q(status=DeliveryStatus.WAITING),
            ),
        )
        constraints = (models.UniqueConstraint(name="webhook_once", fields=("endpoint", "event")),)

    def __str__(self) -> str:
        return self.webhook_id

    @property
    def webhook_id(self) -> str:
        return f"msg_{self.uid.hex}"


class WebhookAttempt(models.Model):
    """A line of the delivery log."""

    delivery = models.ForeignKey(WebhookDelivery, models.CASCADE, related_name="attempts")
    sent_at = models.DateTimeField()
    duration_ms = models.PositiveIntegerField()
    status_code = models.PositiveSmallIntegerField(null=True, blank=True)
    answer = models.TextField(blank=True, help_text="The start of the answer's body.")
    problem = models.TextField(blank=True, help_text="Blank if it succeeded.")

    objects = models.Manager["WebhookAttempt"]()

    class Meta:
        ordering = ("id",)

    def __str__(self) -> str:
        return self.problem or "Delivered"
