"""Bringing a file's own spelling of dates, numbers and blanks to ISO, plain text and nothing."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial

from subscriptions.importing import cells, lists
from subscriptions.importing.cells import dates, numbers, quoted
from subscriptions.importing.cells.currencies import is_sign_of
from subscriptions.importing.problems import CellError, Problem
from subscriptions.importing.rows import Labelled, Row, Typed

_NULLS = frozenset({"NULL", r"\N"})  # Null is also a surname, so here the case counts.
_BLANKS = frozenset({"n/a", "n.a.", "null", "(null)", "(blank)", "k.a."})
_DASHES = frozenset({"-", "--", "\u2013", "\u2014"})
_ANY_BLANK = _BLANKS | _DASHES
_MAYBE_ZERO = _DASHES | {"none"}
_MAYBE_BLANK = _BLANKS | _MAYBE_ZERO | {"na", r"\n"}


@dataclass(frozen=True, slots=True)
class ColumnKinds:
    """What a file's columns hold, as `Format` describes. Any other holds free text."""

    dates: Collection[str] = ()
    amounts: Collection[str] = ()
    counts: Collection[str] = ()
    phases: Collection[str] = ()
    keywords: Collection[str] = ()
    required: Collection[str] = ()
    currency: str = "currency"


@dataclass(frozen=True, slots=True)
class Styles:
    """How one file spells its values."""

    kinds: ColumnKinds
    by_column: Mapping[str, str]  # A date order or a decimal mark.
    default_currency: str
    warnings: list[Problem]

    def apply(self, row: Row) -> Row:
        for column in [c for c, text in row.cells.items() if text.lower() in _MAYBE_BLANK]:
            if self._is_blank(column, row.cells[column]):
                del row.cells[column]
        row.respell = self._respell
        return row

    def _is_blank(self, column: str, text: str) -> bool:
        kinds = self.kinds
        if column in kinds.dates or column in kinds.phases:
            return True
        if column in kinds.amounts or column in kinds.counts:
            return text.lower() not in _MAYBE_ZERO or column in kinds.keywords
        if column in kinds.keywords and text.lower() in _ANY_BLANK:
            return True
        return text in _NULLS and column not in kinds.required

    def _respell(self, row: Row, column: str) -> str:
        """Text that cannot be read is left as it is, for the parser to say why."""
        text, style = row.cells[column], self.by_column.get(column)
        if isinstance(text, Labelled) and column in self.kinds.amounts:
            self._check_sign(row, text.sign, f"{text} {text.sign}")
        if style is None or isinstance(text, Typed):
            return text
        if column in self.kinds.dates:
            return dates.readings(text).get(style, text)
        if text.lower() in _MAYBE_ZERO:
            raise CellError(f"{quoted(text)} can mean zero or blank. Write 0, or clear the cell.")
        if column in self.kinds.counts:
            spelt = numbers.spelt(text)
            if spelt.signs or not (plain := spelt.readings.get(style)):
                return text
            return plain.rstrip("0").rstrip(".") if "." in plain else plain
        if column in self.kinds.phases:
            return lists.respell_prices(text, partial(self._amount, row, style))
        return self._amount(row, style, text)

    def _amount(self, row: Row, mark: str, text: str) -> str:
        spelt = numbers.spelt(text)
        if mark not in spelt.readings:
            return text
        for sign in spelt.signs:
            self._check_sign(row, sign, text)
        return spelt.readings[mark]

    def _check_sign(self, row: Row, sign: str, shown: str) -> None:
        stated = row.cells.get(self.kinds.currency, "")
        currency = currency_of(stated, self.default_currency)
        if currency and not is_sign_of(sign, currency):
            raise CellError(
                f"{quoted(shown)} is not an amount in {currency}, the "
                f"{'row' if stated else 'storefront'}'s currency. Correct it, or give its "
                f"currency's code in the column {self.kinds.currency}."
            )


def currency_of(text: str, default: str) -> str | None:
    """None for a bad cell, which is reported when its row is read."""
    if not text or text.lower() in _MAYBE_BLANK:
        return default
    try:
        return cells.currency(text)
    except CellError:
        return None
