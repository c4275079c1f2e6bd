"""From a file's bytes to its columns and rows of text.

A `source` is `delimited` text, decoded by `encodings`, or a `workbook`. Either finds its `header`
and gives records, of which the `table` makes rows.
"""

from subscriptions.importing.reader.table import Progress, Table

__all__ = ["Progress", "Table"]
