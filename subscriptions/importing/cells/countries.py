"""Countries by code or by name."""

from collections import defaultdict
from functools import cache

from babel import Locale, localedata
from babel.core import get_global
from babel.languages import get_official_languages

from orders.fields import COUNTRIES
from subscriptions.importing.cells.quoting import quoted
from subscriptions.importing.cells.words import folded
from subscriptions.importing.problems import CellError

#: Names in common use that CLDR does not give first.
_OTHER_NAMES = {
    "US": ("United States of America", "Vereinigte Staaten von Amerika"),
    "GB": ("UK", "Great Britain", "England", "Scotland", "Wales", "Northern Ireland"),
    "AE": ("UAE",),
    "CI": ("Ivory Coast",),
    "CZ": ("Czech Republic",),
    "HK": ("Hong Kong",),
    "IE": ("Republic of Ireland",),
    "KR": ("Republic of Korea", "Korea, Republic of"),
    "MM": ("Myanmar",),
    "MO": ("Macao", "Macau"),
    "NL": ("Holland",),
    "RU": ("Russian Federation",),
    "TR": ("Turkey",),
    "VN": ("Viet Nam",),
}


def country(text: str) -> str:
    if text in COUNTRIES:
        return text
    name = _key(text)
    if not (code := _usual_names().get(name) or _native_names().get(name)):
        raise CellError(f"{quoted(text)} is not a country's name or a country code such as US.")
    return code


def _key(name: str) -> str:
    words = folded(name).replace(".", "").replace("’", "'").replace("&", "and")
    return words.removeprefix("the ").replace("saint ", "st ")


@cache
def _usual_names() -> dict[str, str]:
    names = {
        name: code
        for language in ("de", "en")
        for code, name in Locale(language).territories.items()
    }
    names |= {name: code for code, others in _OTHER_NAMES.items() for name in others}
    names |= {
        alpha3: codes[0]
        for alpha3, codes in get_global("territory_aliases").items()
        if len(alpha3) == 3 and alpha3.isalpha() and len(codes) == 1
    }
    names |= {code: code for code in COUNTRIES}
    return {_key(name): code for name, code in names.items() if code in COUNTRIES}


@cache
def _native_names() -> dict[str, str]:
    """Apart from the usual ones, as this loads a hundred locales."""
    found = defaultdict(set)
    for code in COUNTRIES:
        for language in filter(localedata.exists, get_official_languages(code, de_facto=True)):
            if name := Locale.parse(language).territories.get(code):
                found[_key(name)].add(code)
    return {name: codes.pop() for name, codes in found.items() if len(codes) == 1}
