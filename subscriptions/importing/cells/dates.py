"""Dates and times: what a spelling can mean in each order, and parsers for ISO text."""

import re
from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache, lru_cache

from babel import Locale

from subscriptions.importing.cells.quoting import quoted
from subscriptions.importing.cells.words import folded
from subscriptions.importing.options import DateOrder
from subscriptions.importing.problems import CellError

YEARS = range(1900, 2500)
#: What `27/01/31` may also be. No option asks for it, so it only ever raises a doubt.
YEAR_FIRST = "ymd"
ORDERS = (*DateOrder, YEAR_FIRST)

_LONGEST = 80
_LAST_SHORT_YEAR = 68  # As in POSIX. 12/31/99 may be long past, or stand for “never”.
_LANGUAGES = ("en", "de", "de_AT", "fr", "es", "it", "nl")
_FILLERS = frozenset({"of", "the", "den", "de", "at", "um"})
_TIME = re.compile(
    r"(?:,? |t)(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})"
    r"(?::(?P<second>[0-9]{2})(?:[.,](?P<fraction>[0-9]{1,9}))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?|uhr)? ?(?:z|utc|gmt)?"
    r" ?(?:(?P<sign>[-+])(?P<hours>[01][0-9])(?::?(?P<minutes>[0-5][0-9]))?)?$"
)
_ORDINAL = re.compile(r"(?<=[0-9])(?:st|nd|rd|th|er)\b")
_PART = re.compile(r"[0-9]+|[^0-9 ,./年月日-]+")
_COMPACT = re.compile(r"([0-9]{4})([0-9]{2})([0-9]{2})")
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]{1,20})?")


def day(text: str) -> date:
    found = _only_reading(text)
    if not isinstance(found, datetime):
        return found
    if found.time() != time():
        raise CellError(
            f"{quoted(text)} has a time of day, so its date depends on the time zone. "
            "Write the date alone."
        )
    return found.date()


def moment(text: str) -> datetime | date:
    """A time in UTC, or a bare date. A time with no offset is taken to be in UTC."""
    found = _only_reading(text)
    return found.astimezone(UTC) if isinstance(found, datetime) else found


def readings(text: str) -> Mapping[str, str]:
    """ISO text under each order that makes a date of it. Empty if none does."""
    return _readings(text) if len(text) <= _LONGEST else {}


def _only_reading(text: str) -> datetime | date:
    found = set(readings(text).values())
    if len(found) > 1:
        raise CellError(f"{quoted(text)} can be read in several ways. Write it like 2027-01-31.")
    if not found:
        raise CellError(f"{quoted(text)} {_fault(text)}")
    iso = found.pop()
    return datetime.fromisoformat(iso) if "T" in iso else date.fromisoformat(iso)


def _fault(text: str) -> str:
    if _SERIAL.fullmatch(text):
        return (
            "looks like a spreadsheet's day number, and those count from either 1900 or 1904. "
            "Format the column as dates, and save the file again."
        )
    words = " ".join(text[:_LONGEST].lower().split())
    if (clock := _TIME.search(words)) and readings(words[: clock.start()]):
        return "has no valid time of day."
    if not (layouts := _layouts(words[: clock.start()] if clock else words)):
        return "is not a date such as 2027-01-31."
    year = next(iter(layouts.values()))[0]
    if len(year) == 2 and int(year) > _LAST_SHORT_YEAR:
        return "does not say its century. Write the year with four digits."
    if len(year) == 4 and int(year) not in YEARS:
        return f"is not in the years {YEARS[0]} to {YEARS[-1]}."
    return "is not a day of the calendar."


@lru_cache(maxsize=16384)
def _readings(text: str) -> Mapping[str, str]:
    words, clock = " ".join(text.lower().split()), ""
    if parts := _TIME.search(words):
        try:
            words, clock = words[: parts.start()], f"T{_time(parts).isoformat()}"
        except ValueError:
            return {}
    return {order: day + clock for order, day in _days(words).items()}


@lru_cache(maxsize=16384)
def _days(words: str) -> Mapping[str, str]:
    days = {order: _day(*layout) for order, layout in _layouts(words).items()}
    found = {order: day.isoformat() for order, day in days.items() if day}
    return {} if set(found) == {YEAR_FIRST} else found


def _time(parts: re.Match[str]) -> time:
    hour = int(parts["hour"])
    if parts["half"]:
        if not 1 <= hour <= 12:
            raise ValueError(hour)
        hour = hour % 12 + (12 if parts["half"] == "p" else 0)
    offset = timedelta(hours=int(parts["hours"] or 0), minutes=int(parts["minutes"] or 0))
    microsecond = int((parts["fraction"] or "").ljust(6, "0")[:6])
    zone = timezone(-offset if parts["sign"] == "-" else offset)
    return time(hour, int(parts["minute"]), int(parts["second"] or 0), microsecond, zone)


def _day(year: str, month: str, day: str) -> date | None:
    if len(year) == 2 and int(year) <= _LAST_SHORT_YEAR:
        year = f"20{year}"
    if len(year) != 4 or int(year) not in YEARS or len(month) > 2 or len(day) > 2:
        return None
    try:
        return date(int(year), int(month), int(day))
    except ValueError:
        return None


def _layouts(words: str) -> Mapping[str, tuple[str, str, str]]:
    """The digits of the year, the month and the day, under each order."""
    if compact := _COMPACT.fullmatch(words):
        return dict.fromkeys(ORDERS, (compact[1], compact[2], compact[3]))
    parts = [p for p in _PART.findall(_ORDINAL.sub("", folded(words))) if p not in _FILLERS]
    if len(parts) == 4 and parts[0] in _weekdays():
        del parts[0]
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    if len(parts) != 3 or len(numbers) < 2:
        return {}
    if len(numbers) == 2:
        name = next(part for part in parts if part not in numbers)
        if not (month := _months().get(name)):
            return {}
        first, last = numbers
        if len(first) == 4:
            return dict.fromkeys(ORDERS, (first, month, last))
        layouts = dict.fromkeys(ORDERS, (last, month, first))
        if len(first) == len(last) == 2 and name == parts[1]:
            layouts[YEAR_FIRST] = (first, month, last)
        return layouts
    first, middle, last = numbers
    if len(first) == 4:
        return dict.fromkeys(ORDERS, (first, middle, last))
    layouts = {DateOrder.DMY: (last, middle, first), DateOrder.MDY: (last, first, middle)}
    if len(first) == len(last) == 2:
        layouts[YEAR_FIRST] = (first, middle, last)
    return layouts


@cache
def _months() -> dict[str, str]:
    names = {
        folded(name).rstrip("."): str(number)
        for language in _LANGUAGES
        for context in ("format", "stand-alone")
        for width in ("wide", "abbreviated")
        for number, name in Locale.parse(language).months[context][width].items()
    }
    return names | {"mrz": "3", "maerz": "3"}


@cache
def _weekdays() -> frozenset[str]:
    return frozenset(
        folded(name).rstrip(".")
        for language in _LANGUAGES
        for width in ("wide", "abbreviated")
        for name in Locale.parse(language).days["format"][width].values()
    ) | {"tues", "thur", "thurs"}
