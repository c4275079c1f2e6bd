"""How a whole column decides what its dates and numbers mean."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.base import ContentFile

from orders.models import PriceListItem
from subscriptions.importing import (
    DateOrder,
    DecimalMark,
    ImportRefusedError,
    Options,
    import_catalog,
)
from subscriptions.models import Subscription
from tests.importing.files import MONTHLY, csv_file, export, load, make_shop, refusal

COMMA = Options(decimal_mark=DecimalMark.COMMA)


def columns(**texts):
    """A file with these texts in each of the named columns, from line 2 down."""
    rows = enumerate(zip(*texts.values(), strict=True))
    return csv_file(
        *(MONTHLY | {"reference": f"S-{n}"} | dict(zip(texts, row, strict=True)) for n, row in rows)
    )


def stored(field, shop):
    return list(shop.subscriptions.top_level().order_by("reference").values_list(field, flat=True))


def test_a_later_cell_settles_an_earlier_one(shop):
    file = columns(
        start_date=["03/04/2027", "31/01/2027"],
        unit_price=["1.250", "$18,50"],
        quantity=["1 000", "2,00"],
        price_phases=["2 \u00d7 1.200 | 1*9,25 USD", "N/A"],
        bundle=["-", "NULL"],
        order_count=["-", "none"],
        ship_country=["NA", "Deutschland"],
    )
    load(shop, file)

    assert stored("start_date", shop) == [date(2027, 4, 3), date(2027, 1, 31)]
    assert stored("recurring_price", shop) == [1250, Decimal("18.5")]
    assert stored("quantity", shop) == [1000, 2]
    assert stored("bundle", shop) == ["", ""]
    assert stored("ship_to__country", shop) == ["NA", "DE"]
    assert export("subscriptions", shop)[0]["price_phases"] == "2 x 1200.00 | 1 x 9.25"


@pytest.mark.parametrize(
    ("texts", "options", "line", "cause"),
    [
        (
            {"start_date": ["31/01/2027", "03/04/2027", "01/31/2027"]},
            None,
            4,
            "“31/01/2027” on line 2 has the day first, but “01/31/2027” on line 4 has the month",
        ),
        ({"unit_price": ["1,5", "1.5"]}, None, 3, "line 2 has a decimal comma, but “1.5”"),
        ({"start_date": ["05/05/2027", "03/04/2027", "04/05/2027"]}, None, 3, "--date-order dmy"),
        ({"start_date": ["27/01/31"]}, None, 2, "starts with the year"),
        (
            {"start_date": ["31/01/2027"], "next_order_date": ["03/04/2027"]},
            None,
            2,
            "The column start_date has the day first.",
        ),
        ({"unit_price": ["1,470"], "currency": ["JPY"]}, None, 2, "--decimal-mark point"),
        ({"unit_price": ["1.475"], "currency": ["JPY"]}, None, 2, "--decimal-mark point"),
        ({"unit_price": ["950", "1.200"]}, None, 3, "--decimal-mark comma"),
        ({"unit_price": ["1.125"], "start_date": ["31.01.2027"]}, None, 2, "--decimal-mark"),
        ({"unit_price": ["1.125"], "upfront_price": ["2,50"]}, None, 2, "has a decimal comma"),
        ({"quantity": ["1.000"]}, None, 2, "--decimal-mark"),
        ({"price_phases": ["3 x 1,250"]}, None, 2, "--decimal-mark"),
        ({"unit_price": ["18.50"]}, COMMA, 2, "as --decimal-mark comma says"),
        ({"start_date": ["31/01/2027"]}, Options(DateOrder.MDY), 2, "as --date-order mdy says"),
        ({"unit_price": ["€18.50"]}, None, 2, "not an amount in USD, the storefront's"),
        ({"unit_price": ["$18.50"], "currency": ["EUR"]}, None, 2, "in EUR, the row's"),
        ({"price_phases": ["3 x £5"]}, None, 2, "not an amount in USD"),
        ({"unit_price": ["(18,50)"]}, None, 2, "“(18,50)” cannot be negative"),
        ({"quantity": ["$2"]}, None, 2, "whole number"),
        ({"order_count": ["6"], "orders_remaining": ["-"]}, None, 2, "zero or blank"),
    ],
)
def test_what_stays_unclear_is_refused_once(shop, texts, options, line, cause):
    (problem,) = refusal(shop, columns(**texts), options=options)

    assert problem.line == line
    assert cause in problem.message


def test_the_options_settle_what_the_file_does_not(shop):
    file = columns(start_date=["03.04.27"], unit_price=["1.470"], currency=["JPY"])
    load(shop, file, options=Options(DateOrder.DMY, DecimalMark.COMMA))

    subscription = Subscription.objects.get()
    assert (subscription.start_date, subscription.recurring_price.amount) == (
        date(2027, 4, 3),
        1470,
    )


def test_a_plain_file_may_have_three_decimal_places(shop):
    report = load(shop, columns(unit_price=["1.250", "1.125"], currency=["KWD", "USD"]))

    assert stored("recurring_price", shop) == [Decimal("1.25"), Decimal("1.125")]
    assert any("three decimal places" in warning.message for warning in report.warnings)


def test_an_export_needs_no_option(shop):
    file = columns(unit_price=["1.250", "1.125", "1.475"], currency=["KWD", "USD", "JPY"])
    load(shop, file, options=Options(decimal_mark=DecimalMark.POINT))
    other = make_shop("other")
    report = load(other, csv_file(*export("subscriptions", shop)))

    assert stored("recurring_price", other) == [Decimal(t) for t in ("1.25", "1.125", "1.475")]
    assert not any(warning.column == "unit_price" for warning in report.warnings)


def test_a_catalogue_follows_the_same_rules(shop):
    file = ContentFile(b"sku;price\nTEA;1.125\n", "catalog.csv")
    with pytest.raises(ImportRefusedError, match=r"line 2, price: .*--decimal-mark"):
        import_catalog(file, shop)
    import_catalog(file, shop, options=COMMA)

    assert PriceListItem.objects.get().recurring_price == 1125


def test_a_missing_column_names_its_near_match(shop):
    row = {name.replace("unit_price", "unit_prize"): text for name, text in MONTHLY.items()}
    (problem,) = refusal(shop, csv_file(row))

    assert "rename unit_prize to unit_price" in problem.message
