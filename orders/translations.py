"""Texts of catalogue records in the shopper's language."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Protocol

from babel import Locale, UnknownLocaleError
from django.core.exceptions import ValidationError


class Translation(Protocol):
    @property
    def locale(self) -> str: ...


def translate(
    record: object, translations: Iterable[Translation], locale: str, fields: Iterable[str]
) -> dict[str, str]:
    """Each field from the exact locale, else from its language, else from the record."""
    wanted = _normalised(locale)
    by_locale = {_normalised(translation.locale): translation for translation in translations}
    sources = [by_locale.get(wanted), by_locale.get(wanted.partition("-")[0]), record]
    return {
        field: next(filter(None, (getattr(source, field) for source in sources if source)), "")
        for field in fields
    }


def check_locale(locale: str, field: str = "locale") -> None:
    """A translation into a mistyped locale would never be shown."""
    try:
        Locale.parse(_normalised(locale) or "en", sep="-")
    except (ValueError, UnknownLocaleError):
        raise ValidationError({field: f"“{locale}” is not a locale such as en or de-CH."}) from None


@lru_cache(maxsize=64)
def babel_locale(locale: str) -> Locale:
    try:
        return Locale.parse(locale.replace("-", "_"))
    except (ValueError, UnknownLocaleError):
        return Locale("en")


def _normalised(locale: str) -> str:
    return locale.lower().replace("_", "-")
