"""The kinds of export. Each takes a queryset, and lists its rows oldest first."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from orders.models import Order, OrderItem, Storefront
from orders.money import Money
from payments.models import TransactionPayment
from payments.processors.sandbox_ledger import SandboxLedger
from subscriptions.models import Installment, Subscription
from subscriptions.reports.sheets import Cell, Sheet
from subscriptions.reports.subscriptions import export_subscriptions

__all__ = [
    "export_installments",
    "export_order_items",
    "export_orders",
    "export_payments",
    "export_subscriptions",
]

_CHUNK_SIZE = 2000
_PARTS = ("subtotal", "shipping", "tax", "adjustment")
_AMOUNTS = {*_PARTS, "total", "unit_price", "amount", "refunded"}


def export_orders(orders: QuerySet[Order]) -> Sheet:
    return _sheet(
        orders.order_by("order_date", "pk"),
        (
            *("number", "account", "order_date", "status", "recurring", "currency"),
            *(*_PARTS, "total", "storefront"),
        ),
        account="account__number",
        storefront="storefront__slug",
    )


def export_order_items(items: QuerySet[OrderItem]) -> Sheet:
    """A kit's minor lines repeat the subscription and due date of their major line."""
    return _sheet(
        items.order_by("order__order_date", "order_id", Coalesce("parent_id", "pk"), "pk"),
        (
            *("order", "reference", "due_date", "line_type", "sku", "quantity", "unit_price"),
            *("subtotal", "currency", "generation", "cycle", "ships", "storefront"),
        ),
        order="order__number",
        reference=Coalesce("subscription__reference", "parent__subscription__reference"),
        generation=Coalesce("subscription__generation", "parent__subscription__generation"),
        due_date=Coalesce("due_date", "parent__due_date"),
        sku="product__sku",
        storefront="order__storefront__slug",
    )


def export_installments(installments: QuerySet[Installment]) -> Sheet:
    return _sheet(
        installments.order_by("due_date", "pk"),
        (
            *("reference", "number", "due_date", "status", "currency", "total", "payment"),
            *("generation", *_PARTS, "settled_on", "storefront"),
        ),
        reference="subscription__reference",
        generation="subscription__generation",
        storefront="subscription__storefront__slug",
    )


def export_payments(payments: QuerySet[TransactionPayment]) -> Sheet:
    return _sheet(
        payments.order_by("date", "pk"),
        (
            *("id", "account", "date", "kind", "status", "currency", "amount", "key"),
            *("refunded", "charge", "order", "processor", "processor_reference", "code"),
            "storefront",
        ),
        account="account__number",
        order="order__number",
        storefront="storefront__slug",
    )


def export_sandbox_charges(storefronts: Iterable[Storefront]) -> Sheet:
    """From the sandbox processor's own books, storefront by storefront."""
    return Sheet(
        ("key", "token", "currency", "amount", "storefront"),
        (
            (entry.key, entry.token, entry.amount.currency.code, entry.amount, storefront.slug)
            for storefront in storefronts
            for entry in SandboxLedger(storefront).charges()
        ),
    )


#: Every record of some storefronts, by the kind's name.
EXPORTS: Mapping[str, Callable[[Sequence[Storefront]], Sheet]] = {
    "subscriptions": lambda shops: export_subscriptions(
        Subscription.objects.sold().filter(storefront__in=shops)
    ),
    "orders": lambda shops: export_orders(Order.objects.filter(storefront__in=shops)),
    "order-items": lambda shops: export_order_items(
        OrderItem.objects.filter(order__storefront__in=shops)
    ),
    "installments": lambda shops: export_installments(
        Installment.objects.filter(subscription__storefront__in=shops)
    ),
    "payments": lambda shops: export_payments(
        TransactionPayment.objects.filter(storefront__in=shops)
    ),
    "sandbox-charges": export_sandbox_charges,
}


def _sheet(records: QuerySet[Any], columns: Sequence[str], **sources: str | Coalesce) -> Sheet:
    """A column comes from the field of its name, unless `sources` says otherwise."""
    values = records.prefetch_related(None).values_list(*(sources.get(c, c) for c in columns))
    currency = columns.index("currency")

    def rows() -> Iterator[list[Cell]]:
        for row in values.iterator(_CHUNK_SIZE):
            yield [
                Money(value, row[currency]) if column in _AMOUNTS else value
                for column, value in zip(columns, row, strict=True)
            ]

    return Sheet(columns, rows())
