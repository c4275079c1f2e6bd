from typing import TYPE_CHECKING, Any, Self

from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from orders.models import Order, OrderItem, Storefront
from orders.models.indexes import index_where_set
from orders.models.quick import QuickModel
from payments.models import TransactionPayment
from subscriptions.models.installments import Installment

if TYPE_CHECKING:
    from subscriptions.models.subscriptions import Subscription


class EventType(models.TextChoices):
    CREATED = "subscription.created", _("Subscription started")
    IMPORTED = "subscription.imported", _("Subscription imported")
    PAST_DUE = "subscription.past_due", _("Payment will be tried again")
    ERROR = "subscription.error", _("Stopped until a problem is fixed")
    RECOVERED = "subscription.recovered", _("Payment recovered")
    RETRIED = "subscription.retried", _("Tried again on request")
    RENEWED = "subscription.renewed", _("Renewed")
    EXPIRED = "subscription.expired", _("Expired")
    CANCEL_SCHEDULED = "subscription.cancel_scheduled", _("Cancellation scheduled")
    CANCELLED = "subscription.cancelled", _("Cancelled")
    UNCANCELLED = "subscription.uncancelled", _("Cancellation undone")
    PAUSED = "subscription.paused", _("Paused")
    SKIPPED = "subscription.skipped", _("Delivery skipped")
    UNSKIPPED = "subscription.unskipped", _("Skipped delivery brought back")
    RESCHEDULED = "subscription.rescheduled", _("Date changed")
    ORDERED_NOW = "subscription.ordered_now", _("Next delivery brought forward")
    QUANTITY_CHANGED = "subscription.quantity_changed", _("Quantity changed")
    SWAPPED = "subscription.swapped", _("Product or plan swapped")
    PRICE_CHANGED = "subscription.price_changed", _("Price change announced")
    AMENDED = "subscription.amended", _("Change took effect")
    ADDRESS_CHANGED = "subscription.address_changed", _("Address changed")
    AUTO_RENEW_CHANGED = "subscription.auto_renew_changed", _("Automatic renewal changed")
    RESUMED = "subscription.resumed", _("Resumed")
    PAYMENT_METHOD_CHANGED = "subscription.payment_method_changed", _("Payment method changed")
    INSTALLMENT_SETTLED = "installment.settled", _("Installment settled without a payment")
    ORDER_PLACED = "order.placed", _("Order placed")
    ORDER_UPDATED = "order.updated", _("Order updated")
    ORDER_UNWRITTEN = "order.unwritten", _("Paid; the order is delayed")
    PAYMENT_SUCCEEDED = "payment.succeeded", _("Payment settled")
    PAYMENT_FAILED = "payment.failed", _("Payment failed")
    PAYMENT_IN_DOUBT = "payment.in_doubt", _("Payment is being checked")
    PAYMENT_VOIDED = "payment.voided", _("Payment withdrawn")
    PAYMENT_NEEDS_STAFF = "payment.needs_staff", _("Payment is being looked into")
    ALERT_DISMISSED = "payment.alert_dismissed", _("Payment was looked into")
    REFUND_REQUESTED = "refund.requested", _("Refund requested")
    REFUND_SUCCEEDED = "refund.succeeded", _("Refunded")
    REFUND_FAILED = "refund.failed", _("Refund failed")
    ACCOUNT_ERASED = "account.erased", "Personal data erased"


_FOR_STAFF = (
    EventType.IMPORTED,
    EventType.ORDER_UNWRITTEN,
    EventType.PAYMENT_IN_DOUBT,
    EventType.PAYMENT_NEEDS_STAFF,
    EventType.PAYMENT_VOIDED,
    EventType.REFUND_FAILED,
)


class EventQuerySet(models.QuerySet["Event"]):
    def for_shoppers(self) -> Self:
        return self.exclude(type__in=_FOR_STAFF)

    def about(self, subscription: "Subscription") -> Self:
        """Its timeline across renewals, with the orders and payments that it had a part in."""
        generations = type(subscription).objects.top_level()
        ids = generations.filter(
            storefront=subscription.storefront_id, reference=subscription.reference
        ).values_list("pk", flat=True)
        # Lists, since a database uses no index for an OR of subqueries.
        items = OrderItem.objects.filter(subscription__in=ids)
        orders = set(items.values_list("order", flat=True))
        installments = Installment.objects.filter(subscription__in=ids).exclude(payment=None)
        charges = set(installments.values_list("payment", flat=True))
        others = TransactionPayment.objects.filter(Q(order__in=orders) | Q(charge__in=charges))
        payments = charges | set(others.values_list("pk", flat=True))
        shared = Q(order__in=orders) | Q(payment__in=payments)
        return self.filter(Q(subscription__in=list(ids)) | (Q(subscription=None) & shared))


class Event(QuickModel):
    """Something that happened, written in the transaction that made it so. Append-only."""

    storefront = models.ForeignKey(Storefront, models.PROTECT, related_name="events")
    type = models.CharField(max_length=50, choices=EventType)
    occurred_at = models.DateTimeField()
    recorded_at = models.DateTimeField(auto_now_add=True, help_text="On the wall clock.")
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
        help_text="Blank when Perennial itself acted.",
    )
    subscription = models.ForeignKey(
        "subscriptions.Subscription",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="events",
        db_index=False,
    )
    order = models.ForeignKey(
        Order, models.PROTECT, null=True, blank=True, related_name="events", db_index=False
    )
    payment = models.ForeignKey(
        TransactionPayment,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="events",
        db_index=False,
    )
    data = models.JSONField(
        default=dict,
        blank=True,
        encoder=DjangoJSONEncoder,
        help_text="Details; a change has its values under “old” and “new”.",
    )
    # Each reader of the events has a flag and an index of its own, and changes nothing else.
    awaits_email = models.BooleanField(default=True, editable=False)
    awaits_webhook = models.BooleanField(default=True, editable=False)

    objects = EventQuerySet.as_manager()

    class Meta:
        indexes = (
            index_where_set("event", "subscription"),
            index_where_set("event", "order"),
            index_where_set("event", "payment"),
            models.Index(name="event_sync", fields=("recorded_at", "id")),
            models.Index(
                name="event_ending",
                fields=("subscription",),
                condition=Q(type__in=(EventType.CANCELLED, EventType.EXPIRED)),
            ),
            models.Index(
                name="event_awaits_email",
                fields=("storefront", "id"),
                condition=Q(awaits_email=True),
            ),
            models.Index(
                name="event_awaits_webhook",
                fields=("storefront", "id"),
                condition=Q(awaits_webhook=True),
            ),
        )

    def __str__(self) -> str:
        return self.get_type_display()

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise IntegrityError("Events are never changed.")
        super().save(*args, **kwargs)
