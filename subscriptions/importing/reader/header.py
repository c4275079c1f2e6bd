"""Finding the header among a file's first rows, and naming its columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from subscriptions.importing.reader.source import Record, UnreadableError
from subscriptions.importing.reader.texts import tidy

_LONGEST_NAME = 200
_HUMP = re.compile(r"(?<=[a-z0-9])(?=[A-Z])")
_GAP = re.compile(r"[\s\-\u2010-\u2015]+")
_PUNCTUATION = re.compile(r"[\s\-\u2010-\u2015_.:*#]+")


@dataclass(frozen=True, slots=True)
class Header:
    line: int
    #: In the file's order. An unnamed column is "".
    columns: list[str]
    #: How many of them are known.
    matches: int

    @property
    def likelihood(self) -> tuple[int, bool]:
        """Any two known names will do, or rows above a fuller header would pass for titles."""
        return min(self.matches, 2), sum(map(bool, self.columns)) > 1


class Vocabulary:
    """The known columns, however they are spelt."""

    def __init__(self, known: Collection[str]) -> None:
        self.known = frozenset(known)
        spellings = Counter(map(_letters, self.known))
        self._by_letters = {
            _letters(name): name for name in self.known if spellings[_letters(name)] == 1
        }

    def name(self, heading: str) -> str:
        text = unicodedata.normalize("NFKC", tidy(heading[:_LONGEST_NAME]))
        name = _GAP.sub("_", text).lower()
        if name in self.known:
            return name
        if "__" not in text and "." not in text:  # Salesforce's names keep their humps together.
            name = _GAP.sub("_", _HUMP.sub("_", text)).lower()
        return name if name in self.known else self._by_letters.get(_letters(name), name)

    def header(self, record: Record) -> Header:
        columns = [self.name(cell) for cell in record.cells]
        return Header(record.line, columns, len(self.known.intersection(columns)))

    def find_header(self, records: Iterable[Record]) -> Header | None:
        """The first of the likeliest rows."""
        best = None
        for header in map(self.header, records):
            if best is None or header.likelihood > best.likelihood:
                best = header
            if best.matches > 1:
                break
        return best

    def repeats(self, header: Header, record: Record) -> bool:
        """Whether a row is the header again, as where files were joined. Refuses another header."""
        first = self.name(next(filter(None, record.cells), ""))
        if first not in self.known and first not in header.columns:
            return False
        other = self.header(record)
        if _trimmed(other.columns) == _trimmed(header.columns):
            return True
        if other.matches > max(1, sum(map(bool, other.columns)) / 2):
            message = "This is a second header, with other columns. Give each table its own file."
            raise UnreadableError(message, record.line)
        return False


def _letters(name: str) -> str:
    return _PUNCTUATION.sub("", name)


def _trimmed(columns: Sequence[str]) -> str:
    return "\n".join(columns).rstrip("\n")
