"""Changes that wait: for the balance to be even, or for their date."""

from datetime import date

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact, GreaterThanOrEqual

from orders.fields import AmountField, currency_field
from orders.models import Product
from subscriptions.models.scheduled import Scheduled
from subscriptions.models.terms import SubProdTerm

WAITS_FOR_BALANCE = Q(pending_quantity__isnull=False) | Q(pending_product__isnull=False)

_EVEN = (
    Q(order_count=None)
    | Q(installment_count=None)
    | Q(
        Exact(
            F("orders_delivered") * F("installment_count"),
            F("installments_settled") * F("order_count"),
        )
    )
)


def change_is_ready(today: date) -> Q:
    """In SQL, what `Subscription.has_change_ready()` is in Python."""
    in_motion = Q(paused_on=None, cancel_on=None)
    by_balance = WAITS_FOR_BALANCE & _EVEN & (Q(pending_conditions__isnull=True) | in_motion)
    next_priced = Coalesce("installment_next_date", "order_next_date", "term_end", "new_price_on")
    by_date = Q(new_price_on__isnull=False, new_price_on__lte=today) & Q(
        GreaterThanOrEqual(next_priced, F("new_price_on"))
    )
    return by_balance | by_date


class Pending(Scheduled):
    PENDING_FIELDS = (
        "pending_quantity",
        "pending_product",
        "pending_term",
        "pending_price",
        "pending_conditions",
        "new_price",
        "new_price_on",
    )

    currency = currency_field()

    pending_quantity = models.PositiveIntegerField(null=True, blank=True)
    # A swap, priced and frozen on the day that it was asked for.
    pending_product = models.ForeignKey(
        Product, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    pending_term = models.ForeignKey(
        SubProdTerm, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    pending_price = AmountField(null=True, blank=True)
    pending_conditions = models.JSONField(
        null=True, blank=True, help_text="Set if the swap brings other schedules."
    )

    new_price = AmountField(null=True, blank=True)
    new_price_on = models.DateField(
        null=True, blank=True, help_text="Cycles due from this day on have the new price."
    )

    class Meta:
        abstract = True
        constraints = (
            *Scheduled.Meta.constraints,
            models.CheckConstraint(
                name="%(class)s_pending_changes_are_priced",
                condition=(Q(pending_product=None) | Q(pending_price__isnull=False))
                & (Q(new_price_on=None) | Q(new_price__isnull=False)),
            ),
        )

    @property
    def is_level(self) -> bool:
        """Whether exactly what was delivered has been settled."""
        n, m = self.order_count, self.installment_count
        return not (n and m) or self.orders_delivered * m == self.installments_settled * n

    def new_price_is_ready(self, today: date) -> bool:
        """An overdue cycle keeps the price of its due date, even one of the next term."""
        on = self.new_price_on
        due = self.installment_next_date or self.order_next_date or self.term_end
        return on is not None and on <= today and (due is None or due >= on)

    def forget_swap(self) -> None:
        self.pending_product = self.pending_term = None
        self.pending_price = self.pending_conditions = None
