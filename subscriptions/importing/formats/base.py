"""What a format is given, and what it must do."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import ClassVar

from orders.models import ContactAddress, Storefront
from subscriptions.importing import cells
from subscriptions.importing.options import Options
from subscriptions.importing.problems import Problem
from subscriptions.importing.reader import Table
from subscriptions.importing.records import SubscriptionRecord
from subscriptions.importing.rows import Row
from subscriptions.importing.styles import ColumnKinds
from subscriptions.importing.survey import survey
from subscriptions.schedule import Calendar

#: The fields of an address, and how long each may be.
ADDRESS_FIELDS = {
    each.name: each.max_length for each in ContactAddress._meta.fields if not each.primary_key
}


@dataclass(frozen=True, slots=True)
class Context:
    storefront: Storefront
    today: date
    calendar: Calendar
    options: Options
    #: Where rows refer to each other: the ids that the files so far hold, and those that they lack.
    parents: set[str] = field(default_factory=set)
    missing_parents: set[str] = field(default_factory=set)


class Format(ABC):
    """Reads the rows of one table. It runs no queries."""

    #: Columns that only this format has.
    telltale_columns: ClassVar[frozenset[str]] = frozenset()
    required_columns: ClassVar[tuple[str, ...]]
    #: Any other column gets a warning.
    known_columns: ClassVar[Collection[str]]
    #: Their style is decided from the whole column, and their parsers get ISO or plain text.
    date_columns: ClassVar[Collection[str]] = ()
    number_columns: ClassVar[Collection[str]] = ()  # Money.
    count_columns: ClassVar[Collection[str]] = ()
    phase_columns: ClassVar[Collection[str]] = ()
    #: Where `N/A` and `-` can only mean a blank. In a number, a dash may otherwise be a zero.
    keyword_columns: ClassVar[Collection[str]] = ()
    #: A currency sign in an amount must agree with this column, or else with the storefront.
    currency_column: ClassVar[str] = "currency"
    #: It chooses no rows, so more than one value in it gets a warning.
    storefront_column: ClassVar[str] = "storefront"
    #: The columns that messages name.
    reference_column: ClassVar[str]
    payment_column: ClassVar[str]
    address_column: ClassVar[str]
    #: What to do about two rows with one reference.
    duplicate_remedy: ClassVar[str]

    def __init__(self, table: Table, context: Context) -> None:
        table.require(self.required_columns)
        self.table, self.context = table, context
        kinds = ColumnKinds(
            dates=frozenset(self.date_columns),
            amounts=frozenset(self.number_columns),
            counts=frozenset(self.count_columns),
            phases=frozenset(self.phase_columns),
            keywords=frozenset((*self.keyword_columns, self.currency_column)),
            required=self.required_columns,
            currency=self.currency_column,
        )
        currency = context.storefront.default_currency
        self.styles = survey(table, kinds, context.options, currency, exported=self.is_own_export())

    @classmethod
    def recognises(cls, table: Table) -> bool:
        return "reference" not in table.columns and not cls.telltale_columns.isdisjoint(
            table.columns
        )

    def rows(self) -> Iterator[Row]:
        """A fresh pass. Unlike the table's own, these rows know the style of their columns."""
        return map(self.styles.apply, self.table.rows())

    def is_own_export(self) -> bool:
        return False

    def header_warnings(self) -> Iterator[Problem]:
        yield from self.table.unknown_columns(self.known_columns)
        yield from self.styles.warnings
        if len({text for _, _, text in self.table.column_texts([self.storefront_column])}) > 1:
            message = "The rows are of several storefronts, and all go into this one."
            yield Problem(self.table.name, message, None, self.storefront_column)

    @abstractmethod
    def records(self, row: Row) -> list[SubscriptionRecord]:
        """The subscriptions of one row. Raises `BadRowError`."""


def read_day(row: Row, column: str, context: Context) -> date | None:
    """A date, or the storefront's date at a time."""
    moment = row.read(column, cells.moment)
    return context.storefront.date_of(moment) if isinstance(moment, datetime) else moment


def read_address(row: Row, columns: Mapping[str, str]) -> ContactAddress | None:
    """`columns` names the column of each field. None if all are blank."""
    values = {
        field: (
            row.read(column, cells.country, "")
            if field == "country"
            else row.text(column, ADDRESS_FIELDS[field])
        )
        for field, column in columns.items()
        if column in row
    }
    return ContactAddress(**values) if values else None
