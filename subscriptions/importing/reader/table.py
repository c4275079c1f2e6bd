"""A file as named columns and rows, whatever kind of file it is."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from difflib import get_close_matches
from typing import NoReturn

from django.core.files import File

from subscriptions.importing.formulas import restore
from subscriptions.importing.problems import ImportRefusedError, Problem
from subscriptions.importing.reader import limits
from subscriptions.importing.reader.delimited import Delimited
from subscriptions.importing.reader.header import Vocabulary
from subscriptions.importing.reader.package import SAVE_AS
from subscriptions.importing.reader.source import Record, Source, UnreadableError, from_start
from subscriptions.importing.reader.texts import damage, tidy
from subscriptions.importing.reader.workbook import Workbook
from subscriptions.importing.rows import Row

#: Told a file's name, how many of its kilobytes have been read, and how many it has.
Progress = Callable[[str, int, int], object]

_ROWS_PER_REPORT = 100
_TOTAL = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt):?", re.IGNORECASE)
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": f"This is an xls workbook, or one with a password. {SAVE_AS}",
    b"\x1f\x8b": "This is a gzip archive. Unpack it first.",
    b"%PDF": "This is a PDF document. Export the table as xlsx or CSV.",
}


class Table:
    """A CSV, TSV or xlsx file with a header. Raises `ImportRefusedError` for what cannot be read.

    The `known` columns tell the header from a title, and give each spelling of a column its name.
    `encoding` is for a text file whose bytes do not prove another.
    """

    def __init__(
        self,
        file: "File[bytes]",
        progress: Progress | None = None,
        *,
        encoding: str | None = None,
        known: Collection[str] = (),
    ) -> None:
        self.name = file.name or "file"
        self._size, self._progress = file.size, progress
        self._vocabulary = Vocabulary(known)
        self._repeated_headers: set[int] = set()
        try:
            self._source = self._open(file, encoding)
            self.columns = self._source.header.columns
            self.warnings = [Problem(self.name, *remark) for remark in self._source.remarks]
            self._check_columns()
        except UnreadableError as error:
            self.refuse(error.message, error.line)

    def rows(self) -> Iterator[Row]:
        """A fresh pass over the file."""
        known = self._vocabulary.known
        for count, (line, cells, flaw) in enumerate(self._records(), start=1):
            if self._progress and count % _ROWS_PER_REPORT == 0:
                kilobytes = self._size // 1000
                self._progress(self.name, kilobytes * line // self._source.last_line, kilobytes)
            row = Row(self.name, line, {})
            if flaw:
                row.note("", flaw)
            for column, cell in zip(self.columns, cells, strict=False):
                if column and cell and (text := _text(cell)):
                    row.cells[column] = text
                    if (reason := damage(text)) and (column in known or not known):
                        row.note(column, reason)
            if line == self._source.last_line and _TOTAL.fullmatch(_first(cells)):
                row.note("", "This looks like a row of totals. Delete it.")
            yield row

    def column_texts(self, columns: Collection[str]) -> Iterator[tuple[int, str, str]]:
        """The line, column and text of these columns' cells, unless blank, damaged or misplaced."""
        wanted = [(index, name) for index, name in enumerate(self.columns) if name in columns]
        for line, cells, flaw in self._records() if wanted else ():
            for index, column in () if flaw else wanted:
                if index < len(cells) and (text := _text(cells[index])) and not damage(text):
                    yield line, column, text

    @property
    def is_comma_separated(self) -> bool:
        return isinstance(self._source, Delimited) and self._source.separator == ","

    def require(self, columns: Collection[str]) -> None:
        if missing := [column for column in columns if column not in self.columns]:
            spare = set(self.columns).difference(columns, self._vocabulary.known)
            hints = (
                f" If it is the same, rename {near} to {column}."
                for column in missing
                for near in get_close_matches(column, spare, n=1)
            )
            self.refuse(f"The header lacks these columns: {', '.join(missing)}.{''.join(hints)}")

    def unknown_columns(self, known: Collection[str]) -> Iterator[Problem]:
        for column in self.columns:
            if column and column not in known:
                nearest = get_close_matches(column, known, n=1)
                hint = f" Did you mean {nearest[0]}?" if nearest else ""
                yield Problem(self.name, f"This column is unknown and ignored.{hint}", None, column)

    def refuse(self, message: str, line: int | None = None) -> NoReturn:
        raise ImportRefusedError(Problem(self.name, message, line)) from None

    def _open(self, file: "File[bytes]", encoding: str | None) -> Source:
        if file.size > limits.MAX_MEGABYTES * 1_000_000:
            self.refuse(f"It is larger than {limits.MAX_MEGABYTES:,} MB. {limits.SPLIT}")
        start = from_start(file).read(4)
        for signature, message in _OTHER_KINDS.items():
            if start.startswith(signature):
                self.refuse(message)
        if start == b"PK\x03\x04":
            return Workbook(file, self._vocabulary)
        return Delimited(file, encoding, self._vocabulary)

    def _check_columns(self) -> None:
        header = self._source.header
        if twice := [name for name, times in Counter(self.columns).items() if name and times > 1]:
            self.refuse(f"The header has these columns twice: {', '.join(twice)}.", header.line)
        width = len(self.columns)
        unnamed = [index for index, name in enumerate(self.columns) if not name]
        used: dict[int, int] = {}
        for record in self._source.records():
            if self._vocabulary.repeats(header, record):
                self._repeated_headers.add(record.line)
            elif not record.flaw:
                for index in (*unnamed, *range(width, len(record.cells))):
                    if index < len(record.cells) and tidy(record.cells[index]):
                        used.setdefault(index, record.line)
        self.warnings += [
            Problem(self.name, f"Column {index + 1} has no name, so it is ignored.", line)
            for index, line in used.items()
        ]

    def _records(self) -> Iterator[Record]:
        return (r for r in self._source.records() if r.line not in self._repeated_headers)


def _first(cells: Sequence[str]) -> str:
    return next(filter(None, map(tidy, cells)), "")


def _text(cell: str) -> str:
    """A workbook's typed and damaged cells keep their class."""
    if type(cell) is not str:
        return cell
    text = tidy(cell)
    return restore(text) if text.startswith(("'", "=")) else text
