"""What single cells are read as, without a file or a database."""

from contextlib import suppress
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from babel.dates import format_date
from babel.numbers import format_decimal
from hypothesis import given, settings
from hypothesis import strategies as st

from subscriptions.importing import cells, lists
from subscriptions.importing.cells import dates, numbers
from subscriptions.importing.cells.currencies import is_sign_of
from subscriptions.importing.formats.woocommerce_items import items
from subscriptions.importing.problems import CellError
from subscriptions.importing.rows import Row
from subscriptions.importing.styles import ColumnKinds, Styles


def read(parse, *texts):
    return {parse(text) for text in texts}


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("1234", "1234", "1234"),
        ("1,234", "1234", "1.234"),
        ("1.250", "1.250", "1250"),
        ("0,125", None, "0.125"),
        ("1234.567", "1234.567", None),
        ("1.234,5 €", None, "1234.5"),
        ("1\u202f234,50", None, "1234.50"),
        ("CHF 1’234.50", "1234.50", None),
        ("Fr. 18.\u2013", "18", None),
        ("Rs. 12,34,567.50", "1234567.50", None),
        ("$.50", "0.50", None),
        ("Fr.50", None, None),
        ("($5.00)", "-5.00", None),
        ("5,00-", None, "-5.00"),
        ("\u22125", "-5", "-5"),
        *[(text, None, None) for text in ("1,23,4", "1.2.3", "12 50", "(5", "--5", "1e3", "²")],
    ],
)
def test_a_number_under_each_decimal_mark(text, point, comma):
    readings = numbers.spelt(text).readings

    assert (readings.get("point"), readings.get("comma")) == (point, comma)


def test_float_noise_is_dropped_and_real_digits_are_not():
    assert read(cells.price, "4.0999999999999996", "4.1000000000000005") == {Decimal("4.1")}
    assert read(cells.whole(1, 9), "2", "2.0", "2,00", "1.9999999999999998") == {2}
    assert cells.number("0.3333333333333333") == Decimal("0.3333333333333333")


def test_a_sign_belongs_to_the_currencies_that_use_it():
    codes = ("USD", "CAD", "EUR", "JPY", "SEK", "PLN", "XOF")
    owners = {
        sign: [code for code in codes if is_sign_of(sign, code)]
        for sign in ("$", "US$", "€", "eur", "¥", "kr.", "zł", "%")
    }

    assert owners == {
        "$": ["USD", "CAD"],
        "US$": ["USD"],
        "€": ["EUR"],
        "eur": ["EUR"],
        "¥": ["JPY"],
        "kr.": ["SEK"],
        "zł": ["PLN"],
        "%": [],
    }


def test_the_spellings_of_a_day():
    assert read(
        cells.day,
        *("2027-03-31", "2027/3/31", "20270331", "31.03.2027", "3/31/2027", "3/31/27"),
        *("31-Mar-2027", "March 31st, 2027", "Wed, 31 Mar 2027", "the 31st of March 2027"),
        *("Mittwoch, 31. März 2027", "31. Mrz 2027", "2027年3月31日", "3/31/2027 12:00:00 AM"),
        *("2027-03-31T00:00:00.000+0000", "2027-03-31 00:00:00+02:00"),
    ) == {date(2027, 3, 31)}


def test_the_spellings_of_a_moment():
    assert read(
        cells.moment,
        *("2027-01-31 23:30", "2027-01-31T23:30:00.000Z", "1/31/2027 11:30 p.m."),
        *("2027-02-01T00:30:00+0100", "Jan 31, 2027 at 6:30 PM -05:00", "31.1.2027, 23:30 Uhr"),
    ) == {datetime(2027, 1, 31, 23, 30, tzinfo=UTC)}


def test_the_spellings_of_words():
    assert read(cells.period, "every 2 weeks", "2w", "Fortnightly", "alle zwei Wochen") == {
        (2, "week")
    }
    assert read(cells.period, "Monthly", "per month", "/mo", "1 Month(s)", "monatlich") == {
        (1, "month")
    }
    assert read(cells.period, "quarterly", "vierteljährlich", "every 3rd month") == {(3, "month")}
    assert read(cells.period, "Semi-annually", "half-yearly") == {(6, "month")}
    assert read(cells.yes_no, "Y", "TRUE", "WAHR", "Ja", "1.0") == {True}
    assert read(cells.yes_no, "n", "False", "FALSCH", "0") == {False}
    status = cells.one_of({"cancelled": 1, "past_due": 2})
    assert [status(text) for text in ("Canceled", "Past Due", "past-due")] == [1, 2, 2]
    assert read(cells.country, "us", "USA", "U.S.A.", "United States of America") == {"US"}
    assert read(cells.country, "DEU", "germany", "Deutschland") == {"DE"}
    assert [cells.country(text) for text in ("UK", "NA", "España", "日本")] == [
        *("GB", "NA", "ES", "JP")
    ]
    assert read(lists.components, "BOX x 2", "BOX X2", "BOX\u00d72", "BOX * 2") == {
        (lists.Component("BOX", 2),)
    }


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (cells.day, "46418", "day number"),
        (cells.day, "12/31/99", "century"),
        (cells.day, "2027-02-30", "calendar"),
        (cells.day, "9999-12-31", "years 1900"),
        (cells.day, "2027-01-30T23:00:00Z", "time zone"),
        (cells.moment, "2027-01-31 13:00 PM", "time of day"),
        (cells.moment, "2027-01-31 10:00 CST", "not a date"),
        (cells.period, "bi-weekly", "twice a week or every other week"),
        (cells.period, "Bimonthly", "twice a month"),
        (cells.period, "2 weekly", "how often"),
        (cells.period, "semi-monthly", "not a period"),
        (cells.period, "-2 weeks", "not a period"),
        (cells.price, "1.23E+03", "lost digits"),
        (cells.whole(1, 5000), "1.000", "whole number"),
        (cells.country, "Korea", "country code"),
        (lists.components, "BOX2", "not a component"),
    ],
)
def test_what_is_unclear_is_refused(parse, text, cause):
    with pytest.raises(CellError, match=cause):
        parse(text)


PIECES = (
    *"0123456789.,-/:'() |;x*$€T\\\u00a0\u0660²\x00",
    *("2027", "31", "12", "000", "9" * 30, " 10:00", "+1400", "pm", "Jan", "week", " renews"),
    *("product_id:", "quantity:", "total:", "tax:", "2027-01-31", "3 x "),
)
PARSERS = (
    *(cells.number, cells.amount, cells.price, cells.whole(0, 99), cells.yes_no, cells.period),
    *(cells.country, cells.currency, cells.email, cells.token, cells.one_of({"a": 1})),
    *(cells.day, cells.moment, lists.phases, lists.components, items),
)


@settings(max_examples=600)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_gives_a_value_or_a_cell_error(text):
    for parse in PARSERS:
        with suppress(CellError):
            assert parse(text) is not None
    kinds = ColumnKinds(dates=["date"], amounts=["price"], counts=["count"], phases=["phases"])
    parsers = {
        "date": cells.moment,
        "price": cells.price,
        "count": cells.whole(0, 99),
        "phases": lists.phases,
    }
    for order, mark in (("dmy", "comma"), ("mdy", "point")):
        styles = Styles(kinds, dict.fromkeys(parsers, mark) | {"date": order}, "EUR", [])
        for column, parse in parsers.items():
            row = styles.apply(Row("file", 2, {column: text}))
            assert row.read(column, parse) is not None or row.errors or column not in row


@pytest.mark.parametrize("piece", ["1", " ", "1,", "1 x ", "a x", "|", "\\", "1:"])
def test_a_huge_cell_is_refused(piece):
    for parse in (cells.price, cells.period, cells.moment, lists.phases, lists.components):
        with pytest.raises(CellError):
            parse(piece * 200_000)


@given(st.decimals(-(10**9), 10**9, places=4))
def test_a_number_is_read_back_from_each_locale(value):
    marks = {"en": "point", "en_IN": "point"} | dict.fromkeys(("de", "fr", "sv"), "comma")
    for locale, mark in marks.items():
        text = format_decimal(value, locale=locale, decimal_quantization=False)
        assert cells.number(numbers.spelt(text).readings[mark]) == value


@given(st.dates(date(2000, 1, 1), date(2068, 12, 31)))
def test_a_date_is_read_back_from_each_locale(day):
    for locale, order in {"en_US": "mdy", "en_GB": "dmy", "de": "dmy", "fr": "dmy"}.items():
        for width in ("short", "medium", "long", "full"):
            assert cells.day(dates.readings(format_date(day, width, locale))[order]) == day


@given(st.integers(1, 1000), st.sampled_from(["day", "week", "month", "year"]))
def test_a_period_is_read_back(count, unit):
    assert cells.period(cells.spell_period((count, unit))) == (count, unit)
