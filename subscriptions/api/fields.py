"""What many routes' bodies share."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from moneyed import CURRENCIES
from rest_framework import serializers

from orders.fields import DECIMAL_PLACES, MAX_DIGITS
from orders.models import ContactAddress
from orders.money import Money, money_json
from subscriptions.api.limits import MAX_NUMBER
from subscriptions.drafts import Map

_AMOUNT = rf"^-?[0-9]{{1,{MAX_DIGITS - DECIMAL_PLACES}}}(\.[0-9]{{1,{DECIMAL_PLACES}}})?$"
#: What `address_map` shows besides an address's own fields.
_DERIVED = {"id", "state_code", "country_name", "lines"}


class Input(serializers.Serializer[Any]):
    """Refuses a field that it does not know: a misspelt `amount` must not refund everything."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = {name for name, field in self.fields.items() if not field.read_only}
            if unknown := [name for name in data if name not in known]:
                errors = {name: ["There is no such field to set."] for name in unknown}
                raise serializers.ValidationError(errors, "unknown_field")
        return super().to_internal_value(data)


class IdField(serializers.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=MAX_NUMBER, **options)


@extend_schema_field(
    {
        "description": "Its number as text, or its id as an integer.",
        "oneOf": [{"type": "string", "minLength": 1}, {"type": "integer", "minimum": 1}],
    }
)
class AccountField(serializers.Field[Map, Any, Any, Any]):
    """Gives the lookup that finds it."""

    def to_internal_value(self, data: object) -> Map:
        if type(data) not in (str, int):
            raise serializers.ValidationError("Give the account's number as text, or its id.")
        return {"number" if isinstance(data, str) else "pk": data}


@extend_schema_field(
    {
        "type": "object",
        "required": ["amount", "currency"],
        "additionalProperties": False,
        "properties": {
            "amount": {"type": "string", "pattern": _AMOUNT, "example": "8.20"},
            "currency": {"type": "string", "pattern": "^[A-Z]{3}$", "example": "USD"},
        },
    },
    component_name="Money",
)
class MoneyField(serializers.Field[Money, Any, dict[str, str], Any]):
    def to_representation(self, value: Money) -> dict[str, str]:
        return money_json(value)

    def to_internal_value(self, data: Any) -> Money:
        if not isinstance(data, dict) or data.keys() != {"amount", "currency"}:
            raise serializers.ValidationError('Give {"amount": "8.20", "currency": "USD"}.')
        amount, currency = data["amount"], data["currency"]
        if not (isinstance(amount, str) and re.fullmatch(_AMOUNT, amount)):
            message = f'Give text such as "8.20", with {DECIMAL_PLACES} decimal places at most.'
            raise serializers.ValidationError({"amount": [message]})
        if not (isinstance(currency, str) and currency in CURRENCIES):
            raise serializers.ValidationError({"currency": ["Give a code such as USD or EUR."]})
        return Money(Decimal(amount), currency)


class AddressSerializer(Input, serializers.ModelSerializer[ContactAddress]):
    """An address. To receive goods it needs `address1`, `city` and `country`."""

    class Meta:
        model = ContactAddress
        exclude = ("id",)

    def to_internal_value(self, data: Any) -> ContactAddress:
        """Unsaved, as the services take it."""
        if isinstance(data, Mapping) and data.keys() >= _DERIVED:  # Sent back as it was read.
            data = {name: value for name, value in data.items() if name not in _DERIVED}
        return ContactAddress(**super().to_internal_value(data))
