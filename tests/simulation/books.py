"""A storefront's records as plain rows, which is all that the judge sees of Perennial."""

from types import SimpleNamespace

from django.db.models.functions import TruncDate

from orders.models import OrderItem
from subscriptions.models import Installment


def _rows(queryset, columns):
    """A column `product__sku` becomes the attribute `sku`."""
    paths = columns.split()
    names = [path.rpartition("__")[2] for path in paths]
    rows = queryset.order_by("pk").values_list(*paths)
    return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in rows]


def read(storefront):
    return SimpleNamespace(
        subscriptions=_rows(
            storefront.subscriptions.filter(parent=None),
            "id product__sku generation status original_order last_recurring_failure "
            "orders_delivered installments_settled",
        ),
        orders=_rows(
            storefront.orders,
            "id account status order_date currency total recurring checkout_key ship_to__address1",
        ),
        lines=_rows(
            OrderItem.objects.filter(order__storefront=storefront),
            "id order parent subscription cycle due_date product__sku quantity ships",
        ),
        installments=_rows(
            Installment.objects.filter(subscription__storefront=storefront),
            "id subscription payment number cycle due_date status settled_on subtotal total",
        ),
        events=_rows(
            storefront.events.annotate(date=TruncDate("occurred_at", tzinfo=storefront.zone)),
            "id type date subscription order payment data",
        ),
        payments=_rows(
            storefront.payments,
            "id account key status date token currency amount refunded charge order "
            "closed_at needs_staff",
        ),
    )
