"""Keeping text from being run as a spreadsheet formula, in a way that can be undone."""

import re

# Text that already starts with apostrophes gets one more, so that restoring is never ambiguous.
_FORMULA = re.compile(r"['\s]*[=+\-@\t\r]")
# People keep a spreadsheet off their digits with '007 or ="007". In “'t Hooft” it is spelling.
_DIGITS = re.compile(r"'*\d[\d .,/:-]*")
_CONSTANT = re.compile(r'="([^"]*)"')


def neutralise(text: str) -> str:
    guarded = text.startswith("'") and _DIGITS.fullmatch(text)
    return f"'{text}" if guarded or _FORMULA.match(text) else text


def restore(text: str) -> str:
    if text.startswith("'") and (_FORMULA.match(text, 1) or _DIGITS.fullmatch(text, 1)):
        return text[1:]
    constant = _CONSTANT.fullmatch(text)
    return constant[1].strip() if constant else text
