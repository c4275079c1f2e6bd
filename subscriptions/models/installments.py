from typing import Self

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from orders.fields import AmountField
from orders.models.amounts import Amounts
from orders.models.ledger import LedgerQuerySet, LedgerRow
from payments.models import TransactionPayment


class InstallmentStatus(models.TextChoices):
    OPEN = "open", _("In progress")
    PAID = "paid", _("Paid")
    ON_ACCOUNT = "on_account", _("On account")
    FAILED = "failed", _("Failed")


_SETTLED = Q(status__in=(InstallmentStatus.PAID, InstallmentStatus.ON_ACCOUNT))


class InstallmentQuerySet(LedgerQuerySet["Installment"]):
    def settled(self) -> Self:
        return self.filter(_SETTLED)

    def holding(self) -> Self:
        """Those that hold up their subscription: open, or settled with the order unwritten."""
        return self.filter(holds=True)

    def unwritten(self) -> Self:
        """Paid for, but the order is still to be written."""
        return self.holding().settled()


class Installment(Amounts, LedgerRow):
    """One subscription's share of one payment. A retry is a new row with the same number."""

    subscription = models.ForeignKey(
        "subscriptions.Subscription", models.PROTECT, related_name="installments"
    )
    payment = models.ForeignKey(
        TransactionPayment,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="installments",
        help_text="Blank with no stored payment, or a total of zero.",
    )
    number = models.PositiveIntegerField()
    due_date = models.DateField()
    status = models.CharField(max_length=10, choices=InstallmentStatus)
    unit_price = AmountField()
    quantity = models.PositiveIntegerField()
    cycle = models.PositiveIntegerField(
        null=True, blank=True, help_text="The delivery that is ordered once this is settled."
    )
    holds = models.BooleanField(
        default=False, help_text="It is open, or its order is still to be written."
    )
    settled_on = models.DateField(null=True, blank=True)

    objects = InstallmentQuerySet.as_manager()

    class Meta:
        indexes = (
            models.Index(
                name="installment_failed",
                fields=("subscription", "number"),
                condition=Q(status=InstallmentStatus.FAILED),
            ),
        )
        constraints = (
            *Amounts.Meta.constraints,
            models.UniqueConstraint(
                name="installment_is_charged_once",
                fields=("subscription", "number"),
                condition=~Q(status=InstallmentStatus.FAILED),
            ),
            models.UniqueConstraint(
                name="installment_one_at_a_time", fields=("subscription",), condition=Q(holds=True)
            ),
            models.CheckConstraint(
                name="installment_holds_while_open",
                condition=Q(status=InstallmentStatus.OPEN, holds=True, payment__isnull=False)
                | Q(status=InstallmentStatus.FAILED, holds=False)
                | (_SETTLED & Q(settled_on__isnull=False)),
            ),
        )

    def __str__(self) -> str:
        return f"Installment {self.number}, due {self.due_date}"
