"""A subscription that an outside checkout sold: the columns of an import, as JSON."""

from collections import defaultdict

from drf_spectacular.utils import OpenApiExample, extend_schema_serializer
from rest_framework import serializers as s

from orders.models import ContactAddress
from orders.money import plain
from subscriptions.api.checkout_shapes import EXAMPLE_ADDRESS
from subscriptions.api.fields import AccountField, AddressSerializer, Input, MoneyField
from subscriptions.api.shapes import SubscriptionDetailSerializer
from subscriptions.drafts import Map
from subscriptions.importing.formats.perennial import BILL_COLUMNS, SHIP_COLUMNS
from subscriptions.importing.problems import ImportRefusedError
from subscriptions.schedule import Timing

_EXAMPLE = {
    "storefront": "roastery",
    "reference": "WEB-1001",
    "account": "A-1",
    "sku": "BEANS",
    "unit_price": {"amount": "18.50", "currency": "USD"},
    "start_date": "2027-01-31",
    "next_order_date": "2027-02-28",
    "order_every": "1 month",
    "installment_every": "with order",
    "payment_type": "sandbox",
    "payment_token": "ok",
    "ship_to": EXAMPLE_ADDRESS,
}


@extend_schema_serializer(
    examples=[OpenApiExample("Its first month is paid", _EXAMPLE, request_only=True)]
)
class SoldElsewhereSerializer(Input):
    """The fields mean what an import's columns do."""

    storefront = s.CharField(help_text="Its slug.")
    reference = s.CharField(help_text="Yours, and new to the storefront.")
    account = AccountField()
    account_name = s.CharField(required=False)
    email = s.CharField(required=False, help_text="Becomes a manager of the account.")
    locale = s.CharField(required=False)
    sku = s.CharField()
    product_name = s.CharField(required=False)
    term = s.CharField(
        required=False, allow_null=True, help_text="A term's code. It lends only its names."
    )
    quantity = s.IntegerField(required=False)
    unit_price = MoneyField()
    price_phases = s.CharField(required=False, help_text="Such as `3 x 5.00 | 2 x 8.00`.")
    start_date = s.DateField()
    timing = s.ChoiceField([timing.value for timing in Timing], required=False)
    auto_renew = s.BooleanField(required=False)
    minimum_installments = s.IntegerField(required=False)
    allow_skip = s.BooleanField(required=False)
    allow_pause = s.BooleanField(required=False)
    order_every = s.CharField(required=False, help_text="Such as `2 weeks`.")
    order_count = s.IntegerField(required=False, allow_null=True)
    orders_remaining = s.IntegerField(required=False)
    next_order_date = s.DateField(
        required=False, help_text="Without it, the next run serves the first cycle."
    )
    installment_every = s.CharField(required=False, help_text="A period, or `with order`.")
    installment_count = s.IntegerField(required=False, allow_null=True)
    installments_remaining = s.IntegerField(required=False)
    next_installment_date = s.DateField(required=False)
    payment_type = s.CharField(required=False, help_text="Without one, it pays on account.")
    payment_token = s.CharField(required=False, help_text="The gateway's. Never a card number.")
    bundle = s.CharField(required=False, help_text="Those that share one are merged.")
    ship_to = AddressSerializer(required=False, allow_null=True)
    bill_to = AddressSerializer(required=False, allow_null=True)


class AddedSubscriptionSerializer(SubscriptionDetailSerializer):
    warnings = s.ListField(child=s.CharField(), help_text="What will stop its first cycle.")


def as_cells(body: Map) -> dict[str, str]:
    cells: dict[str, str] = {}
    for name, value in body.items():
        if isinstance(value, ContactAddress):
            columns = SHIP_COLUMNS if name == "ship_to" else BILL_COLUMNS
            cells |= {column: getattr(value, field) for field, column in columns.items()}
        elif name == "unit_price":
            cells |= {name: plain(value), "currency": value.currency.code}
        elif value is not None:
            cells[name] = str(value)
    return cells


def as_field_errors(refusal: ImportRefusedError) -> s.ValidationError:
    errors = defaultdict(list)
    for problem in refusal.problems:
        for column in problem.column.split("/"):
            errors[column or "non_field_errors"].append(problem.message)
    return s.ValidationError(dict(errors))
