"""What a quote and a checkout take, and what they answer."""

from django.core.validators import URLValidator
from django.db import models
from drf_spectacular.utils import OpenApiExample, extend_schema_serializer
from rest_framework import serializers as s

from subscriptions.api import shapes
from subscriptions.api.fields import AccountField, AddressSerializer, IdField, Input, MoneyField
from subscriptions.drafts import Map
from subscriptions.models.subscriptions import MAX_QUANTITY
from subscriptions.services.quotes import MAX_LINES

MAX_CONSENT = 200_000

EXAMPLE_ADDRESS = {
    "name": "Receiving",
    "address1": "12 Mill St",
    "city": "Portland",
    "country": "US",
}
_CART = {
    "storefront": "roastery",
    "account": "A-1",
    "lines": [{"sku": "BEANS", "term": "monthly", "quantity": 2}],
    "ship_to": EXAMPLE_ADDRESS,
}


class CheckoutStatus(models.TextChoices):
    COMPLETED = "completed", "The order is placed."
    PROCESSING = "processing", "The payment is open. Do not send the cart again."
    AWAITING_SHOPPER = "awaiting_shopper", "Send the shopper to `action_url`."
    FAILED = "failed", "Nothing was charged, and nothing will be."


def return_url_field() -> s.CharField:
    return s.CharField(
        max_length=500,
        default="",
        allow_blank=True,
        validators=[URLValidator(["http", "https"])],
        help_text="To pay in person: where the gateway's page sends the shopper afterwards.",
    )


class LineSerializer(Input):
    sku = s.CharField(max_length=100)
    term = s.CharField(
        max_length=100, allow_null=True, default=None, help_text="Its code. Null buys once."
    )
    quantity = s.IntegerField(min_value=1, max_value=MAX_QUANTITY, default=1)
    start_date = s.DateField(allow_null=True, default=None, help_text="To start later.")


@extend_schema_serializer(examples=[OpenApiExample("A monthly delivery", _CART, request_only=True)])
class CartSerializer(Input):
    storefront = s.CharField(max_length=50, help_text="Its slug.")
    account = AccountField(required=False)
    currency = s.CharField(max_length=3, required=False, help_text="By default, the storefront's.")
    lines = s.ListField(child=LineSerializer(), min_length=1, max_length=MAX_LINES)
    ship_to = AddressSerializer(required=False)
    bill_to = AddressSerializer(required=False, help_text="By default, `ship_to`.")
    stored_payment = IdField(required=False, allow_null=True, help_text="Null pays on account.")


@extend_schema_serializer(
    examples=[
        OpenApiExample("A monthly delivery", _CART | {"stored_payment": 5001}, request_only=True)
    ]
)
class PurchaseSerializer(CartSerializer):
    account = AccountField()
    ship_to = AddressSerializer()
    stored_payment = IdField(allow_null=True, help_text="Null pays on account.")
    expected_total = MoneyField(
        required=False, help_text="The quote's `total`. If it has changed, nothing is bought."
    )
    consent = s.CharField(
        max_length=MAX_CONSENT,
        default="",
        allow_blank=True,
        trim_whitespace=False,
        help_text="The words that the shopper agreed to. They are recorded with the order.",
    )
    return_url = return_url_field()


class QuotedLineSerializer(shapes.AmountsSerializer):
    sku = s.CharField()
    term = s.CharField(allow_null=True)
    quantity = s.IntegerField()
    unit_price = MoneyField(help_text="At this checkout.")
    ships = s.BooleanField(help_text="Whether it ships with this order.")
    trial_end = s.DateField(allow_null=True)


class QuoteSerializer(shapes.AmountsSerializer):
    lines = QuotedLineSerializer(many=True)
    due_now = MoneyField(help_text="The total, less what is invoiced separately.")
    agreement = s.CharField(
        allow_null=True,
        help_text="Every delivery, payment and renewal in plain words. Null without `ship_to`.",
    )


class CheckoutSerializer(s.Serializer[Map]):
    id = s.IntegerField(help_text="The same as its order's.")
    status = s.ChoiceField(CheckoutStatus.choices)
    action_url = s.CharField(allow_null=True, help_text="The gateway's page, if it is awaited.")
    order = s.IntegerField()
    order_details = shapes.OrderSummarySerializer()
    payment = s.IntegerField(allow_null=True, help_text="Null if nothing was due.")
    payment_details = shapes.PaymentSummarySerializer(allow_null=True)
    subscriptions = shapes.SubscriptionSerializer(many=True)
