from datetime import date

import pytest

from orders.money import Money
from subscriptions.models import Subscription
from tests.importing.files import csv_file, exported, load, make_shop, refusal, run

TEA = "product_id:71|name:Oolong|quantity:3|total:10.00|tax:0.80"
CUPS = "product_id:72|name:Cups|quantity:1|total:6.00|tax:0.48"
ROW = {
    "customer_email": "Ines@example.com",
    "subscription_status": "wc-active",
    "start_date": "2026-10-20 02:10:05",
    "next_payment_date": "2027-01-20 02:10:05",
    "end_date": "0",
    "billing_period": "month",
    "billing_interval": "1",
    "order_shipping": "3.10",
    "order_shipping_tax": "0.248",
    "order_tax": "1.28",
    "order_total": "20.63",
    "payment_method": "stripe",
    "payment_method_post_meta": "_stripe_customer_id:cus_A|_stripe_source_id:pm_B",
    "billing_address_1": "7 Quay St",
    "billing_city": "Bath",
    "billing_country": "GB",
    "order_items": f"{TEA};{CUPS}",
}


@pytest.mark.parametrize(
    ("total", "adjustment"), [("20.63", "0.00"), ("22.63", "2.00"), ("1.00", "-19.63")]
)
def test_a_row_becomes_one_order_and_one_charge_of_its_total(shop, total, adjustment):
    report = load(shop, csv_file(ROW | {"order_total": total}), on="2027-01-20")
    run(shop, "2027-01-20")

    assert (report.due, report.due_amounts) == (2, {"USD": Money(total, "USD")})
    assert len(report.warnings) == (adjustment != "0.00")
    assert exported("orders", shop, "account", "shipping", "tax", "adjustment", "total") == [
        ("ines@example.com", "3.10", "1.53", adjustment, total)
    ]
    assert exported("sandbox-charges", shop, "token", "amount") == [("cus_A/pm_B", total)]


def test_a_fresher_export_adds_no_duplicate(shop):
    load(shop, csv_file(ROW))
    fresher = ROW | {"next_payment_date": "2027-02-20 02:10:05", "order_items": f"{CUPS};{TEA}"}
    report = load(shop, csv_file(fresher))

    assert (report.imported, report.existing) == ({}, 2)


def test_rows_that_look_alike_stay_apart(shop):
    load(shop, csv_file(ROW, ROW | {"start_date": "2026-10-20 02:14:00"}))
    run(shop, "2027-01-20")

    assert exported("orders", shop, "total") == [("20.63",), ("20.63",)]


def test_identical_rows_need_ids(shop):
    assert "subscription_id" in refusal(shop, csv_file(ROW, ROW))[0].message

    load(shop, csv_file(ROW | {"subscription_id": "8"}, ROW | {"subscription_id": "9"}))
    assert exported("subscriptions", shop, "reference") == [("8-1",), ("8-2",), ("9-1",), ("9-2",)]


@pytest.mark.parametrize(
    ("cells", "days", "status"),
    [
        ({"end_date": "2027-03-20 02:10:09"}, ["2027-01-20", "2027-02-20"], "expired"),
        ({"end_date": "2027-02-01 00:00:00", "next_payment_date": "0"}, [], "expired"),
        ({"subscription_status": "wc-on-hold"}, [], "paused"),
        ({"subscription_status": "pending"}, [], "paused"),
        ({"subscription_status": "wc-cancelled", "next_payment_date": "0"}, [], "cancelled"),
        ({"subscription_status": "wc-pending-cancel", "end_date": "2027-02-20"}, [], "cancelled"),
        ({"next_payment_date": ""}, ["2027-01-20", "2027-02-20", "2027-03-20"], "active"),
    ],
)
def test_statuses_and_end_dates(shop, cells, days, status):
    load(shop, csv_file(ROW | cells))
    for day in ("2027-01-20", "2027-02-20", "2027-03-20"):
        run(shop, day)

    assert exported("payments", shop, "date") == [(day,) for day in days]
    assert exported("subscriptions", shop, "status") == [(status,), (status,)]


def test_times_are_utc_and_become_the_storefronts_dates(db):
    load(make_shop(time_zone="America/Los_Angeles"), csv_file(ROW))

    assert {s.order_next_date for s in Subscription.objects.all()} == {date(2027, 1, 19)}


def test_manual_renewal_goes_on_account(shop):
    load(shop, csv_file(ROW | {"payment_method": "manual", "order_items": "71"}))
    run(shop, "2027-01-20")

    assert exported("installments", shop, "status", "total") == [("on_account", "20.63")]


def test_stripe_without_a_customer_is_never_treated_as_paid(shop):
    load(shop, csv_file(ROW | {"payment_method_post_meta": ""}))
    run(shop, "2027-01-20")

    assert exported("subscriptions", shop, "status") == [("error",), ("error",)]
    assert exported("orders", shop, "total") == []


@pytest.mark.parametrize(
    ("column", "text"),
    [
        ("subscription_status", "wc-odd"),
        ("order_items", "name:Oolong|total:1"),
        ("order_items", "71;72"),
        ("order_total", "20.635"),
        ("customer_email", ""),
        ("start_date", "0"),
    ],
)
def test_what_is_not_understood_is_refused(shop, column, text):
    assert [p.column for p in refusal(shop, csv_file(ROW | {column: text}))] == [column]
