"""What text files and workbooks have in common."""

import io
from collections.abc import Iterator, Sequence
from typing import IO, TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

    from subscriptions.importing.reader.header import Header


class UnreadableError(Exception):
    """The whole file is refused. The table adds the file's name."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.message, self.line = message, line


class Record(NamedTuple):
    """A row that is not empty, and the line on which it starts."""

    line: int
    cells: Sequence[str]
    #: Why its cells may not be under the right columns.
    flaw: str = ""


class Remark(NamedTuple):
    """A warning, to which the table adds the file's name."""

    message: str
    line: int | None = None
    column: str = ""


class Source(Protocol):
    """Once it is made, it has been read through and is within the limits."""

    header: "Header"
    remarks: list[Remark]
    last_line: int

    def records(self) -> Iterator[Record]:
        """A fresh pass over the rows below the header."""


def from_start(file: IO[bytes]) -> io.BufferedReader:
    """A view with a position of its own, so that passes can overlap. It never closes the file."""
    return io.BufferedReader(_View(file), 1 << 16)


class _View(io.RawIOBase):
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._position = file, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        target = memoryview(buffer)
        self._file.seek(self._position)
        data = self._file.read(len(target))
        target[: len(data)] = data
        self._position += len(data)
        return len(data)
