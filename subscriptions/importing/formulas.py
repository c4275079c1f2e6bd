"""Keeping text from being run as a spreadsheet formula, in a way that can be undone."""

import re

# Text that already starts with apostrophes gets one more, so that restoring is never ambiguous.
_FORMULA = re.compile(r"['\s]*[=+\-@\t\r]")


def neutralise(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def restore(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text
