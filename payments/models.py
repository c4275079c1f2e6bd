from datetime import date

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from orders.fields import AmountField, currency_field
from orders.models import Account, Order, Storefront
from orders.models.indexes import index_where_set
from orders.models.ledger import LedgerQuerySet, LedgerRow
from orders.models.quick import QuickModel
from payments.card_numbers import refuse_card_number

__all__ = ["PaymentKind", "PaymentStatus", "StoredPayment", "TransactionPayment"]

PURCHASE_ORDER = "po"
#: The `code` of an attempt that no run may send, because a restored backup may have forgotten it.
HELD_AFTER_RESTORE = "held_after_restore"


class StoredPayment(QuickModel):
    """A way to pay: a gateway's token or a purchase order, never a card number."""

    storefront = models.ForeignKey(Storefront, models.PROTECT, related_name="stored_payments")
    account = models.ForeignKey(Account, models.PROTECT, related_name="stored_payments")
    payment_type = models.CharField(max_length=40, help_text="Such as stripe, po or sandbox.")
    token = models.CharField(max_length=255, blank=True, validators=[refuse_card_number])
    display_name = models.CharField(max_length=100, blank=True, help_text="Such as Visa 4242.")
    expiry_month = models.PositiveSmallIntegerField(null=True, blank=True)
    expiry_year = models.PositiveSmallIntegerField(null=True, blank=True)
    end_date = models.DateField(null=True, blank=True, help_text="Its last valid day.")
    is_default = models.BooleanField(default=False)
    enabled = models.BooleanField(default=True, help_text="Off once it has been removed.")
    hard_declined = models.BooleanField(
        default=False, help_text="Refused for good, and not tried again automatically."
    )

    class Meta:
        verbose_name = "payment method"
        indexes = (
            models.Index(
                name="stored_payment_expiry", fields=("storefront", "expiry_year", "expiry_month")
            ),
            models.Index(name="stored_payment_end", fields=("storefront", "end_date")),
        )
        constraints = (
            models.CheckConstraint(
                name="stored_payment_expiry_is_a_month",
                condition=Q(expiry_month=None, expiry_year=None)
                | Q(
                    expiry_month__isnull=False,
                    expiry_month__range=(1, 12),
                    expiry_year__isnull=False,
                    expiry_year__range=(1900, 9998),
                ),
                violation_error_message="Give a month from 1 to 12 and a four-digit year.",
            ),
        )

    def __str__(self) -> str:
        if self.display_name:
            return self.display_name
        if self.is_purchase_order:
            return (_("Purchase order %(number)s") % {"number": self.token}).strip()
        return _("Card (%(type)s)") % {"type": self.payment_type}

    @property
    def is_purchase_order(self) -> bool:
        return self.payment_type == PURCHASE_ORDER

    def has_expired(self, today: date) -> bool:
        """A card is good to the end of its expiry month."""
        if self.end_date and today > self.end_date:
            return True
        if self.expiry_year and self.expiry_month:
            return (today.year, today.month) > (self.expiry_year, self.expiry_month)
        return False


class PaymentKind(models.TextChoices):
    CHARGE = "charge"
    REFUND = "refund"


class PaymentStatus(models.TextChoices):
    # Open: the money may yet move, or may have moved.
    OPEN = "open", _("In progress")
    UNKNOWN = "unknown", _("In doubt")
    PENDING = "pending", _("Pending")
    UNAVAILABLE = "unavailable", _("Not sent yet")
    AWAITING_SHOPPER = "awaiting_shopper", _("Waiting for the shopper")
    # Settled.
    SUCCEEDED = "succeeded", _("Paid")
    ON_ACCOUNT = "on_account", _("On account")
    # Failed: certainly no money moved.
    DECLINED = "declined", _("Declined")
    ACTION_REQUIRED = "action_required", _("Needs the cardholder")
    VOIDED = "voided", _("Voided")


OPEN_STATUSES = (
    PaymentStatus.OPEN,
    PaymentStatus.UNKNOWN,
    PaymentStatus.PENDING,
    PaymentStatus.UNAVAILABLE,
    PaymentStatus.AWAITING_SHOPPER,
)
SETTLED_STATUSES = (PaymentStatus.SUCCEEDED, PaymentStatus.ON_ACCOUNT)


class TransactionPaymentQuerySet(LedgerQuerySet["TransactionPayment"]):
    def open(self) -> "TransactionPaymentQuerySet":
        return self.filter(closed_at=None)


class TransactionPayment(LedgerRow):
    """One attempt to charge or to refund. It is committed before the processor hears of it."""

    storefront = models.ForeignKey(Storefront, models.PROTECT, related_name="payments")
    account = models.ForeignKey(Account, models.PROTECT, related_name="payments")
    order = models.ForeignKey(
        Order, models.PROTECT, null=True, blank=True, related_name="payments", db_index=False
    )
    kind = models.CharField(max_length=6, choices=PaymentKind, default=PaymentKind.CHARGE)
    charge = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="refunds",
        help_text="What a refund gives back.",
        db_index=False,
    )
    status = models.CharField(max_length=16, choices=PaymentStatus, default=PaymentStatus.OPEN)
    key = models.CharField("idempotency key", max_length=64)
    date = models.DateField()
    currency = currency_field()
    amount = AmountField()
    refunded = AmountField(help_text="Refunds of this charge, open ones included.")

    stored_payment = models.ForeignKey(
        StoredPayment, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    payment_type = models.CharField(max_length=40)
    token = models.CharField(max_length=255, blank=True)
    description = models.CharField(max_length=200, blank=True)
    metadata = models.JSONField(default=dict, blank=True, help_text="Passed to the processor.")
    return_url = models.TextField(blank=True, help_text="Set when the shopper pays in person.")

    processor = models.CharField(max_length=40)
    processor_reference = models.CharField(max_length=255, blank=True)
    action_url = models.TextField(blank=True, help_text="Where the shopper pays in person.")
    code = models.CharField(max_length=100, blank=True, help_text="The processor's reason.")
    message = models.TextField(blank=True)

    # These three are on the storefront's clock, which on a sandbox is a test clock.
    created_at = models.DateTimeField()
    leased_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, blank=True)
    lease_expires_at = models.DateTimeField(help_text="On the wall clock.")
    lease_number = models.PositiveIntegerField(
        default=1, help_text="Rises with each takeover, which fences off the earlier holder."
    )
    needs_staff = models.BooleanField(default=False, help_text="Its latest event says why.")
    updated_at = models.DateTimeField(auto_now=True)

    objects = TransactionPaymentQuerySet.as_manager()

    class Meta:
        verbose_name = "payment"
        permissions = (
            ("refund_transactionpayment", "Can refund a payment"),
            ("decide_transactionpayment", "Can mark a payment in doubt as paid or not taken"),
        )
        indexes = (
            models.Index(name="payment_sync", fields=("updated_at", "id")),
            index_where_set("payment", "order"),
            index_where_set("payment", "charge"),
            models.Index(
                name="payment_open", fields=("storefront", "id"), condition=Q(closed_at=None)
            ),
            models.Index(
                name="payment_alert", fields=("storefront", "id"), condition=Q(needs_staff=True)
            ),
            models.Index(
                name="payment_declined",
                fields=("storefront", "date"),
                condition=Q(status__in=(PaymentStatus.DECLINED, PaymentStatus.ACTION_REQUIRED)),
            ),
        )
        constraints = (
            models.UniqueConstraint(name="payment_key_is_used_once", fields=("key",)),
            models.CheckConstraint(name="payment_moves_money", condition=Q(amount__gt=0)),
            models.CheckConstraint(
                name="payment_refunds_no_more_than_it_took",
                condition=Q(refunded__gte=0, refunded__lte=F("amount")),
            ),
            models.CheckConstraint(
                name="payment_refund_names_its_charge",
                condition=Q(kind=PaymentKind.CHARGE, charge=None)
                | Q(kind=PaymentKind.REFUND, charge__isnull=False),
            ),
            models.CheckConstraint(
                name="payment_is_open_or_closed",
                condition=Q(status__in=OPEN_STATUSES, closed_at=None)
                | (~Q(status__in=OPEN_STATUSES) & Q(closed_at__isnull=False)),
            ),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.pk}: {self.amount}"

    @property
    def is_open(self) -> bool:
        return self.status in OPEN_STATUSES

    @property
    def is_settled(self) -> bool:
        return self.status in SETTLED_STATUSES


class Pace(models.Model):
    """Until when a rate-limited processor's turns are taken."""

    processor = models.CharField(max_length=60, primary_key=True)
    booked_until = models.FloatField(default=0, help_text="In seconds since 1970.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.processor
