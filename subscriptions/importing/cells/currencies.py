"""Currency codes, and the signs that stand for them."""

import unicodedata
from contextlib import suppress
from functools import cache

from babel import Locale, UnknownLocaleError
from babel.numbers import get_currency_symbol
from moneyed import CURRENCIES

from subscriptions.importing.cells.quoting import quoted
from subscriptions.importing.problems import CellError

_OTHER_SIGNS = {
    "AUD": ("AU$",),
    "CAD": ("C$",),
    "CHF": ("Fr", "SFr"),
    "CNY": ("元", "RMB"),
    "EUR": ("Euro", "Euros"),
    "INR": ("Rs",),
    "JPY": ("円",),
    "SGD": ("S$",),
    "USD": ("US$",),
}
_UNMISTAKABLE = {"€": "EUR", "EURO": "EUR", "US$": "USD"}


def currency(text: str) -> str:
    code = _UNMISTAKABLE.get(text.upper(), text.upper())
    if code not in CURRENCIES:
        raise CellError(f"{quoted(text)} is not a currency code such as USD or EUR.")
    return code


def is_sign_of(sign: str, code: str) -> bool:
    return _key(sign) in _signs(code)


def _key(sign: str) -> str:
    return unicodedata.normalize("NFKC", sign).casefold().rstrip(".")


@cache
def _signs(code: str) -> frozenset[str]:
    """Its code, its sign in English, and its sign at home: CAD, CA$ and $."""
    signs = [code, get_currency_symbol(code, "en"), *_OTHER_SIGNS.get(code, ())]
    with suppress(UnknownLocaleError, ValueError):
        if (home := Locale.parse(f"und_{code[:2]}")).territory == code[:2]:
            signs.append(get_currency_symbol(code, home))
    return frozenset(map(_key, signs))
