"""The kinds of subscription file, each recognised by its header."""

from subscriptions.importing.formats.base import Context, Format
from subscriptions.importing.formats.cloudcraze import CloudCrazeFormat
from subscriptions.importing.formats.perennial import PerennialFormat
from subscriptions.importing.formats.woocommerce import WooCommerceFormat
from subscriptions.importing.reader import Table

__all__ = ["KNOWN_COLUMNS", "Context", "Format", "format_of"]

_OTHER_SYSTEMS: tuple[type[Format], ...] = (CloudCrazeFormat, WooCommerceFormat)
_ALL: tuple[type[Format], ...] = (PerennialFormat, *_OTHER_SYSTEMS)

#: The reader needs these to find a header, before the file's format can be known.
KNOWN_COLUMNS = frozenset(
    column
    for kind in _ALL
    for column in (*kind.known_columns, *kind.required_columns, *kind.telltale_columns)
)


def format_of(table: Table, context: Context) -> Format:
    kind = next((kind for kind in _OTHER_SYSTEMS if kind.recognises(table)), PerennialFormat)
    return kind(table, context)
