"""What a CloudCraze subscription costs: its own price, and the rows that modify it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import pairwise

from orders.money import smallest_unit
from subscriptions.importing import cells
from subscriptions.importing.formats import cloudcraze_columns as columns
from subscriptions.importing.formats.base import Context
from subscriptions.importing.lists import MAX_ENTRIES
from subscriptions.importing.problems import BadRowError
from subscriptions.importing.reader import Table
from subscriptions.importing.records import Phase, unit_price_of
from subscriptions.importing.rows import Row
from subscriptions.models.conditions import MAX_COUNT
from subscriptions.models.subscriptions import MAX_QUANTITY

count = cells.whole(0, MAX_COUNT)
_quantity = cells.whole(1, MAX_QUANTITY)
_sequence = cells.whole(0, 1_000_000_000)


@dataclass(frozen=True, slots=True)
class Price:
    """What one row says. CloudCraze charges the amount, whatever the unit price is."""

    unit_price: Decimal | None
    quantity: int | None
    amount: Decimal | None

    @classmethod
    def of(cls, row: Row) -> "Price":
        if columns.PRICE not in row and columns.AMOUNT not in row:
            row.note(columns.AMOUNT, f"This or {columns.PRICE} is required.")
        return cls(
            row.read(columns.PRICE, cells.price),
            row.read(columns.QUANTITY, _quantity),
            row.read(columns.AMOUNT, cells.amount),
        )

    def per_unit(self, row: Row, quantity: int, currency: str, whose: str = "The") -> Decimal:
        """The unit price at which `quantity` costs the amount. Problems go to `row`."""
        unit = smallest_unit(currency)

        def costs(price: Decimal, units: int) -> Decimal:
            return (price * units).quantize(unit, ROUND_HALF_UP)

        if self.amount is None:
            amount = costs(self.unit_price or Decimal(0), self.quantity or quantity)
        else:
            amount = costs(self.amount, 1)
        if self.unit_price is not None and costs(self.unit_price, quantity) == amount:
            return self.unit_price
        price = unit_price_of(amount, quantity)
        if costs(price, quantity) != amount:
            row.refuse(
                columns.AMOUNT,
                f"{whose} amount of {amount} is not {quantity} times any unit price. "
                "Correct the amount or the quantity.",
            )
        if self.unit_price is not None:
            row.warn(
                columns.AMOUNT,
                f"{whose} amount is not price times quantity. The unit price follows the amount.",
            )
        return price


@dataclass(frozen=True, slots=True)
class _Modifier:
    line: int
    sequence: int
    count: int
    remaining: int
    auto_renew: bool
    currency: str | None
    price: Price


class Modifiers:
    """All those of one file, read ahead, since they may come after their parents."""

    def __init__(self, table: Table, rows: Iterable[Row], context: Context) -> None:
        self._of: dict[str, list[_Modifier]] = defaultdict(list)
        self._bad_lines: dict[str, int] = {}  # By parent.
        parents = set()
        for row in rows:
            flaws = [error for error in row.errors if error.column in ("", columns.PARENT)]
            if flaws:
                message = f"{flaws[0].message} It may be a modifier, so it cannot be skipped."
                table.refuse(message, row.line)
            if parent := row.cells.get(columns.PARENT):
                try:
                    self._of[parent].append(_modifier(row))
                except BadRowError:
                    self._bad_lines.setdefault(parent, row.line)
            elif columns.ID in row:
                parents.add(row.cells[columns.ID])
        self._orphaned = {*self._of, *self._bad_lines} - parents
        # Skipping such a modifier as an orphan would leave its parent at the wrong price.
        if split := (self._orphaned & context.parents) | (parents & context.missing_parents):
            table.refuse(
                f"The subscription {cells.quoted(min(split))} and its modifier are in different "
                "files. Export them into one."
            )
        context.parents.update(parents)
        context.missing_parents.update(self._orphaned)

    def check(self, row: Row) -> None:
        """Raises `BadRowError` for a modifier's row that is bad, or has no parent."""
        if row.cells[columns.PARENT] in self._orphaned:
            row.note(
                columns.PARENT,
                "No subscription in this file has this Id. Export it with its modifiers.",
            )
        _modifier(row)

    def phases(self, row: Row, quantity: int, currency: str) -> tuple[Phase, ...]:
        """Those of a parent's row, which is refused unless all of them are sound."""
        parent = row.cells.get(columns.ID, "")
        if line := self._bad_lines.get(parent):
            row.refuse(columns.ID, f"Its price depends on the modifier on line {line}. Mend that.")
        modifiers = sorted(
            (m for m in self._of.get(parent, ()) if m.remaining or (m.auto_renew and m.count)),
            key=lambda modifier: modifier.sequence,
        )
        if len(modifiers) > MAX_ENTRIES:
            row.refuse(columns.ID, f"It has more than {MAX_ENTRIES} modifiers.")
        for first, second in pairwise(modifiers):
            if first.sequence == second.sequence:
                row.refuse(
                    columns.SEQUENCE,
                    f"Its modifiers on lines {first.line} and {second.line} have the same "
                    "sequence. Number them in the order in which they apply.",
                )
        for modifier in modifiers:
            if modifier.currency not in (None, currency):
                row.refuse(
                    columns.CURRENCY, f"Its modifier on line {modifier.line} is not in {currency}."
                )
        return tuple(
            Phase(
                m.count,
                m.remaining,
                m.price.per_unit(row, quantity, currency, "A modifier's"),
                m.auto_renew,
            )
            for m in modifiers
        )


def full_count(row: Row, column: str, remaining: int, *, needed: bool) -> int:
    """A term's whole count. Unless it is `needed`, what remains can stand in for it."""
    whole = row.read(column, count)
    if needed and column not in row:
        row.note(column, "This is required to renew it, or to weigh deliveries against payments.")
    elif needed and whole is not None and whole < remaining:
        row.note(column, f"This is less than the {remaining} that remain. Correct one of them.")
    return max(whole or 0, remaining)


def _modifier(row: Row) -> _Modifier:
    side = columns.INSTALLMENTS
    remaining = row.read(side.remaining, count, 0)
    auto_renew = row.read(columns.AUTO_RENEW, cells.yes_no, False)
    modifier = _Modifier(
        row.line,
        row.read(columns.SEQUENCE, _sequence, -1),  # Salesforce sorts a blank first.
        full_count(row, side.count, remaining, needed=auto_renew),
        remaining,
        auto_renew,
        row.read(columns.CURRENCY, cells.currency),
        Price.of(row),
    )
    row.check()
    return modifier
