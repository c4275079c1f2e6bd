"""An xlsx workbook: which of its sheets holds the table, and that sheet's rows.

The libraries for this either hold a sheet's whole rectangle in memory, or cannot tell an empty
cell from an error or from a formula that was never calculated.
"""

import pickle
import posixpath
import re
import tempfile
import weakref
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import IO

from subscriptions.importing.reader import limits
from subscriptions.importing.reader.header import Header, Vocabulary
from subscriptions.importing.reader.number_formats import read_styles
from subscriptions.importing.reader.package import SAVE_AS, Package, refuse_damaged
from subscriptions.importing.reader.sheet import SharedTexts, Sheet
from subscriptions.importing.reader.source import Record, Remark, UnreadableError, from_start
from subscriptions.importing.rows import Typed

_CODE_COLUMN = re.compile(r"post(al)?_?code|(^|_)(zip|id|sku|reference|account|token|phone)(__c)?$")
_RIVAL = 0.75  # A sheet with this share of the best one's known columns may be the one meant.


class Workbook:
    def __init__(self, file: IO[bytes], vocabulary: Vocabulary) -> None:
        self.remarks: list[Remark] = []
        self._package = Package(file)
        book = self._related("").get("officeDocument", "")
        if not book.endswith(".xml"):
            message = f"This is a zip archive or a spreadsheet, but no xlsx workbook. {SAVE_AS}"
            raise UnreadableError(message)
        parts, outline = self._related(book), self._package.elements(book)
        from_1904 = any(element.get("date1904") in ("1", "true") for _, element in outline)
        styles = self._package.elements(parts["styles"]) if "styles" in parts else []
        self._styles = read_styles(styles, from_1904)
        self._shared = self._read_shared(parts.get("sharedStrings"))
        part, self.header = self._choose(
            [e for tag, e in outline if tag == "sheet"], parts, vocabulary
        )
        # XML is slow to parse, so later passes read a copy. It has no name, and goes with this.
        self._copy = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._copy.close)
        self.last_line, self._count = self.header.line, 0
        self._copy_rows(part)
        del self._shared

    def records(self) -> Iterator[Record]:
        copy = from_start(self._copy)
        for _ in range(self._count):
            yield Record(*pickle.load(copy))  # noqa: S301 (Only this object can have written it.)

    def _related(self, part: str) -> dict[str, str]:
        """The parts to which one refers, both by their ids and by their kinds."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        related = {}
        for _, element in self._package.elements(listing) if listing in self._package else ():
            path = posixpath.normpath(posixpath.join("/", folder, element.get("Target", "")))[1:]
            if path in self._package:
                related[element.get("Id", "")] = path
                related[posixpath.basename(element.get("Type", ""))] = path
        return related

    def _read_shared(self, part: str | None) -> SharedTexts:
        shared = SharedTexts()
        if part:
            if self._package.megabytes(part) > limits.MAX_SHARED_TEXT_MEGABYTES:
                raise UnreadableError(
                    f"It has more than {limits.MAX_SHARED_TEXT_MEGABYTES} MB of text. "
                    "Save it as CSV."
                )
            for _ in self._package.parse(part, shared):
                pass
        return shared

    def _choose(
        self, sheets: list[Mapping[str, str]], parts: Mapping[str, str], vocabulary: Vocabulary
    ) -> tuple[str, Header]:
        if len(sheets) > limits.MAX_SHEETS:
            raise UnreadableError(f"It has more than {limits.MAX_SHEETS} sheets. {limits.SPLIT}")
        found: list[tuple[str, str, Header]] = []
        hidden, seen = [], set()
        for sheet in sheets:
            name = f"“{sheet.get('name', '')[:40]}”"
            part = parts.get(next((sheet[key] for key in sheet if key.endswith(":id")), "?"))
            if part is None or part in seen:
                refuse_damaged()
            seen.add(part)
            if sheet.get("state", "visible") != "visible":
                hidden.append(name)
                continue
            records = Sheet(self._shared, self._styles).records(self._package, part)
            if header := vocabulary.find_header(islice(records, limits.MAX_TITLE_ROWS + 1)):
                found.append((name, part, header))
        if not found:
            raise UnreadableError("The file is empty.")
        found.sort(key=lambda candidate: -candidate[2].matches)
        (name, part, header), *others = found
        if others and others[0][2].matches >= max(2, header.matches * _RIVAL):
            raise UnreadableError(
                f"The sheets {name} and {others[0][0]} both look like the table. "
                "Save each as a file of its own."
            )
        if ignored := [other[0] for other in others] + hidden:
            self.remarks.append(Remark(f"The sheet {name} is read, and not {', '.join(ignored)}."))
        return part, header

    def _copy_rows(self, part: str) -> None:
        sheet = Sheet(self._shared, self._styles)
        codes = {i: name for i, name in enumerate(self.header.columns) if _CODE_COLUMN.search(name)}
        for line, cells, _ in sheet.records(self._package, part):
            if line <= self.header.line and not self._count:
                continue
            if line <= self.last_line:
                refuse_damaged()
            self.last_line, self._count = line, self._count + 1
            pickle.dump((line, cells), self._copy)
            if self._copy.tell() > limits.MAX_MEGABYTES * 1_000_000:
                raise UnreadableError(
                    f"Its rows exceed {limits.MAX_MEGABYTES:,} MB. {limits.SPLIT}"
                )
            for index in [i for i in codes if i < len(cells) and isinstance(cells[i], Typed)]:
                message = (
                    "The workbook holds this as a number, so it has lost any zeros at its start. "
                    "If it had some, format the column as text and put them back."
                )
                self.remarks.append(Remark(message, line, codes.pop(index)))
        last_row, cells_merged = sheet.merged
        if last_row > self.header.line:
            raise UnreadableError(
                f"The cells {cells_merged} are merged, which leaves all rows but one blank. "
                "Unmerge them, and fill in each row."
            )
