"""How often something recurs, in English or German."""

import re

from subscriptions.importing.cells.numbers import whole
from subscriptions.importing.cells.quoting import quoted
from subscriptions.importing.cells.words import folded
from subscriptions.importing.problems import CellError
from subscriptions.models.conditions import MAX_FREQUENCY
from subscriptions.schedule import Unit

_UNIT_WORDS = {
    (1, Unit.DAY): "d day days daily tag tage tagen taglich taeglich",
    (1, Unit.WEEK): "w wk wks week weeks weekly woche wochen wochentlich woechentlich",
    (2, Unit.WEEK): "fortnight fortnights fortnightly zweiwochentlich vierzehntagig",
    (1, Unit.MONTH): "m mo mos mth mths month months monthly monat monate monaten monatlich",
    (2, Unit.MONTH): "zweimonatlich",
    (3, Unit.MONTH): "quarter quarters quarterly quartal quartalsweise vierteljahrlich",
    (6, Unit.MONTH): "semiannual semiannually halfyearly halbjahr halbjahrlich",
    (1, Unit.YEAR): "y yr yrs year years yearly annual annually annum jahr jahre jahren jahrlich",
}
_UNITS = {word: length for length, words in _UNIT_WORDS.items() for word in words.split()}
_COUNT_WORDS = {
    1: "a one ein eine einen",
    2: "two other second zwei zweite zweiten",
    3: "three third drei dritte dritten",
    4: "four fourth vier",
    6: "six sechs",
    8: "eight acht",
    12: "twelve zwolf",
}
_COUNTS = {word: str(count) for count, words in _COUNT_WORDS.items() for word in words.split()}
_PERIOD = re.compile(
    r"(?:once |einmal )?(?:(?:every|each|per|alle|jede[ns]?|pro|im) |/ ?)?"
    rf"(?:(?P<digits>[0-9]{{1,9}})(?:st|nd|rd|th)? ?|(?P<word>{'|'.join(_COUNTS)}) )?"
    r"(?P<unit>(?:semi |half )?[a-z]{1,20})(?:\(s\)|\.)?"
)
_TWO_MEANINGS = re.compile(r"bi ?(week|month|year|annual)(?:ly)?")
_frequency = whole(1, MAX_FREQUENCY)


def period(text: str) -> tuple[int, Unit]:
    words = folded(text)
    if unclear := _TWO_MEANINGS.fullmatch(words):
        name = unclear[1].replace("annual", "year")
        raise CellError(
            f"{quoted(text)} can mean twice a {name} or every other {name}. "
            f"Write the period out, such as 2 {name}s."
        )
    parts = _PERIOD.fullmatch(words)
    if not parts or not (length := _UNITS.get(parts["unit"].replace(" ", ""))):
        raise CellError(f"{quoted(text)} is not a period such as 2 weeks, 1 month or monthly.")
    count = int(parts["digits"] or _COUNTS.get(parts["word"], "1"))
    if count > 1 and parts["unit"].endswith(("ly", "lich")):
        raise CellError(f"Is {quoted(text)} how often, or how long? Write it like 2 weeks.")
    return _frequency(str(count * length[0])), length[1]


def spell_period(value: tuple[int, str] | None) -> str:
    return f"{value[0]} {value[1]}{'s' if value[0] > 1 else ''}" if value else ""
