"""What a workbook's number means, which only its format tells: a date, a code or an amount."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial

from subscriptions.importing.reader import texts
from subscriptions.importing.rows import Labelled, Typed

#: Gives the text of a cell's number.
Style = Callable[[float], str]

_BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 18), *range(27, 37), *range(50, 59)), "y"),
    22: "y h",
    **dict.fromkeys((*range(18, 22), *range(45, 48)), "h"),
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)
#: What a format has besides the text that it shows: padding, colours, locales and digits.
_UNSHOWN = re.compile(
    r'[_*].|\[(?!\$)[^\]]*\]|\[\$|-[\w,-]+\]|general|E[-+]|[]"\\@?#0]', re.IGNORECASE
)
_SIGN = re.compile(r"[^\s.,'()/+-]+")
_CODE = re.compile(r"0[0 -]{0,30}0")
_EXACT_BELOW = 1e15  # A spreadsheet keeps fifteen digits.
_FIRST_TRUE_DAY = 61  # Before it, spreadsheets disagree over a 29 February 1900.


def read_styles(elements: Iterable[tuple[str, Mapping[str, str]]], from_1904: bool) -> list[Style]:
    """The styles in the order by which cells refer to them."""
    codes = {str(number): code for number, code in _BUILT_IN.items()}
    used, section = [], ""
    for tag, attributes in elements:
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[attributes.get("numFmtId", "")] = attributes.get("formatCode", "")[:255]
        elif (section, tag) == ("cellXfs", "xf"):
            used.append(attributes.get("numFmtId", "0"))
    styles = {number: _style(codes.get(number, ""), from_1904) for number in set(used)}
    return [styles[number] for number in used]


def plain(number: float) -> str:
    if not math.isfinite(number):
        return texts.damaged(str(number), texts.ERROR)
    if abs(number) >= _EXACT_BELOW:
        return texts.damaged(f"{number:.2E}", texts.ROUNDED)
    return Typed(f"{Decimal(f'{number:.15g}'):f}" if number else "0")


def moment(value: datetime, *, timed: bool = False) -> Typed:
    """`timed`: even midnight is a time, which may be another day in the storefront's zone."""
    whole_day = value.time() == time.min and not (timed or value.tzinfo)
    return Typed(value.date().isoformat() if whole_day else value.isoformat(" ", "seconds"))


def _style(code: str, from_1904: bool) -> Style:
    bare = _LITERAL.sub("", code).lower()
    if re.search("[dy]|mmm", bare):
        return partial(_date, from_1904, "h" in bare)
    if re.search("[hms]", bare):
        return lambda number: texts.damaged(str(number), texts.NOT_A_DATE)
    if "%" in bare:
        return lambda number: f"{plain(number * 100)}%"
    pattern = re.sub(r'[\\"]|\[\$-\w+\]', "", code)
    if _CODE.fullmatch(pattern):
        return partial(_code, pattern)
    sign = _SIGN.search(_UNSHOWN.sub("", code.partition(";")[0]))
    return partial(_labelled, sign[0]) if sign else plain


def _labelled(sign: str, number: float) -> str:
    if texts.damage(text := plain(number)):
        return text
    cell = Labelled(text)
    cell.sign = sign
    return cell


def _date(from_1904: bool, timed: bool, number: float) -> str:
    epoch = datetime.combine(date(1904, 1, 1) if from_1904 else date(1899, 12, 30), time.min)
    if number == 0:  # WooCommerce's “none”, in a column of dates.
        return Typed("0")
    if not (1 if from_1904 else _FIRST_TRUE_DAY) <= number < 2_900_000:
        return texts.damaged(str(number), texts.NOT_A_DATE)
    return moment(epoch + timedelta(seconds=round(number * 86_400)), timed=timed)


def _code(pattern: str, number: float) -> str:
    """A postal code or the like, with the zeros that its format shows."""
    text, places = plain(number), pattern.count("0")
    if not text.isdigit() or len(text) > places:
        return text
    digits = iter(text.zfill(places))
    return "".join(next(digits) if mark == "0" else mark for mark in pattern)
