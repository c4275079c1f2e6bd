"""What can be sent to change a subscription."""

from drf_spectacular.utils import OpenApiExample, extend_schema_serializer
from rest_framework import serializers as s

from subscriptions.api.checkout_shapes import return_url_field
from subscriptions.api.fields import AddressSerializer, IdField, Input, MoneyField
from subscriptions.models.subscriptions import MAX_QUANTITY
from subscriptions.services.changes import When
from subscriptions.services.changes.cancelling import MAX_REASON


def _example(name: str, **body: object) -> list[OpenApiExample]:
    return [OpenApiExample(name, body, request_only=True)]


class OverrideSerializer(Input):
    override = s.BooleanField(
        default=False,
        help_text="For staff: set aside the minimum, and a term's ban on skipping or pausing.",
    )


@extend_schema_serializer(examples=_example("Three at a time", quantity=3))
class SubscriptionUpdateSerializer(OverrideSerializer):
    quantity = s.IntegerField(min_value=1, max_value=MAX_QUANTITY, required=False)
    auto_renew = s.BooleanField(required=False)
    ship_to = AddressSerializer(required=False, help_text="Replaces the whole address.")
    bill_to = AddressSerializer(required=False, help_text="Replaces the whole address.")
    stored_payment = IdField(required=False, allow_null=True, help_text="Null pays on account.")


@extend_schema_serializer(examples=_example("Moving away", when="period_end", reason="Moving"))
class CancelSerializer(OverrideSerializer):
    when = s.ChoiceField([when.value for when in When], default=When.PERIOD_END.value)
    reason = s.CharField(max_length=MAX_REASON, allow_blank=True, default="")


@extend_schema_serializer(examples=_example("Until June", until="2027-06-01"))
class PauseSerializer(OverrideSerializer):
    until = s.DateField(allow_null=True, default=None, help_text="The day on which it resumes.")


@extend_schema_serializer(examples=_example("April's", date="2027-04-01"))
class DeliverySerializer(Input):
    date = s.DateField(help_text="The delivery's date, so that asking twice does it once.")


class SkipSerializer(DeliverySerializer, OverrideSerializer):
    pass


@extend_schema_serializer(examples=_example("On the tenth", date="2027-04-10"))
class RescheduleSerializer(OverrideSerializer):
    date = s.DateField(help_text="The new date: from tomorrow, and within a year.")


class RetrySerializer(Input):
    return_url = return_url_field()


@extend_schema_serializer(examples=_example("To another product", sku="TEA"))
class SwapSerializer(OverrideSerializer):
    sku = s.CharField(max_length=100, required=False, help_text="By default, its own product.")
    term = s.CharField(
        max_length=100,
        allow_null=True,
        default=None,
        help_text="A term's code. Null keeps the same schedules.",
    )
    price = MoneyField(required=False, help_text="For staff: the unit price, in place of a term.")
