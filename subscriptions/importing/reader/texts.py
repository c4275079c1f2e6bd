"""Tidying a cell's text, and noticing what a spreadsheet has done to it."""

import re
import unicodedata

_SPACES = dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), " ")
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202c\u202d\u2060\ufeff"))
_TIDIED = _SPACES | _INVISIBLE
_JOINERS = "\u200c\u200d"  # Within a word they are part of its spelling.

_ERROR = re.compile(r"#(N/A|N/D|NV|DIV/0!|[A-ZÀ-Ý¡¿]{3,12}[!?]|#{3,})|Err:5\d\d")
_ROUNDED = re.compile(r"\d([.,]\d+)?[Ee]\+(0[5-9]|[1-9]\d)")

ERROR = "The spreadsheet has an error here, not a value. Correct the cell and save it again."
ROUNDED = (
    "A spreadsheet has rounded this long number, so its last digits are lost. "
    "Format the column as text, and fill it again from the original."
)
NOT_CALCULATED = "This formula has no saved result. Open the file in a spreadsheet and save it."
NOT_A_DATE = "This is formatted as a date, but is none. Correct the cell or its format."


class Damaged(str):
    """A workbook's cell whose value cannot be had."""

    __slots__ = ("reason",)
    reason: str


def damaged(text: str, reason: str) -> Damaged:
    cell = Damaged(text)
    cell.reason = reason
    return cell


def tidy(text: str) -> str:
    if text.isascii():
        return text.strip()
    # Composed, or an “é” typed on a Mac would name another account than one typed on Windows.
    composed = unicodedata.normalize("NFC", text.translate(_TIDIED))
    return composed.strip().strip(_JOINERS).strip()


def damage(text: str) -> str:
    """Why a cell is not what its author put there, if it is not."""
    if isinstance(text, Damaged):
        return text.reason
    if text.startswith(("#", "Err:")) and _ERROR.fullmatch(text):
        return ERROR
    return ROUNDED if "+" in text and _ROUNDED.fullmatch(text) else ""
