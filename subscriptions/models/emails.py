from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from orders.models import Storefront
from orders.models.quick import QuickModel
from subscriptions.models.subscriptions import Subscription


class EmailKind(models.TextChoices):
    CONFIRMATION = "confirmation", _("Order confirmation")
    UPCOMING_DELIVERY = "upcoming_delivery", _("Upcoming delivery")
    RECEIPT = "receipt", _("Receipt")
    PAYMENT_FAILED = "payment_failed", _("Payment failed")
    CARD_EXPIRING = "card_expiring", _("Card expiring")
    PHASE_ENDING = "phase_ending", _("Trial or price phase ending")
    RENEWAL_COMING = "renewal_coming", _("Renewal coming")
    PRICE_CHANGE = "price_change", _("Price change")
    CANCELLED = "cancelled", _("Cancelled")
    REFUND = "refund", _("Refund")
    STAFF_ALERT = "staff_alert", _("Alert to staff")
    WEBHOOK_DISABLED = "webhook_disabled", "Webhook endpoint switched off"


class EmailStatus(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    SENT = "sent", _("Sent")
    DIVERTED = "diverted", _("Kept in the mail folder")
    DROPPED = "dropped", _("No longer applied")
    FAILED = "failed", _("Failed")


class Email(QuickModel):
    """One message to one user. It is worded when it is sent, from how things stand then."""

    storefront = models.ForeignKey(
        Storefront, models.PROTECT, related_name="emails", db_index=False
    )
    key = models.CharField(max_length=200, help_text="Names the occasion.")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20, choices=EmailKind)
    locale = models.CharField(max_length=16, blank=True)
    about = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    status = models.CharField(max_length=8, choices=EmailStatus, default=EmailStatus.WAITING)
    # These three are on the storefront's clock, which on a sandbox is a test clock.
    due_at = models.DateTimeField()
    next_attempt_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True, blank=True)
    attempts = models.PositiveIntegerField(default=0)
    problem = models.TextField(blank=True, help_text="Why the last attempt failed.")
    lease = models.UUIDField(null=True, blank=True, help_text="Names the sender that has it.")
    lease_expires_at = models.DateTimeField(null=True, blank=True, help_text="On the wall clock.")

    address = models.CharField(max_length=254, blank=True, help_text="As it was sent.")
    subject = models.TextField(blank=True, help_text="As it was sent.")

    objects = models.Manager["Email"]()

    class Meta:
        indexes = (
            models.Index(
                name="email_waiting",
                fields=("storefront", "next_attempt_at", "id"),
                condition=Q(status=EmailStatus.WAITING),
            ),
        )
        constraints = (
            models.UniqueConstraint(name="email_once", fields=("storefront", "key", "user")),
        )

    def __str__(self) -> str:
        return self.subject or self.get_kind_display()


class NoticeMark(models.Model):
    """A subscription's date that has been considered for a notice, so that runs pass over it."""

    subscription = models.ForeignKey(
        Subscription,
        models.CASCADE,
        related_name="+",
        db_index=False,  # The unique constraint below is its index.
    )
    kind = models.CharField(max_length=20, choices=EmailKind)
    date = models.DateField()

    objects = models.Manager["NoticeMark"]()

    class Meta:
        constraints = (
            models.UniqueConstraint(name="notice_once", fields=("subscription", "kind", "date")),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {self.date}"
