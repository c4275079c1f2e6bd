"""Showing a cell in a message."""

import re

from payments.card_numbers import is_card_number

_LONGEST = 40
_FRACTION = re.compile(r"[0-9]{1,5}\.[0-9]+")  # As a spreadsheet writes an amount or a time.


def quoted(text: str) -> str:
    """A cell's text, fit for a message: short, on one line, and never a card number."""
    if is_card_number(text) and not _FRACTION.fullmatch(text):
        return "A value that looks like a card number"
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST])
    return f"“{shown}…”" if len(text) > _LONGEST else f"“{shown}”"
