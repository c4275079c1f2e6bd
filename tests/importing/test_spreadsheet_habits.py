"""What a spreadsheet shows beside a value, or leaves as it was."""

import pytest
from django.core.files.base import ContentFile

from subscriptions.importing.options import DecimalMark, Options
from tests.importing.files import MONTHLY, csv_file, exported, load, refusal
from tests.importing.saving import as_xlsx


def priced(number_format, **cells):
    row = {"unit_price": None} | MONTHLY | {"unit_price": 18.5} | cells

    def edit(book):
        book.active["A2"].number_format = number_format

    return ContentFile(as_xlsx([list(row), list(row.values())], edit), "file.xlsx")


@pytest.mark.parametrize(
    ("number_format", "currency"),
    [
        (r'_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)', "USD"),
        (r"#,##0.00\ [$€-407];[Red]\-#,##0.00\ [$€-407]", "EUR"),
        ("[$€-x-euro2] #,##0.00", "EUR"),
        (r"[$CHF]\ #,##0.00", "CHF"),
        (r'#,##0.00\ "kr."', "DKK"),
        ("£#,##0.00", "GBP"),
    ],
)
def test_a_number_formats_currency_must_be_the_rows(shop, number_format, currency):
    (problem,) = refusal(shop, priced(number_format, currency="PLN"))
    load(shop, priced(number_format, currency=currency))

    assert "is not an amount in PLN" in problem.message
    assert exported("subscriptions", shop, "unit_price", "currency") == [("18.50", currency)]


@pytest.mark.parametrize("number_format", [r"_-* #,##0.00\ _€_-", "[$-409]0.00", "0.00E+00", "@"])
def test_a_format_that_shows_no_sign_says_nothing(shop, number_format):
    assert load(shop, priced(number_format)).imported == {"active": 1}


def test_phases_keep_their_point_among_decimal_commas(shop):
    row = MONTHLY | {"unit_price": "1.250", "price_phases": "1 x 9.25"}
    load(shop, csv_file(row), options=Options(decimal_mark=DecimalMark.COMMA))

    assert exported("subscriptions", shop, "unit_price", "price_phases") == [
        ("1250.00", "1 x 9.25")
    ]


def test_a_day_number_is_not_taken_for_a_card(shop):
    (problem,) = refusal(shop, csv_file(MONTHLY | {"start_date": "42424.24242424242"}))

    assert problem.message.startswith("“42424.24242424242” looks like a spreadsheet's day")
