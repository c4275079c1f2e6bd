"""The sample answers that the OpenAPI schema shows for the shop's records."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from drf_spectacular.utils import OpenApiExample, extend_schema_serializer

Serializer = TypeVar("Serializer", bound=type)


def example(name: str, value: Mapping[str, object]) -> Callable[[Serializer], Serializer]:
    """Decorates a serializer."""
    return extend_schema_serializer(examples=[OpenApiExample(name, value, response_only=True)])


_TIME = "2027-03-01T12:00:00Z"
_PRICE = {"amount": "8.20", "currency": "USD"}
_NOTHING = {"amount": "0.00", "currency": "USD"}
_ADDRESS = {"name": "Receiving", "address1": "12 Mill St", "city": "Portland", "country": "US"}

ACCOUNT = {
    "id": 1,
    "number": "C-1042",
    "name": "Mill Café",
    "parent": None,
    "group": None,
    "may_pay_on_account": False,
    "tax_exempt": False,
}
STORED_PAYMENT = {
    "id": 1,
    "storefront": "shop",
    "account": 1,
    "payment_type": "stripe",
    "display_name": "Visa 4242",
    "expiry_month": 8,
    "expiry_year": 2030,
    "end_date": None,
    "is_default": True,
    "enabled": True,
    "hard_declined": False,
}
ORDER = {
    "id": 7,
    "number": "100007",
    "storefront": "shop",
    "account": 1,
    "status": "submitted",
    "order_date": "2027-03-01",
    "recurring": True,
    "subtotal": _PRICE,
    "shipping": _NOTHING,
    "tax": _NOTHING,
    "adjustment": _NOTHING,
    "total": _PRICE,
    "ship_to": _ADDRESS,
    "bill_to": _ADDRESS,
    "lines": [
        {
            "id": 9,
            "line_type": "major",
            "parent": None,
            "sku": "BEANS",
            "name": "Espresso beans",
            "quantity": 1,
            "unit_price": _PRICE,
            "subtotal": _PRICE,
            "ships": True,
            "subscription": "7c9e6679-7425-40de-944b-e07fc1f90ae7",
            "cycle": 2,
            "due_date": "2027-03-01",
        }
    ],
    "locale": "en",
    "note": "",
    "tracking": "",
    "updated_at": _TIME,
}
PAYMENT = {
    "id": 5,
    "storefront": "shop",
    "account": 1,
    "order": 7,
    "kind": "charge",
    "charge": None,
    "status": "succeeded",
    "date": "2027-03-01",
    "amount": _PRICE,
    "refunded": _NOTHING,
    "payment_type": "stripe",
    "stored_payment": 1,
    "processor_reference": "pi_123",
    "created_at": _TIME,
    "closed_at": _TIME,
    "updated_at": _TIME,
}
REFUND = PAYMENT | {"id": 6, "kind": "refund", "charge": 5, "processor_reference": "re_123"}
EVENT = {
    "id": 31,
    "type": "order.updated",
    "storefront": "shop",
    "occurred_at": _TIME,
    "recorded_at": _TIME,
    "actor": 2,
    "subscription": None,
    "order": 7,
    "payment": None,
    "data": {"old": {"status": "submitted"}, "new": {"status": "shipped"}},
}
RUN = {
    "id": 12,
    "storefront": "shop",
    "as_of": _TIME,
    "stage": "",
    "status": "finished",
    "started_at": _TIME,
    "finished_at": _TIME,
    "figures": {"cycles": 1, "orders": 1, "charges": 1, "paid": {"USD": "8.20"}},
    "failure": "",
}
