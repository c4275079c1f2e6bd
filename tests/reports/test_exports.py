import csv
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import given, settings
from hypothesis import strategies as st

from subscriptions.importing.formulas import neutralise, restore
from subscriptions.models import Subscription
from subscriptions.reports.exports import EXPORTS
from tests.importing.files import MONTHLY, csv_file, export, exported, load, make_shop, run, sample

HARD_TO_CARRY_ON = [
    {"order_count": "2", "auto_renew": "yes", "price_phases": "1 x 2.00 renews | 2 x 3.3333"},
    {"components": r"A\|B x 2 | C x 1", "agreed_shipping": "4.00", "agreed_adjustment": "-0.50"},
    {"status": "paused", "paused_until": "2027-04-01"},
    {"cancel_on": "2027-04-30"},
    {"payment_token": "decline", "start_date": "2027-02-27"},
    {"order_count": "2", "installment_count": "4", "auto_renew": "yes", "timing": "arrears"},
    {"ship_name": "=1+1", "ship_daytime_phone": "+1 555", "bill_name": '\'@home, "Jo"\rB'},
]


def test_an_export_carries_on_exactly_in_another_storefront(shop):
    rows = (MONTHLY | {"reference": f"H-{n}"} | row for n, row in enumerate(HARD_TO_CARRY_ON))
    load(shop, sample("subscriptions.csv"), csv_file(*rows))
    run(shop, "2027-01-17", "2027-02-28", every=7)
    run(shop, "2027-03-31")
    other = make_shop("other")
    report = load(other, csv_file(*export("subscriptions", shop)), on="2027-03-31")

    def standing(storefront):
        return {
            row["reference"]: row | {"id": "", "storefront": ""}
            for row in export("subscriptions", storefront)
            if row["status"] != "renewed"
        }

    def since(kind, storefront, *columns):
        rows = exported(kind, storefront, "reference", "generation", "due_date", *columns)
        return sorted(rows[before.get((kind, storefront), 0) :])

    assert (report.imported.total(), report.earlier_generations, report.warnings) == (13, 1, [])
    assert standing(other) == standing(shop)
    before = {("order-items", shop): len(export("order-items", shop))}
    for storefront in (shop, other):
        run(storefront, "2027-04-01", "2027-08-01", every=15)
    assert len(since("order-items", other)) > 20
    assert since("order-items", other, "sku", "subtotal") == since(
        "order-items", shop, "sku", "subtotal"
    )
    # The sandbox counts a token's declines per storefront, which no export holds.
    assert standing(other) | {"S-1004": None} == standing(shop) | {"S-1004": None}


def test_formulas_are_neutralised_and_negative_numbers_are_not(shop, capsys):
    load(shop, csv_file(MONTHLY | {"account": "=cmd()", "agreed_adjustment": "-0.50"}))
    run(shop, "2027-01-31")
    call_command("export_records", "orders")

    header, order = capsys.readouterr().out.splitlines()
    assert header.startswith("number,account,order_date,status,recurring,currency,subtotal,")
    assert order.endswith(",'=cmd(),2027-01-31,submitted,yes,USD,10.00,0.00,0.00,-0.50,9.50,shop")


@settings(derandomize=True, database=None, deadline=None)
@given(st.text("'=+-@ \t\ra"))
def test_neutralising_is_safe_and_can_be_undone(text):
    assert not neutralise(text).lstrip().startswith(tuple("=+-@"))
    assert restore(neutralise(text)) == text


def test_a_kits_minor_lines_follow_their_major_line(shop):
    load(shop, csv_file(MONTHLY | {"quantity": "2", "components": "CUP x 3"}))
    run(shop, "2027-01-31")

    columns = ("reference", "generation", "line_type", "sku", "quantity", "subtotal", "ships")
    assert exported("order-items", shop, *columns) == [
        ("S-1", "1", "major", "TEA", "2", "20.00", "yes"),
        ("S-1", "1", "minor", "CUP", "6", "0.00", "yes"),
    ]


def test_installments_payments_and_the_sandbox_agree(shop):
    load(shop, csv_file(MONTHLY | {"currency": "JPY", "unit_price": "980"}))
    run(shop, "2027-01-31")

    ((payment, key, *rest),) = exported("payments", shop, "id", "key", "status", "amount")
    assert rest == ["succeeded", "980"]
    assert exported("installments", shop, "payment", "status") == [(payment, "paid")]
    assert exported("sandbox-charges", shop, "key", "amount") == [(key, "980")]


def test_a_payment_in_doubt_is_flagged(shop):
    load(shop, csv_file(MONTHLY | {"payment_token": "timeout"}))
    run(shop, "2027-01-31")

    assert exported("subscriptions", shop, "payment_in_progress") == [("yes",)]


@pytest.mark.parametrize("kind", EXPORTS)
def test_the_number_of_queries_does_not_grow_with_the_rows(shop, kind):
    def queries(numbers):
        row = MONTHLY | {"price_phases": "2 x 1.00", "components": "CUP x 1"}
        load(shop, csv_file(*(row | {"reference": n, "account": n} for n in numbers)))
        run(shop, "2027-01-31")
        subscriptions = Subscription.objects.top_level().count()
        with CaptureQueriesContext(connection) as captured:
            assert len(export(kind, shop)) >= subscriptions
        return len(captured)

    assert queries([1]) == queries(range(2, 30))


@pytest.mark.postgres
def test_an_export_shows_one_moment_while_a_run_goes_on(transactional_db, monkeypatch):
    monkeypatch.setattr("subscriptions.reports.subscriptions._CHUNK_SIZE", 1)
    shop, row = make_shop(), MONTHLY | {"price_phases": "2 x 1.00"}
    load(shop, csv_file(row, row | {"reference": "S-2"}))

    def run_elsewhere():
        run(shop, "2027-01-31")
        connection.close()

    rows = csv.DictReader(EXPORTS["subscriptions"]([shop]).csv_lines())
    next(rows)
    with ThreadPoolExecutor() as pool:
        pool.submit(run_elsewhere).result()

    assert [(r["installments_settled"], r["price_phases"]) for r in rows] == [("0", "2 x 1.00")]
