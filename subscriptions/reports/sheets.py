"""Writing rows as CSV that a spreadsheet opens safely."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from uuid import UUID

from orders.money import Money, plain
from subscriptions.importing.cells import spell_yes_no
from subscriptions.importing.formulas import neutralise

Cell = str | int | bool | date | UUID | Decimal | Money | None


@dataclass(frozen=True, slots=True)
class Sheet:
    """A header, and rows that are fetched as they are read, once."""

    columns: Sequence[str]
    rows: Iterable[Sequence[Cell]]

    def masked(self, column: str, mask: str) -> "Sheet":
        """With `mask` in place of whatever is in that column, if it has one."""
        if column not in self.columns:
            return self
        at = self.columns.index(column)
        rows = ([*row[:at], row[at] and mask, *row[at + 1 :]] for row in self.rows)
        return Sheet(self.columns, rows)

    def csv_lines(self) -> Iterator[str]:
        """For a file, or a `StreamingHttpResponse`."""
        writer = csv.writer(_Echo())
        yield writer.writerow(self.columns)
        for row in self.rows:
            yield writer.writerow(map(_spell, row))


class _Echo:
    def write(self, line: str) -> str:
        # Told to end lines with "\n", the csv module would leave a "\r" in a cell unquoted.
        return line.removesuffix("\r\n") + "\n"


def _spell(cell: Cell) -> str:
    match cell:
        case None:
            return ""
        case str():
            return neutralise(cell)
        case bool():
            return spell_yes_no(cell)
        case Money():
            return plain(cell)
        case _:
            return str(cell)
