"""The cells of one sheet of a workbook, as text."""

import re
from array import array
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import cache

from subscriptions.importing.reader import limits, number_formats, texts
from subscriptions.importing.reader.number_formats import Style
from subscriptions.importing.reader.package import Listener, Package
from subscriptions.importing.reader.source import Record, UnreadableError
from subscriptions.importing.rows import Typed

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_DIGITS = "0123456789"


class _Text(Listener):
    """Gathers a string from its runs, without the reading aids that Japanese text has."""

    def __init__(self) -> None:
        self._text = ""
        self._before_aid = ""

    def _hear(self, tag: str, text: str) -> None:
        if tag == "t":
            self._before_aid = self._text
            self._text += text
            if len(self._text) > limits.MAX_ROW_LENGTH:
                raise UnreadableError(limits.CELL_TOO_LONG)
        elif tag == "rPh":
            self._text = self._before_aid

    def _take(self) -> str:
        text, self._text = self._text, ""
        if "_x" in text:
            text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
            text = text.encode("utf-16", "surrogatepass").decode("utf-16").replace("\0", "")
        return text.replace("\r\n", "\n")


class SharedTexts(_Text):
    """The strings to which cells refer, packed: a list would take several times the memory."""

    def __init__(self) -> None:
        super().__init__()
        self._bytes = bytearray()
        self._ends = array("I", [0])

    def end(self, tag: str, text: str) -> None:
        if tag == "si":
            self._bytes += self._take().encode()
            self._ends.append(len(self._bytes))
        else:
            self._hear(tag, text)

    def __getitem__(self, index: int) -> str:
        if index < 0:
            raise IndexError(index)
        return self._bytes[self._ends[index] : self._ends[index + 1]].decode()


class Sheet(_Text):
    """One pass over a sheet."""

    def __init__(self, shared: SharedTexts, styles: Sequence[Style]) -> None:
        super().__init__()
        self._shared, self._styles = shared, styles or [number_formats.plain]
        self._ready: list[Record] = []
        self._line, self._column, self._length = 0, -1, 0
        self._cells: list[str] = []
        self._cell: Mapping[str, str] = {}
        self._value: str | None = None
        self._formula = False
        #: Of the ranges that merge several rows, the one that ends last: its last row and name.
        self.merged = (0, "")

    def records(self, package: Package, part: str) -> Iterator[Record]:
        for _ in package.parse(part, self):
            yield from self._ready
            self._ready.clear()

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag == "c":
            self._cell, self._value, self._formula = attributes, None, False
        elif tag == "row":
            self._line = int(attributes.get("r", self._line + 1))
            self._cells, self._column, self._length = [], -1, 0
        elif tag == "mergeCell":
            rows = [int(row) for row in re.findall(r"\d+", attributes["ref"])]
            if rows[0] < rows[-1]:
                self.merged = max(self.merged, (rows[-1], attributes["ref"][:30]))

    def end(self, tag: str, text: str) -> None:
        if tag == "v":
            self._value = text
        elif tag == "c":
            self._place(self._cell_text())
        elif tag == "f":
            self._formula = True
        elif tag != "row":
            self._hear(tag, text)
        elif any(map(texts.tidy, self._cells)):
            self._ready.append(Record(self._line, self._cells))

    def _place(self, text: str) -> None:
        place = self._cell.get("r", "")
        self._column = _column(place.rstrip(_DIGITS)) if place else self._column + 1
        if not text:
            return
        if self._column >= limits.MAX_COLUMNS or self._line > limits.MAX_ROWS + 1:
            raise UnreadableError(
                f"A cell, {place[:12] or 'here'}, lies beyond {limits.MAX_ROWS:,} rows or "
                f"{limits.MAX_COLUMNS:,} columns. Delete it, or split the file.",
                self._line,
            )
        self._length += len(text)
        if self._length > limits.MAX_ROW_LENGTH:
            raise UnreadableError(limits.ROW_TOO_LONG, self._line)
        if gap := self._column - len(self._cells):
            if gap < 0:
                raise ValueError("The cells are out of order.")
            self._cells += [""] * gap
        self._cells.append(text)

    def _cell_text(self) -> str:
        kind, value = self._cell.get("t", "n"), self._value
        if kind == "inlineStr" or (kind == "str" and value is not None):
            self._text += value or ""
            return self._take()
        if not value:
            return texts.damaged("=…", texts.NOT_CALCULATED) if self._formula else ""
        match kind:
            case "s":
                return self._shared[int(value)]
            case "n":
                return self._styles[int(self._cell.get("s", 0))](float(value))
            case "b":
                return Typed("yes" if value in ("1", "true") else "no")
            case "d":
                return number_formats.moment(datetime.fromisoformat(value))
        return texts.damaged(value, texts.ERROR)


@cache
def _column(letters: str) -> int:
    """A is 0, and AA is 26."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1
