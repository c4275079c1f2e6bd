"""Model fields for currencies, countries and amounts."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar

from babel import Locale
from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _
from djmoney.models.fields import MoneyField, MoneyFieldProxy
from moneyed import CURRENCIES

from orders.money import Money, money_of

# SQLite keeps 15 significant digits of a decimal, so no more are promised anywhere.
MAX_DIGITS = 15
DECIMAL_PLACES = 4
AMOUNT_LIMIT = 10 ** (MAX_DIGITS - DECIMAL_PLACES)

_NOT_COUNTRIES = {"EU", "EZ", "QO", "UN", "XA", "XB", "ZZ"}
COUNTRIES = frozenset(filter(str.isalpha, map(str, Locale("en").territories))) - _NOT_COUNTRIES


def validate_currency(code: str) -> None:
    if code not in CURRENCIES:
        raise ValidationError(
            _("“%(code)s” is not a currency code such as USD or EUR."), params={"code": code}
        )


def validate_country(code: str) -> None:
    if code not in COUNTRIES:
        raise ValidationError(
            _("“%(code)s” is not a country code such as US or DE."), params={"code": code}
        )


def currency_field() -> "models.CharField[str, str]":
    """The one currency of a row. Declare it above the row's amounts."""
    return models.CharField(max_length=3, validators=[validate_currency])


def price_field(**options: Any) -> "models.DecimalField[Any, Any]":
    """A bare number, for rows whose currency is not their own."""
    return models.DecimalField(max_digits=MAX_DIGITS, decimal_places=DECIMAL_PLACES, **options)


class _RowCurrencyProxy(MoneyFieldProxy):
    """Refuses a foreign currency, where django-money would relabel the row's other amounts."""

    def __get__(self, row: models.Model | None, owner: object = None) -> Any:
        if row is None:
            return self
        value = row.__dict__[self.field.name]
        return money_of(value, row.__dict__["currency"]) if type(value) is Decimal else value

    def __set__(self, row: models.Model, value: Any) -> None:
        if value is None or type(value) is Decimal:
            row.__dict__[self.field.name] = value
        elif not isinstance(value, Money):
            super().__set__(row, value)  # type: ignore[no-untyped-call]
        elif (currency := row.__dict__.get("currency")) and currency != value.currency.code:
            raise ValueError(f"{self.field.name} is in {value.currency.code}, not {currency}.")
        else:
            row.__dict__["currency"], row.__dict__[self.field.name] = value.currency.code, value


class _AmountField(MoneyField):
    def __init__(self, *args: Any, **options: Any) -> None:
        options.update(
            max_digits=MAX_DIGITS,
            decimal_places=DECIMAL_PLACES,
            currency_field_name="currency",
            currency_choices=(),  # For a column per amount, which is never made.
            money_descriptor_class=_RowCurrencyProxy,
        )
        super().__init__(*args, **options)  # type: ignore[no-untyped-call]

    def deconstruct(self) -> Any:
        name, _path, args, options = models.Field.deconstruct(self)
        return name, "orders.fields.AmountField", args, options

    def formfield(self, *args: Any, **options: Any) -> forms.Field | None:
        """A plain number in the user's own spelling: the row's currency is a field of its own."""
        return models.DecimalField.formfield(self, *args, **{"localize": True, **options})

    def value_from_object(self, obj: models.Model) -> Decimal | None:
        money = getattr(obj, self.attname)
        return None if money is None else Decimal(money.amount)


if TYPE_CHECKING:
    _Set = TypeVar("_Set", contravariant=True)
    _Get = TypeVar("_Get", covariant=True)

    class AmountField(models.Field[_Set, _Get]):
        """`Money` in the currency of its row."""

        _pyi_private_set_type: Money | Decimal
        _pyi_private_get_type: Money

else:
    AmountField = _AmountField
