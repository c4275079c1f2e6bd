"""Which encoding a text file is in."""

import codecs
import io
import re
from collections.abc import Iterator
from functools import partial
from typing import IO

from subscriptions.importing.reader.source import Remark, UnreadableError, from_start

REMEDY = "Save the file as “CSV UTF-8”, or name its encoding with the encoding option (--encoding)"
_EXAMPLES = "cp1252 is Western, cp1250 Central European, cp1251 Cyrillic, mac-roman an old Mac"

_MARKS = {  # UTF-32 comes first, because its mark starts like that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")

_WORD = re.compile(rb"[A-Za-z\x80-\xff]{1,40}")
_ENOUGH_WORDS = 2000
# Icelandic is left out, because its letters are what Turkish turns into.
_WESTERN_ALPHABETS = tuple(
    map(
        frozenset,
        ("äöüßé", "àâäæçéèêëîïôöœùûüÿ", "áéíñóúüàèòïç", "áâãàçéêíóôõú", "àèéìòù", "åæøäöé"),
    )
)
_WESTERN_WORD = re.compile(r"[¡¿«“„‘]?[^\W\d_²³¹¼½¾]*[»”“’…®™©°ºª²]?")
_BETWEEN_WORDS = re.compile("[\u00a0\u00ad\u00b4–—’·€×]")
_SIGNS = frozenset("£¥¢§±¼½¾•µ")

# Bytes that cannot be decoded become NUL, which no text has, so that their line can be named.
codecs.register_error("perennial.nul", lambda error: ("\0", getattr(error, "end", 0)))


def open_text(file: IO[bytes], encoding: str) -> io.TextIOWrapper:
    """Every kind of line end arrives as a line feed."""
    return io.TextIOWrapper(from_start(file), encoding, "perennial.nul")


def detect(file: IO[bytes], named: str | None) -> tuple[str, list[Remark]]:
    """What the bytes prove goes before `named`, which may be meant for another of the files."""
    if named:
        _check_name(named)
    start = from_start(file).read(4096)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding, []
    if b"\0" in start:
        wide = max(_WIDE, key=partial(_plain_share, start))
        return (wide if _plain_share(start, wide) > 0.5 else named or "utf-8"), []
    if named and all(map(bytes.isascii, _chunks(file))):
        return named, []
    if _is_utf8(file):
        return "utf-8", []
    return (named, []) if named else _western(file)


def _check_name(encoding: str) -> None:
    try:
        "a".encode(encoding).decode(encoding, "perennial.nul")
    except (LookupError, ValueError):
        message = f"The encoding option (--encoding) names no known encoding: {_EXAMPLES}."
        raise UnreadableError(message) from None


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    """Each ends with a line, unless that is very long."""
    view = from_start(file)
    while chunk := view.read(1 << 16):
        yield chunk + view.readline(1 << 20)


def _plain_share(start: bytes, encoding: str) -> float:
    text = start.decode(encoding, "replace")
    return sum(" " <= letter <= "~" or letter in "\t\r\n" for letter in text) / len(text)


def _is_utf8(file: IO[bytes]) -> bool:
    try:
        for _text in codecs.iterdecode(_chunks(file), "utf-8"):
            pass
    except UnicodeDecodeError:
        return False
    return True


def _western(file: IO[bytes]) -> tuple[str, list[Remark]]:
    """Windows-1252, if its words make sense in that. The bytes alone cannot name a code page."""
    words = _accented_words(file)
    if any(word.decode("utf-8", "ignore").encode() == word for word in words):
        return "utf-8", []  # Partly, so reading it will name the first line that is not.
    texts = [word.decode("cp1252", "replace") for word in words]
    odd = [text for text in texts if not _is_western(text)]
    if len(odd) * 20 > len(texts):
        raise UnreadableError(
            f"This is not UTF-8, and as Western text (Windows-1252) it has “{odd[0]}” in it. "
            f"{REMEDY}: {_EXAMPLES}."
        )
    message = (
        f"This is not UTF-8, so it is read as Windows-1252, which gives “{(odd or texts)[0]}”. "
        "If that is wrong, name its encoding with the encoding option (--encoding)."
    )
    return "cp1252", [Remark(message)]


def _accented_words(file: IO[bytes]) -> list[bytes]:
    words: dict[bytes, None] = {}
    for chunk in _chunks(file):
        for line in chunk.splitlines():
            if not line.isascii():
                words.update((word, None) for word in _WORD.findall(line) if not word.isascii())
        if len(words) > _ENOUGH_WORDS:
            break
    return list(words)


def _is_western(text: str) -> bool:
    for word in _BETWEEN_WORDS.split(text):
        if word in _SIGNS:
            continue
        accented = [c for c in word.lower() if c.isalpha() and not c.isascii() and c not in "ºª"]
        if (
            not _WESTERN_WORD.fullmatch(word)
            or "Ÿ" in word  # It is Polish ź and a Mac's ü, and starts no Western word.
            or (len(accented) > 1 and len(accented) == len(word))
            or not any(alphabet.issuperset(accented) for alphabet in _WESTERN_ALPHABETS)
        ):
            return False
    return True
