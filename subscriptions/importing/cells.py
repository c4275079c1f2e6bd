"""From a cell's text to a value. Each parser gives a value or raises `CellError`."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from decimal import Decimal
from typing import TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from moneyed import CURRENCIES

from orders.fields import COUNTRIES, DECIMAL_PLACES
from payments.card_numbers import is_card_number
from subscriptions.importing.options import DateOrder
from subscriptions.importing.problems import CellError
from subscriptions.models.conditions import MAX_FREQUENCY
from subscriptions.schedule import Unit

MAX_AMOUNT = Decimal(1_000_000_000)
MAX_EMAIL_LENGTH = 150  # It becomes a username.
MAX_TOKEN_LENGTH = 255
YEARS = range(1900, 2500)

_Value = TypeVar("_Value")

_NUMBER = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,20})?")
_WHOLE = re.compile(r"[0-9]{1,15}")
_ISO_DATE = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_LOCAL_DATE = re.compile(r"([0-9]{1,2})[./-]([0-9]{1,2})[./-]([0-9]{4})")
_MOMENT = re.compile(r"([0-9./-]+)[ T]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?Z?")
_PERIOD = re.compile(r"(?:([0-9]{1,9}) *)?(day|week|month|year)s?")
_NAMED_PERIODS = {
    "daily": (1, Unit.DAY),
    "weekly": (1, Unit.WEEK),
    "fortnightly": (2, Unit.WEEK),
    "monthly": (1, Unit.MONTH),
    "quarterly": (3, Unit.MONTH),
    "yearly": (1, Unit.YEAR),
    "annually": (1, Unit.YEAR),
}
_YES_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_QUOTED_LENGTH = 40


@dataclass(frozen=True, slots=True)
class Dates:
    """How one file spells its dates."""

    order: DateOrder | None = None

    def day(self, text: str) -> date:
        if iso := _ISO_DATE.fullmatch(text):
            year, month, day = map(int, iso.groups())
        elif not (local := _LOCAL_DATE.fullmatch(text)):
            raise CellError(f"{quoted(text)} is not a date such as 2027-01-31.")
        elif self.order is DateOrder.DMY:
            day, month, year = map(int, local.groups())
        elif self.order is DateOrder.MDY:
            month, day, year = map(int, local.groups())
        else:
            raise CellError(
                f"Does {quoted(text)} start with the day or the month? "
                "Say which with --date-order dmy or --date-order mdy."
            )
        if year not in YEARS:
            raise CellError(f"{quoted(text)} is not in the years {YEARS[0]} to {YEARS[-1]}.")
        try:
            return date(year, month, day)
        except ValueError:
            raise CellError(f"{quoted(text)} is not a day of the calendar.") from None

    def moment(self, text: str) -> datetime | date:
        """A time in UTC, or a bare date."""
        if not (parts := _MOMENT.fullmatch(text)):
            return self.day(text)
        day = self.day(parts[1])
        try:
            return datetime.combine(
                day, time(int(parts[2]), int(parts[3]), int(parts[4] or 0)), UTC
            )
        except ValueError:
            raise CellError(f"{quoted(text)} has no valid time of day.") from None


def quoted(text: str) -> str:
    """A cell's text, fit for a message: short, on one line, and never a card number."""
    if is_card_number(text):
        return "A value that looks like a card number"
    shown = "".join(c if c.isprintable() else " " for c in text[:_QUOTED_LENGTH])
    return f"“{shown}…”" if len(text) > _QUOTED_LENGTH else f"“{shown}”"


def number(text: str) -> Decimal:
    if not _NUMBER.fullmatch(text):
        raise CellError(
            f"{quoted(text)} is not a plain number such as 1250.00: "
            "use a decimal point, and no currency sign or thousands separator."
        )
    if abs(value := Decimal(text)) > MAX_AMOUNT:
        raise CellError(f"{quoted(text)} is more than {MAX_AMOUNT:,}.")
    return value


def amount(text: str) -> Decimal:
    if (value := number(text)) < 0:
        raise CellError(f"{quoted(text)} cannot be negative.")
    return value


def price(text: str) -> Decimal:
    if (value := amount(text)) != round(value, DECIMAL_PLACES):
        raise CellError(f"{quoted(text)} has more than {DECIMAL_PLACES} decimal places.")
    return value


def whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not _WHOLE.fullmatch(text) or not least <= int(text) <= most:
            raise CellError(f"{quoted(text)} is not a whole number from {least} to {most}.")
        return int(text)

    return parse


def one_of(choices: Mapping[str, _Value]) -> Callable[[str], _Value]:
    def parse(text: str) -> _Value:
        if text.lower() not in choices:
            raise CellError(f"{quoted(text)} is not one of: {', '.join(choices)}.")
        return choices[text.lower()]

    return parse


def yes_no(text: str) -> bool:
    if text.lower() not in _YES_NO:
        raise CellError(f"{quoted(text)} is neither yes nor no.")
    return _YES_NO[text.lower()]


def spell_yes_no(value: bool) -> str:
    return "yes" if value else "no"


def spell_period(value: tuple[int, str] | None) -> str:
    return f"{value[0]} {value[1]}{'s' if value[0] > 1 else ''}" if value else ""


def period(text: str) -> tuple[int, Unit]:
    if text.lower() in _NAMED_PERIODS:
        return _NAMED_PERIODS[text.lower()]
    if not (parts := _PERIOD.fullmatch(text.lower())):
        raise CellError(f"{quoted(text)} is not a period such as 2 weeks, 1 month or monthly.")
    return whole(1, MAX_FREQUENCY)(parts[1] or "1"), Unit(parts[2])


def currency(text: str) -> str:
    if text.upper() not in CURRENCIES:
        raise CellError(f"{quoted(text)} is not a currency code such as USD or EUR.")
    return text.upper()


def country(text: str) -> str:
    if text.upper() not in COUNTRIES:
        raise CellError(f"{quoted(text)} is not a country code such as US or DE.")
    return text.upper()


def email(text: str) -> str:
    try:
        validate_email(text)
    except ValidationError:
        raise CellError(f"{quoted(text)} is not an email address.") from None
    if len(text.lower()) > MAX_EMAIL_LENGTH:
        raise CellError(f"{quoted(text)} is longer than {MAX_EMAIL_LENGTH} characters.")
    return text.lower()


def token(text: str) -> str:
    if any(map(is_card_number, (text, *re.split("[/:|]", text)))):
        raise CellError(
            "This looks like a card number. Only a payment provider's token can be stored."
        )
    if len(text) > MAX_TOKEN_LENGTH:
        raise CellError(f"This is longer than {MAX_TOKEN_LENGTH} characters.")
    return text
