from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from orders.fields import AmountField, currency_field
from orders.models.accounts import Account
from orders.models.addresses import ContactAddress
from orders.models.amounts import Amounts
from orders.models.catalog import Product
from orders.models.quick import QuickModel
from orders.models.storefronts import Storefront


class OrderStatus(models.TextChoices):
    PENDING = "pending", _("Waiting for payment")
    VOID = "void", _("Not paid")
    SUBMITTED = "submitted", _("Submitted")
    SHIPPED = "shipped", _("Shipped")
    DELIVERED = "delivered", _("Delivered")
    CANCELLED = "cancelled", pgettext_lazy("order", "Cancelled")


class LineType(models.TextChoices):
    MAJOR = "major"
    MINOR = "minor"


class Order(Amounts):
    """Goods to ship: from a checkout, or from cycles that a run served."""

    number = models.CharField(max_length=40)
    storefront = models.ForeignKey(Storefront, models.PROTECT, related_name="orders")
    account = models.ForeignKey(Account, models.PROTECT, related_name="orders")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    status = models.CharField(max_length=10, choices=OrderStatus, default=OrderStatus.SUBMITTED)
    order_date = models.DateField()
    recurring = models.BooleanField(default=False)
    ship_to = models.ForeignKey(
        ContactAddress, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    bill_to = models.ForeignKey(
        ContactAddress, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    locale = models.CharField(max_length=16, blank=True)
    note = models.CharField(max_length=500, blank=True)
    tracking = models.CharField(max_length=200, blank=True)
    checkout_key = models.CharField(max_length=100, blank=True, editable=False)
    updated_at = models.DateTimeField(auto_now=True)

    objects = models.Manager["Order"]()

    class Meta:
        indexes = (models.Index(name="order_sync", fields=("updated_at", "id")),)
        constraints = (
            *Amounts.Meta.constraints,
            models.UniqueConstraint(name="order_number_is_used_once", fields=("number",)),
            models.CheckConstraint(name="order_total_is_not_negative", condition=Q(total__gte=0)),
            models.UniqueConstraint(
                name="order_once_per_checkout",
                fields=("account", "storefront", "checkout_key"),
                condition=~Q(checkout_key="") & ~Q(status=OrderStatus.VOID),
            ),
        )

    def __str__(self) -> str:
        return self.number


class OrderItem(QuickModel):
    """A major line, or one of a kit's minor lines beneath it."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="items")
    line_type = models.CharField(max_length=5, choices=LineType, default=LineType.MAJOR)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="minor_items", db_index=False
    )
    product = models.ForeignKey(Product, models.PROTECT, related_name="+", db_index=False)
    quantity = models.PositiveIntegerField()
    currency = currency_field()
    unit_price = AmountField()
    subtotal = AmountField()
    ships = models.BooleanField(
        default=True, help_text="Off for a subscription whose first delivery comes later."
    )
    term = models.ForeignKey(
        "subscriptions.SubProdTerm",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        db_index=False,
    )
    subscription = models.ForeignKey(
        "subscriptions.Subscription",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="order_items",
        db_index=False,  # The unique constraint below is its index.
    )
    cycle = models.PositiveIntegerField(
        null=True, blank=True, help_text="Which of the subscription's deliveries this is."
    )
    due_date = models.DateField(null=True, blank=True)

    objects = models.Manager["OrderItem"]()

    class Meta:
        ordering = ("pk",)
        constraints = (
            models.UniqueConstraint(name="cycle_ships_once", fields=("subscription", "cycle")),
            models.CheckConstraint(
                name="cycle_is_a_major_line_of_a_subscription",
                condition=Q(cycle=None)
                | Q(line_type=LineType.MAJOR, subscription__isnull=False, due_date__isnull=False),
            ),
            models.CheckConstraint(
                name="only_minor_lines_have_a_parent",
                condition=Q(line_type=LineType.MAJOR, parent=None)
                | Q(line_type=LineType.MINOR, parent__isnull=False),
            ),
            models.CheckConstraint(name="order_item_has_quantity", condition=Q(quantity__gte=1)),
        )

    def __str__(self) -> str:
        return f"{self.product.sku} x {self.quantity}"
