"""Text with separators between its cells: CSV, TSV and their like."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import IO

from subscriptions.importing.reader import encodings, limits
from subscriptions.importing.reader.header import Header, Vocabulary
from subscriptions.importing.reader.source import Record, Remark, UnreadableError
from subscriptions.importing.reader.texts import tidy

_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "pipe"}
_DECLARATION = re.compile(r'"?sep=([^\w"\n ])"?[,;\t ]*\n', re.IGNORECASE)
_NOT_TEXT = re.compile("[\x00\ud800-\udfff]")
_QUOTED = re.compile(r'"[^"]*"')
_COMMENT = re.compile(r"#(?!\d)")  # “#1001” is a reference.
_MONEY_COLUMN = re.compile("price|total|amount|tax|shipping$|discount|adjustment")
_WHOLE_AMOUNT = re.compile(r"\D{0,4}\d+([. ]\d{3})*")
_REST_OF_AMOUNT = re.compile(r"(\d{1,4}|\d{3}\.\d+)( ?[^\d\s]{1,3})?")


class Delimited:
    def __init__(self, file: IO[bytes], encoding: str | None, vocabulary: Vocabulary) -> None:
        csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_ROW_LENGTH))
        self._file, self._vocabulary = file, vocabulary
        self._encoding, self.remarks = encodings.detect(file, encoding)
        top = self._top_lines()
        self.separator, self.header = self._find_header(top)
        self._spaced = f"{self.separator} " in top[self.header.line - 1]
        self._width = len(self.header.columns)
        self.last_line = self.header.line
        #: The numbers of cells that a row may have, and the lines that are not rows.
        self._widths = range(self._width, self._width + 1)
        self._skipped: set[int] = set()
        self._survey()

    def records(self) -> Iterator[Record]:
        for line, cells, text in self._parse():
            if line not in self._skipped:
                yield Record(line, cells, self._flaw(cells, text))

    def _top_lines(self) -> list[str]:
        lines, length = [], 0
        for line in islice(self._lines(), 10 * limits.MAX_TITLE_ROWS):
            lines.append(line)
            if (length := length + len(line)) > limits.MAX_ROW_LENGTH:
                break
        return lines

    def _find_header(self, top: list[str]) -> tuple[str, Header]:
        declared = _DECLARATION.fullmatch(top[0]) if top else None
        if declared:
            top = ["\n", *top[1:]]
        found = [
            (separator, header)
            for separator in (declared[1] if declared else _SEPARATORS)
            if (header := self._vocabulary.find_header(_candidates(top, separator)))
        ]
        if not found:
            raise UnreadableError("The file is empty.")
        separator, header = max(
            found, key=lambda pair: (pair[1].likelihood, -pair[1].line, len(pair[1].columns))
        )
        if len(header.columns) > limits.MAX_COLUMNS:
            raise UnreadableError(limits.TOO_MANY_COLUMNS, header.line)
        if len(header.columns) == 1 and not header.matches:
            raise UnreadableError(
                "It has no header with commas, semicolons, tabs or pipes between its columns. "
                "Save it as “CSV UTF-8” or xlsx."
            )
        return separator, header

    def _survey(self) -> None:
        """Settles what only the whole file shows: whether uneven rows are its writer's habit."""
        widths: set[int] = set()
        keeps_empty_cells = False
        first_short = 0
        text, cells = "\n", [""]
        for count, (line, cells, text) in enumerate(self._parse(), start=1):
            self.last_line = line
            if count > limits.MAX_ROWS:
                raise UnreadableError(limits.TOO_MANY_ROWS)
            if _is_comment(cells, self._width):
                self._skipped.add(line)
            else:
                widths.add(len(cells))
                keeps_empty_cells |= not cells[-1]
                if not first_short and len(cells) < self._width and text.endswith("\n"):
                    first_short = line
        if self._skipped:
            message = f"Rows that start with # are taken for comments: {len(self._skipped):,}."
            self.remarks.append(Remark(message, min(self._skipped)))
        if first_short and not keeps_empty_cells:
            if self.separator == ",":  # Common in names, where it can make a short row look whole.
                raise UnreadableError(
                    f"This row has fewer cells than the header's {self._width}. Among uneven rows, "
                    "a comma outside quotes would move values to other columns unnoticed. Check "
                    "the columns in a spreadsheet, and save the file from there as xlsx.",
                    first_short,
                )
            self._widths = range(1, self._width + 1)
            message = "Some rows have fewer cells than the header. Their last columns are blank."
            self.remarks.append(Remark(message))
        elif widths == {self._width + 1}:  # A separator after every cell, but not in the header.
            self._widths = range(self._width + 1, self._width + 2)
        if not text.endswith(("\n", '"')) and len(cells) == self._width and cells[-1]:
            message = "The file ends without a line break. Check that this cell is not cut short."
            self.remarks.append(Remark(message, self.last_line, self.header.columns[-1]))

    def _flaw(self, cells: Sequence[str], text: str) -> str:
        count, width = len(cells), self._width
        even = self._widths == range(width, width + 1)
        if even and count == width:
            return ""
        name = _SEPARATORS.get(self.separator, "separator")
        cut_short = count < width and not text.endswith("\n")
        if count not in self._widths or cut_short or any(cells[width:]):
            return (
                f"It has {count} cells, but the header has {width}. "
                f"Is it cut short, or is there a {name} outside quotes?"
            )
        if self._seems_split(cells, text):
            return (
                f"There may be a {name} outside quotes here, and the file's uneven rows hide it. "
                f"Put such a cell in quotes, and give every row {width} cells."
            )
        return ""

    def _seems_split(self, cells: Sequence[str], text: str) -> bool:
        """Whether one cell looks like two, as “Acme, Inc.” or “18,50” would."""
        if not self._spaced and f"{self.separator} " in _QUOTED.sub("", text):
            return True
        return any(
            (cell and not column)
            or (
                self.separator == ","
                and _MONEY_COLUMN.search(column)
                and _WHOLE_AMOUNT.fullmatch(cell)
                and _REST_OF_AMOUNT.fullmatch(following)
            )
            for column, cell, following in zip(
                self.header.columns, cells, [*cells[1:], ""], strict=False
            )
        )

    def _parse(self) -> Iterator[tuple[int, list[str], str]]:
        """Each row below the header that is not empty: its line, its cells and its text."""
        taken: list[str] = []
        line = self.header.line

        def lines() -> Iterator[str]:
            length = 0
            for text in islice(self._lines(), self.header.line - 1, None):
                length = len(text) + (length if taken else 0)
                if length > limits.MAX_ROW_LENGTH:
                    raise UnreadableError(f"{limits.ROW_TOO_LONG} Is a quote left open?", line)
                taken.append(text)
                yield text

        rows = csv.reader(lines(), delimiter=self.separator, skipinitialspace=True, strict=True)
        try:
            for cells in rows:
                if len(cells) > limits.MAX_COLUMNS:
                    raise UnreadableError(limits.TOO_MANY_COLUMNS, line)
                if line > self.header.line and any(map(tidy, cells)):
                    yield line, cells, "".join(taken)
                line += len(taken)
                taken.clear()
        except csv.Error as error:
            message = f"This is not valid CSV ({error}). Is it cut short? Check its quotes."
            raise UnreadableError(message, line) from None

    def _lines(self) -> Iterator[str]:
        number = 0
        with encodings.open_text(self._file, self._encoding) as text:
            while line := self._read_line(text, number := number + 1):
                yield line

    def _read_line(self, text: IO[str], number: int) -> str:
        try:
            line = text.readline(limits.MAX_ROW_LENGTH + 1)
        except UnicodeError:  # Such as UTF-16 that was named, but has no mark.
            line = "\0"
        if "\0" in line or (not line.isascii() and _NOT_TEXT.search(line)):
            name = self._encoding.upper().removesuffix("-SIG")
            raise UnreadableError(f"This is not {name} text. {encodings.REMEDY}.", number)
        if len(line) > limits.MAX_ROW_LENGTH:
            raise UnreadableError(limits.ROW_TOO_LONG, number)
        if line and number > limits.MAX_LINES:
            raise UnreadableError(f"It has more than {limits.MAX_LINES:,} lines. {limits.SPLIT}")
        return line


def _candidates(top: list[str], separator: str) -> Iterator[Record]:
    """The rows that may be the header. Each starts afresh, since a title may leave a quote open."""
    filled = (index for index, line in enumerate(top) if tidy(line).strip(f'{separator}" '))
    for index in islice(filled, limits.MAX_TITLE_ROWS + 1):
        try:
            cells = next(csv.reader(top[index:], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            continue
        yield Record(index + 1, cells[: limits.MAX_COLUMNS + 1])


def _is_comment(cells: Sequence[str], width: int) -> bool:
    if not _COMMENT.match(cells[0]):
        return False
    return not any(cells[1:]) or (cells[0].startswith("# ") and len(cells) < width / 2)
