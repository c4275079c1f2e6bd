"""Cells that hold one of a few words."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TypeVar

from subscriptions.importing.cells.quoting import quoted
from subscriptions.importing.problems import CellError

_Value = TypeVar("_Value")

_LONGEST = 100
_GAPS = re.compile(r"[\s_\-\u2010-\u2015]+")
_OTHER_SPELLINGS = {
    "canceled": "cancelled",
    "pastdue": "past due",
    "in advance": "advance",
    "in arrears": "arrears",
}
_YES = ("yes", "y", "true", "t", "on", "1", "1.0", "1,0", "1.00", "1,00", "✓", "✔")
_NO = ("no", "n", "false", "f", "off", "0", "0.0", "0,0", "0.00", "0,00")
# A spreadsheet writes TRUE and FALSE in its user's language.
_YES_ABROAD = ("ja", "j", "wahr", "oui", "vrai", "si", "verdadero", "vero", "waar")
_NO_ABROAD = ("nein", "falsch", "non", "faux", "falso", "nee", "onwaar")
_YES_NO = dict.fromkeys(_YES + _YES_ABROAD, True) | dict.fromkeys(_NO + _NO_ABROAD, False)


def folded(text: str) -> str:
    """Without letter case or accents, and with one space between words. Long text is no word."""
    return _folded(text) if len(text) <= _LONGEST else text


@lru_cache(maxsize=4096)
def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFD", text.casefold())
    first, rest = letters[:1], "".join(c for c in letters[1:] if not unicodedata.combining(c))
    return first + _GAPS.sub(" ", rest).rstrip()  # A leading minus is not a gap.


def one_of(choices: Mapping[str, _Value]) -> Callable[[str], _Value]:
    known = {folded(name): value for name, value in choices.items()}
    known = {other: known[own] for other, own in _OTHER_SPELLINGS.items() if own in known} | known

    def parse(text: str) -> _Value:
        if (word := folded(text)) not in known:
            raise CellError(f"{quoted(text)} is not one of: {', '.join(choices)}.")
        return known[word]

    return parse


def yes_no(text: str) -> bool:
    if (answer := _YES_NO.get(folded(text))) is None:
        raise CellError(f"{quoted(text)} is neither yes nor no.")
    return answer


def spell_yes_no(value: bool) -> str:
    return "yes" if value else "no"
