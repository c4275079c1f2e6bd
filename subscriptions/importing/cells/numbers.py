"""Numbers: what a spelling can mean under each decimal mark, and parsers for plain text."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from orders.fields import DECIMAL_PLACES
from subscriptions.importing.cells.quoting import quoted
from subscriptions.importing.options import DecimalMark
from subscriptions.importing.problems import CellError

MAX_AMOUNT = Decimal(1_000_000_000)

_LONGEST = 60
_PLAIN = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,25})?")
_EXPONENT = re.compile(r"-?[0-9]{1,20}([.,][0-9]{1,20})?[eE][-+]?[0-9]{1,3}")
_WHOLE = re.compile(r"([0-9]{1,15})(?:[.,]00?)?")  # 2.000 could be two thousand.
_FLOAT_DIGITS = 15
_FLOAT_NOISE = Decimal("1e-14")

_ALIKE = str.maketrans("\u00a0\u202f\u2009\u2007\u2019\u02bc\u2212\u2013\u2014", "    ''---")
_SIGN = r"[^0-9 .,'()+-]{1,5}(?:(?<=\w)\.)?"  # The point of kr. is its own; that of $.50 is not.
_SPELLING = re.compile(
    rf"(?P<before>[-+(]? ?(?:{_SIGN} ?){{0,2}}[-+(]? ?)"
    r"(?P<digits>[0-9](?:[0-9 .,']*[0-9])?(?:[.,]--?)?|[.,][0-9]+)"
    rf"(?P<after>[-)]? ?(?:{_SIGN})? ?[-)]?)"
)
_IS_NEGATIVE = {"": False, "+": False, "-": True, "()": True}


def _digits(mark: str, other: str) -> re.Pattern[str]:
    """Groups of three, or as in India. `18.-` is a round amount."""
    return re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<a>[ '{other}])[0-9]{{3}}(?:(?P=a)[0-9]{{3}})*"
        rf"|[1-9][0-9]?(?P<b>[ {other}])(?:[0-9]{{2}}(?P=b))+[0-9]{{3}})"
        rf"(?:[{mark}](?:(?P<fraction>[0-9]+)|--?))?"
    )


_DIGITS = {DecimalMark.POINT: _digits(".", ","), DecimalMark.COMMA: _digits(",", ".")}


@dataclass(frozen=True, slots=True)
class SpeltNumber:
    #: Plain text under each decimal mark that makes sense of it. Empty if it is no number.
    readings: Mapping[str, str]
    #: Whatever stands beside the digits, and should name a currency.
    signs: tuple[str, ...] = ()


def spelt(text: str) -> SpeltNumber:
    return _spelt(text) if len(text) <= _LONGEST else SpeltNumber({})


@lru_cache(maxsize=16384)
def _spelt(text: str) -> SpeltNumber:
    if not (parts := _SPELLING.fullmatch(" ".join(text.translate(_ALIKE).split()))):
        return SpeltNumber({})
    around = f"{parts['before']} {parts['after']}"
    negative = _IS_NEGATIVE.get("".join(re.findall(r"[-+()]", around)))
    if negative is None:
        return SpeltNumber({})
    if parts["before"].endswith(".") and parts["digits"].isdigit():
        return SpeltNumber({})  # Fr.50 is fifty francs, or half of one.
    readings: dict[str, str] = {}
    for mark, pattern in _DIGITS.items():
        if digits := pattern.fullmatch(parts["digits"]):
            units = re.sub("[^0-9]", "", digits["whole"]) or "0"
            fraction = f".{digits['fraction']}" if digits["fraction"] else ""
            readings[mark] = f"{'-' * negative}{units}{fraction}"
    return SpeltNumber(readings, tuple(re.findall(_SIGN, around)))


def number(text: str) -> Decimal:
    if not _PLAIN.fullmatch(text):
        if _EXPONENT.fullmatch(text):
            raise CellError(f"{quoted(text)} may have lost digits. Write it without an exponent.")
        raise CellError(f"{quoted(text)} is not a plain number such as 1250.00.")
    if abs(value := Decimal(text)) > MAX_AMOUNT:
        raise CellError(f"{quoted(text)} is more than {MAX_AMOUNT:,}.")
    if len(text) > _FLOAT_DIGITS:
        meant = round(value, DECIMAL_PLACES)  # A spreadsheet holds 4.1 as 4.0999999999999996.
        if abs(value - meant) <= max(abs(value), Decimal(100)) * _FLOAT_NOISE:
            value = meant
    return value or abs(value)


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
        exact = text
        if len(text) > _FLOAT_DIGITS and "." in text and _PLAIN.fullmatch(text):
            exact = f"{number(text).normalize():f}"
        if not (parts := _WHOLE.fullmatch(exact)) or not least <= int(parts[1]) <= most:
            raise CellError(f"{quoted(text)} is not a whole number from {least} to {most}.")
        return int(parts[1])

    return parse
