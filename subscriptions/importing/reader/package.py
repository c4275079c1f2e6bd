"""An xlsx file as a zip archive of XML parts, read in bounded memory whatever it holds."""

import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, NoReturn
from xml.parsers import expat

from subscriptions.importing.reader import limits
from subscriptions.importing.reader.source import UnreadableError

SAVE_AS = "Open it in a spreadsheet, and save it as xlsx or “CSV UTF-8”."

_MEGABYTE = 1_000_000
_SMALL = 5 * _MEGABYTE  # Up to here, no compression is too much.
_MAX_DEPTH = 100
_MAX_NAMES = 10_000
_MAX_ELEMENTS = 200_000


class Listener:
    """Hears a part's elements, named without their prefix. `text` is what one ends with."""

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        pass

    def end(self, tag: str, text: str) -> None:
        pass


class Package:
    def __init__(self, file: IO[bytes]) -> None:
        with _damage_refused():
            _check_directory(file)
            self._archive = zipfile.ZipFile(file)
        parts = self._archive.infolist()
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in parts}
        if sum(part.file_size for part in parts) > limits.MAX_UNPACKED_MEGABYTES * _MEGABYTE:
            raise UnreadableError(
                f"It unpacks to more than {limits.MAX_UNPACKED_MEGABYTES} MB. Save it as CSV."
            )
        packed = min(sum(part.compress_size for part in parts), file.seek(0, 2))
        if sum(part.file_size for part in parts) > max(_SMALL, packed * limits.MAX_COMPRESSION):
            raise UnreadableError(
                f"It unpacks to more than {limits.MAX_COMPRESSION} times its size. Save it as CSV."
            )
        # Python unpacks the other methods without a bound.
        if any(p.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in parts):
            refuse_damaged()

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def megabytes(self, name: str) -> float:
        return self._parts[name.lower()].file_size / _MEGABYTE

    def elements(self, name: str) -> list[tuple[str, Mapping[str, str]]]:
        """The tags and attributes of a small part, in order."""
        outline = _Outline()
        for _ in self.parse(name, outline):
            if len(outline.elements) > _MAX_ELEMENTS:
                raise UnreadableError("It has too many styles or names. Save it as CSV.")
        return outline.elements

    def parse(self, name: str, listener: Listener) -> Iterator[None]:
        """Pauses after each stretch of the part, for the caller to take what has been heard."""
        pieces: list[str] = []
        tags = _Tags()
        depth = 0

        def start(tag: str, attributes: dict[str, str]) -> None:
            nonlocal depth
            depth += 1
            pieces.clear()
            listener.start(tags[tag], attributes)

        def end(tag: str) -> None:
            nonlocal depth
            depth -= 1
            listener.end(tags[tag], "".join(pieces))
            pieces.clear()

        names: dict[str, str] = {}
        parser = expat.ParserCreate(intern=names)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = pieces.append
        parser.StartDoctypeDeclHandler = lambda *_: refuse_damaged()  # Entities grow without end.
        with _damage_refused(), self._archive.open(self._parts[name.lower()]) as part:
            while chunk := part.read(1 << 16):
                parser.Parse(chunk)
                unfinished = part.tell() - parser.CurrentByteIndex
                if depth > _MAX_DEPTH or len(names) > _MAX_NAMES or unfinished > _MEGABYTE:
                    refuse_damaged()
                if sum(map(len, pieces)) > limits.MAX_ROW_LENGTH:
                    raise UnreadableError(limits.CELL_TOO_LONG)
                yield
            parser.Parse(b"", True)
            yield


def refuse_damaged() -> NoReturn:
    raise UnreadableError(f"This xlsx workbook is damaged or cut short. {SAVE_AS}")


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        ArithmeticError,
        EOFError,
        LookupError,
        OSError,
        RuntimeError,  # An encrypted part, or a feature that Python lacks.
        ValueError,
    ):
        refuse_damaged()


def _check_directory(file: IO[bytes]) -> None:
    """`ZipFile` loads the whole list of parts, so its length is looked at first."""
    file.seek(max(0, file.seek(0, 2) - (1 << 17)))
    tail = file.read()
    for signature, field in ((b"PK\x05\x06", slice(8, 12)), (b"PK\x06\x06", slice(36, 44))):
        _, found, record = tail.rpartition(signature)
        length = int.from_bytes(record[field], "little")
        deferred = length == 0xFFFFFFFF and signature == b"PK\x05\x06" and b"PK\x06\x06" in tail
        if found and length > _MEGABYTE and not deferred:
            refuse_damaged()


class _Tags(dict[str, str]):
    def __missing__(self, tag: str) -> str:
        return self.setdefault(tag, tag.rpartition(":")[2])


class _Outline(Listener):
    def __init__(self) -> None:
        self.elements: list[tuple[str, Mapping[str, str]]] = []

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.elements.append((tag, attributes))
