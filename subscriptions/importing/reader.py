"""From a file's bytes to its columns and rows, one row at a time."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from difflib import get_close_matches
from typing import NoReturn

from django.core.files import File

from subscriptions.importing.formulas import restore
from subscriptions.importing.problems import ImportRefusedError, Problem
from subscriptions.importing.rows import Row

MAX_MEGABYTES = 1000
MAX_ROWS = 1_000_000
MAX_LINE_LENGTH = 1_000_000
MAX_COLUMNS = 1000

#: Told a file's name, how many of its kilobytes have been read, and how many it has.
Progress = Callable[[str, int, int], object]

_LINES_PER_REPORT = 100
_SAVE_AS = "Save it as “CSV UTF-8”, with commas between the columns."
_SIGNATURES = {
    b"PK\x03\x04": "an xlsx workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an xls workbook",
    b"\xff\xfe": "UTF-16 text",
    b"\xfe\xff": "UTF-16 text",
}
_NOT_TEXT = re.compile("[\x00\udc80-\udcff]")  # The latter stand for bytes that are not UTF-8.


class Table:
    """A UTF-8 CSV file with a header. Raises `ImportRefusedError` for what cannot be read."""

    def __init__(
        self,
        file: "File[bytes]",
        progress: Progress | None = None,
        *,
        encoding: str | None = None,
        known: Collection[str] = (),
    ) -> None:
        self.warnings: list[Problem] = []
        self.name = file.name or "file"
        self._file, self._progress = file, progress
        self._check_kind()
        self.columns = self._read_header()

    def rows(self) -> Iterator[Row]:
        width = len(self.columns)
        records = self._read_records()
        next(records)
        for count, (line, cells) in enumerate(records, start=1):
            if count > MAX_ROWS:
                self.refuse(f"It has more than {MAX_ROWS:,} rows. Split it into several files.")
            named = zip(self.columns, map(str.strip, cells), strict=False)
            row = Row(self.name, line, {column: restore(text) for column, text in named if text})
            if len(cells) < width or "".join(cells[width:]).strip():
                row.note(
                    "",
                    f"It has {len(cells)} cells, but the header has {width}. "
                    "Is it cut short, or is there a comma outside quotes?",
                )
            yield row

    def column_texts(self, columns: Collection[str]) -> Iterator[tuple[int, str, str]]:
        for row in self.rows():
            yield from ((row.line, name, row.cells[name]) for name in columns if name in row)

    def require(self, columns: Collection[str]) -> None:
        if missing := [column for column in columns if column not in self.columns]:
            self.refuse(f"The header lacks these columns: {', '.join(missing)}.")

    def unknown_columns(self, known: Collection[str]) -> Iterator[Problem]:
        for column in self.columns:
            if column and column not in known:
                nearest = get_close_matches(column, known, n=1)
                hint = f" Did you mean {nearest[0]}?" if nearest else ""
                yield Problem(self.name, f"This column is unknown and ignored.{hint}", None, column)

    def refuse(self, message: str, line: int | None = None) -> NoReturn:
        raise ImportRefusedError(Problem(self.name, message, line))

    def _check_kind(self) -> None:
        if self._file.size > MAX_MEGABYTES * 1_000_000:
            self.refuse(f"It is larger than {MAX_MEGABYTES:,} MB. Split it into several files.")
        self._file.seek(0)
        start = self._file.read(4)
        self._file.seek(0)
        for signature, kind in _SIGNATURES.items():
            if start.startswith(signature):
                self.refuse(f"This is {kind}. {_SAVE_AS}")

    def _read_header(self) -> list[str]:
        line, cells = next(self._read_records(), None) or self.refuse("The file is empty.")
        if len(cells) == 1:
            self.refuse(f"The first row is not a header with commas in it. {_SAVE_AS}", line)
        if len(cells) > MAX_COLUMNS:
            self.refuse(f"It has more than {MAX_COLUMNS:,} columns.", line)
        columns = ["_".join(cell.lower().split()) for cell in cells]
        if twice := [name for name, times in Counter(columns).items() if name and times > 1]:
            self.refuse(f"The header has these columns twice: {', '.join(twice)}.", line)
        return columns

    def _read_records(self) -> Iterator[tuple[int, list[str]]]:
        """The rows that are not empty, each with the line on which it starts."""
        csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_LENGTH))
        records = csv.reader(self._read_lines(), strict=True)
        line = 1
        try:
            for cells in records:
                if any(map(str.strip, cells)):
                    yield line, cells
                line = records.line_num + 1
        except csv.Error as error:
            self.refuse(f"This is not valid CSV ({error}). Check its quotes and commas.", line)

    def _read_lines(self) -> Iterator[str]:
        self._file.seek(0)
        text = io.TextIOWrapper(self._file, "utf-8-sig", "surrogateescape", newline="")
        number = 0
        try:
            while line := text.readline(MAX_LINE_LENGTH + 1):
                number += 1
                if len(line) > MAX_LINE_LENGTH:
                    self.refuse(f"It is longer than {MAX_LINE_LENGTH:,} characters.", number)
                if _NOT_TEXT.search(line):
                    self.refuse(f"This is not UTF-8 text. {_SAVE_AS}", number)
                if self._progress and number % _LINES_PER_REPORT == 0:
                    self._progress(self.name, self._file.tell() // 1000, self._file.size // 1000)
                yield line
        finally:
            if not text.closed:
                text.detach()  # Or it would close the caller's file.
