"""Deciding each column's date order or decimal mark, before any row is read.

A column answers for itself. Its neighbours may have been pasted in from elsewhere, so they only
suggest an option. The one exception is a file that is plain throughout: see `_reads_plainly`.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from operator import itemgetter

from orders.money import smallest_unit
from subscriptions.importing import lists
from subscriptions.importing.cells import dates, numbers, quoted
from subscriptions.importing.options import DateOrder, DecimalMark, Options
from subscriptions.importing.problems import ImportRefusedError, Problem
from subscriptions.importing.reader import Table
from subscriptions.importing.rows import Typed
from subscriptions.importing.styles import ColumnKinds, Styles, currency_of
from subscriptions.importing.votes import Votes, Witness

_THOUSANDTH = Decimal("0.001")


@dataclass(frozen=True, slots=True)
class _Question:
    flag: str
    wording: str
    styles: tuple[str, ...]
    #: The styles that the option can name, as a message describes them.
    answers: Mapping[str, str]


_DATE_ORDER = _Question(
    "--date-order",
    "Does {} start with the day or the month?",
    dates.ORDERS,
    {DateOrder.DMY: "the day first", DateOrder.MDY: "the month first"},
)
_DECIMAL_MARK = _Question(
    "--decimal-mark",
    "Does {} have decimals or thousands?",
    tuple(DecimalMark),
    {DecimalMark.POINT: "a decimal point", DecimalMark.COMMA: "a decimal comma"},
)


def survey(
    table: Table, kinds: ColumnKinds, options: Options, currency: str, *, exported: bool = False
) -> Styles:
    """Raises `ImportRefusedError`. `exported`: the header is that of Perennial's own export."""
    found = _Survey(table, kinds, currency, exported)
    styles = found.decide(_DATE_ORDER, options.date_order)
    styles |= found.decide(_DECIMAL_MARK, options.decimal_mark)
    if found.errors:
        raise ImportRefusedError(*found.errors)
    return Styles(kinds, styles, currency, found.warnings)


class _Survey:
    def __init__(self, table: Table, kinds: ColumnKinds, currency: str, exported: bool) -> None:
        self.table, self.kinds, self.exported = table, kinds, exported
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self.orders: dict[str, Votes] = defaultdict(Votes)
        self.marks: dict[str, Votes] = defaultdict(Votes)
        self.plain = table.is_comma_separated
        #: The columns with a cell such as 1.250 that would be an odd way to write its amount,
        #: and those with one that has more places than its currency.
        self.odd: set[str] = set()
        self.fine: set[str] = set()
        wanted = {*kinds.dates, *kinds.amounts, *kinds.counts, *kinds.phases, kinds.currency}
        texts = table.column_texts([column for column in table.columns if column in wanted])
        for line, cells in groupby(texts, itemgetter(0)):
            row = {column: text for _, column, text in cells if not isinstance(text, Typed)}
            self._count(line, row, currency_of(row.pop(kinds.currency, ""), currency))

    def decide(self, question: _Question, option: str | None) -> dict[str, str]:
        columns = self.orders if question is _DATE_ORDER else self.marks
        decided, doubts = {}, []
        for column, votes in columns.items():
            possible = votes.possible(question.styles)
            if pair := votes.contradiction(question.answers):
                self._refuse_mixed(question, *pair)
            elif column in self.kinds.phases and not votes.doubt(possible):
                decided[column] = possible[0]  # A spreadsheet leaves the prices in a text alone.
            elif option and (witness := votes.against(option)):
                self._refuse(
                    witness,
                    f"{quoted(witness.text)} cannot have {question.answers[option]}, as "
                    f"{question.flag} {option} says. Correct the cell or the option.",
                )
            elif option or not (witness := votes.doubt(possible)):
                decided[column] = option or possible[0]
            elif question is _DECIMAL_MARK and self._reads_plainly(witness):
                decided[column] = DecimalMark.POINT
                self._warn_of_places(witness)
            else:
                doubts.append(witness)
        if doubts:
            self._ask(question, doubts, columns)
        return decided

    def _count(self, line: int, row: Mapping[str, str], currency: str | None) -> None:
        for column, text in row.items():
            if column in self.kinds.dates:
                readings = dates.readings(text)
                self.orders[column].add(line, column, text, readings)
                if readings and not readings.get(dates.YEAR_FIRST, " ").startswith(text[:10]):
                    self.plain = False
            else:
                for part in lists.prices(text) if column in self.kinds.phases else (text,):
                    self._count_number(line, column, part, currency)

    def _count_number(self, line: int, column: str, text: str, currency: str | None) -> None:
        readings = numbers.spelt(text).readings
        self.marks[column].add(line, column, text, readings)
        if readings and readings.get(DecimalMark.POINT) != text:
            self.plain = False
        if len(set(readings.values())) > 1:
            unit = smallest_unit(currency) if currency else 1
            if "," in text or column in self.kinds.counts:
                self.odd.add(column)
            elif unit > _THOUSANDTH and not self.exported:
                (self.odd if unit == 1 or text.endswith("0") else self.fine).add(column)

    def _reads_plainly(self, witness: Witness) -> bool:
        """Whether 1.125 is what it seems: the file is written just as Perennial writes its own.

        Perennial would not write 1.250 for dollars, and 1.475 yen are more likely 1,475.
        """
        if self.exported:
            unopposed = not any(votes.against(DecimalMark.POINT) for votes in self.marks.values())
            return unopposed and witness.column not in self.odd
        return self.plain and witness.column not in self.odd

    def _warn_of_places(self, witness: Witness) -> None:
        if witness.column in self.fine:
            message = (
                f"{quoted(witness.text)} is read as a price with three decimal places. "
                "If the point separates thousands, use --decimal-mark comma."
            )
            self.warnings.append(Problem(self.table.name, message, witness.line, witness.column))

    def _refuse_mixed(self, question: _Question, first: Witness, second: Witness) -> None:
        has, other = (
            next(answer for style, answer in question.answers.items() if style in witness.readings)
            for witness in (first, second)
        )
        message = f"{first} has {has}, but {second} has {other}. Write the whole column one way."
        self._refuse(second, message)

    def _ask(self, question: _Question, doubts: list[Witness], all_: Mapping[str, Votes]) -> None:
        first, *others = doubts
        flags = " or ".join(f"{question.flag} {style}" for style in question.answers)
        sentences = [question.wording.format(quoted(first.text))]
        if question is _DATE_ORDER and dates.YEAR_FIRST in first.readings:
            sentences.append("If it starts with the year, write that with four digits.")
        sentences.append(f"Nothing in its column settles it. Say which with {flags}.")
        if others:
            sentences.append(f"The same goes for {', '.join(w.column for w in others)}.")
        self._refuse(first, " ".join((*sentences, *_hints(question, all_))))

    def _refuse(self, witness: Witness, message: str) -> None:
        self.errors.append(Problem(self.table.name, message, witness.line, witness.column))


def _hints(question: _Question, columns: Mapping[str, Votes]) -> Iterator[str]:
    """What the other columns have, for each style the first that shows it."""
    for style, answer in question.answers.items():
        for column, votes in columns.items():
            if votes.possible(question.styles) == [style]:
                yield f"The column {column} has {answer}."
                break
