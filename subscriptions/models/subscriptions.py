import uuid
from datetime import date

from django.conf import settings
from django.db import models
from django.db.models import Q

from orders.fields import AmountField
from orders.models import Account, ContactAddress, Order, Product, Storefront
from orders.models.indexes import index_where_set
from orders.models.quick import QuickModel
from orders.money import Money
from payments.models import StoredPayment
from subscriptions import balance
from subscriptions.models.children import Children
from subscriptions.models.pending import WAITS_FOR_BALANCE, Pending
from subscriptions.models.selection import SubscriptionQuerySet
from subscriptions.models.statuses import FINAL_STATUSES, LIVE, Status
from subscriptions.models.terms import SubProdTerm
from subscriptions.schedule import Calendar

MAX_QUANTITY = 100_000


def _due_by(column: str) -> models.Index:
    """So that a run with nothing to do reads nothing, however many subscriptions there are."""
    dated = Q((f"{column}__isnull", False))
    return models.Index(
        name=f"due_by_{column}", fields=("storefront", column), condition=LIVE & dated
    )


class Subscription(Pending):
    """One term of a subscription, frozen as it was sold. With a parent, one of its price phases."""

    #: What serving, failing, pausing and ending change.
    STATE_FIELDS = (
        *Pending.PLAN_FIELDS,
        "status",
        "paused_on",
        "paused_until",
        "cancel_on",
        "ended_on",
        "failure_code",
        "last_recurring_failure",
        "declines",
        "first_declined_on",
        "retry_date",
    )

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    reference = models.CharField(max_length=100, help_text="Stays the same across renewals.")
    generation = models.PositiveIntegerField(default=1)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="modifiers", db_index=False
    )
    storefront = models.ForeignKey(Storefront, models.PROTECT, related_name="subscriptions")
    account = models.ForeignKey(Account, models.PROTECT, related_name="subscriptions")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="Who bought it.",
    )
    locale = models.CharField(max_length=16, blank=True)
    original_order = models.ForeignKey(
        Order, models.PROTECT, null=True, blank=True, related_name="subscriptions", db_index=False
    )
    bundle = models.CharField(
        max_length=100, blank=True, help_text="Shared by what was bought together."
    )

    term = models.ForeignKey(
        SubProdTerm, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    product = models.ForeignKey(Product, models.PROTECT, related_name="subscriptions")
    quantity = models.PositiveIntegerField(default=1)
    recurring_price = AmountField(help_text="Per unit.")
    upfront_price = AmountField(null=True, blank=True)
    # Brought along by an import. They stand until the destination, product or quantity changes.
    agreed_shipping = AmountField(null=True, blank=True)
    agreed_tax = AmountField(null=True, blank=True)
    agreed_adjustment = AmountField(null=True, blank=True)

    ship_to = models.ForeignKey(
        ContactAddress, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    bill_to = models.ForeignKey(
        ContactAddress, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    stored_payment = models.ForeignKey(
        StoredPayment, models.PROTECT, null=True, blank=True, related_name="subscriptions"
    )

    status = models.CharField(max_length=10, choices=Status, default=Status.ACTIVE)
    start_date = models.DateField()
    trial_end = models.DateField(null=True, blank=True)
    paused_on = models.DateField(null=True, blank=True)
    paused_until = models.DateField(null=True, blank=True)
    cancel_on = models.DateField(null=True, blank=True, help_text="When a cancellation ends it.")
    cancel_reason = models.CharField(max_length=500, blank=True)
    skipped_dates = models.JSONField(default=list, blank=True)
    renewal_turned_off = models.BooleanField(default=False, help_text="It had auto-renew.")
    ended_on = models.DateField(null=True, blank=True)

    failure_code = models.CharField(max_length=40, blank=True)
    last_recurring_failure = models.TextField(blank=True)
    declines = models.PositiveSmallIntegerField(default=0, help_text="Of the installment now due.")
    first_declined_on = models.DateField(null=True, blank=True)
    retry_date = models.DateField(null=True, blank=True)

    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    objects = SubscriptionQuerySet.as_manager()

    #: Its modifiers, in sequence.
    phases: Children["Subscription"] = Children(
        lambda: Subscription.objects.order_by("sequence"), "parent"
    )
    kit: Children["SubscriptionComponent"] = Children(
        lambda: SubscriptionComponent.objects.select_related("product"), "subscription"
    )

    class Meta:
        indexes = (
            index_where_set("subscription", "parent"),
            index_where_set("subscription", "original_order"),
            models.Index(name="subscription_sync", fields=("updated_at", "id")),
            models.Index(
                name="due_by_balance", fields=("storefront",), condition=WAITS_FOR_BALANCE
            ),
            models.Index(
                name="subscription_stopped",
                fields=("storefront", "updated_at"),
                condition=Q(status=Status.ERROR),
            ),
            models.Index(
                name="subscription_ended",
                fields=("storefront", "ended_on"),
                condition=Q(ended_on__isnull=False),
            ),
            _due_by("order_next_date"),
            _due_by("installment_next_date"),
            _due_by("term_end"),
            _due_by("cancel_on"),
            _due_by("paused_until"),
            _due_by("new_price_on"),
        )
        constraints = (
            *Pending.Meta.constraints,
            models.UniqueConstraint(
                name="subscription_renews_once",
                fields=("reference", "storefront", "generation"),
                condition=Q(parent=None),
            ),
            models.UniqueConstraint(
                name="subscription_has_one_current_generation",
                fields=("reference", "storefront"),
                condition=Q(parent=None) & ~Q(status=Status.RENEWED),
            ),
            models.CheckConstraint(
                name="subscription_status_is_known", condition=Q(status__in=Status.values)
            ),
            models.CheckConstraint(
                name="subscription_past_due_has_a_retry",
                condition=~Q(status=Status.PAST_DUE) | Q(retry_date__isnull=False),
            ),
            models.CheckConstraint(
                name="subscription_has_quantity_and_price",
                condition=Q(quantity__gte=1, recurring_price__gte=0),
            ),
        )

    def __str__(self) -> str:
        return self.reference

    @property
    def current_phase(self) -> "Subscription | None":
        return next((phase for phase in self.phases if phase.installment_count_remaining), None)

    @property
    def current_price(self) -> Money:
        """The unit price of the next installment."""
        return (self.current_phase or self).recurring_price

    @property
    def is_final(self) -> bool:
        return self.status in FINAL_STATUSES

    @property
    def is_failing(self) -> bool:
        return self.status in (Status.PAST_DUE, Status.ERROR)

    @property
    def skipped(self) -> list[date]:
        """The dates of deliveries that were skipped lately."""
        return [date.fromisoformat(day) for day in self.skipped_dates]

    @skipped.setter
    def skipped(self, days: list[date]) -> None:
        self.skipped_dates = [day.isoformat() for day in days]

    @property
    def waits_no_longer(self) -> bool:
        """Whether a new quantity or a swap is pending, and can now be made."""
        pending = self.pending_quantity or self.pending_product_id
        at_rest = self.pending_conditions is not None and (self.paused_on or self.cancel_on)
        return bool(pending) and self.is_level and not at_rest

    def has_change_ready(self, today: date) -> bool:
        return self.waits_no_longer or self.new_price_is_ready(today)

    def forget_agreed_amounts(self) -> None:
        self.agreed_shipping = self.agreed_tax = self.agreed_adjustment = None

    def clear_failure(self) -> None:
        """Forget declines and errors. One that was failing is active, or paused, again."""
        if self.is_failing:
            self.status = Status.PAUSED if self.paused_on else Status.ACTIVE
        self.failure_code = self.last_recurring_failure = ""
        self.declines, self.first_declined_on, self.retry_date = 0, None, None

    def revive(self, today: date) -> None:
        """Make a failing subscription due at once. It is past due until a payment succeeds."""
        if self.is_failing and self.declines:
            self.status, self.retry_date = Status.PAST_DUE, today
        elif self.is_failing:
            self.clear_failure()

    def resume(self, day: date, calendar: Calendar) -> None:
        self.set_plan(balance.resumed(self.plan(calendar), day))
        self.paused_on = self.paused_until = None
        if self.status == Status.PAUSED:
            self.status = Status.ACTIVE

    def end(self, status: Status, today: date) -> None:
        self.status, self.ended_on, self.retry_date = status, today, None


class SubscriptionComponent(QuickModel):
    """A kit's component as it was when the subscription was sold."""

    subscription = models.ForeignKey(Subscription, models.PROTECT, related_name="components")
    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    quantity = models.PositiveIntegerField(help_text="Per kit.")

    class Meta:
        ordering = ("pk",)

    def __str__(self) -> str:
        return f"{self.product.sku} x {self.quantity}"
