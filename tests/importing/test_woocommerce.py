from datetime import date

import pytest
from django.core.management import call_command

from orders.money import Money
from subscriptions.models import Subscription
from tests.importing.files import csv_file, export, exported, load, make_shop, refusal, run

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

    due = report.due_at_once
    assert (due.subscriptions, due.amounts) == (2, {"USD": Money(total, "USD")})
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


def test_a_late_run_serves_nothing_on_or_after_the_end_date_even_after_a_move(shop):
    load(shop, csv_file(ROW | {"end_date": "2027-05-20 02:10:05", "order_items": TEA}))
    moved = make_shop("moved")
    load(moved, csv_file(*export("subscriptions", shop)))

    for each in (shop, moved):
        for day in ("2027-03-25", "2027-04-20", "2027-05-20", "2027-06-20"):
            run(each, day)
        assert exported("installments", each, "due_date") == [("2027-01-20",), ("2027-04-20",)]
        assert exported("subscriptions", each, "status", "ended_on") == [("expired", "2027-05-20")]
    call_command("audit_subscriptions")


@pytest.mark.parametrize(("until", "days"), [("2027-02-01", ["2027-02-20"]), ("2027-03-01", [])])
def test_a_pause_does_not_move_the_end_date(shop, until, days):
    ending = {"end_date": "2027-03-20", "subscription_status": "On hold", "order_items": TEA}
    load(shop, csv_file(ROW | ending))
    Subscription.objects.update(paused_until=until)
    for day in ("2027-02-20", "2027-03-20", "2027-04-20"):
        run(shop, day)

    assert exported("payments", shop, "date") == [(day,) for day in days]
    assert exported("subscriptions", shop, "status") == [("expired",)]


def test_a_trial_is_first_charged_when_it_ends(shop):
    trial = {"start_date": "2027-01-10", "trial_end_date": "2027-01-24", "next_payment_date": ""}
    load(shop, csv_file(ROW | trial))
    for day in ("2027-01-23", "2027-01-24", "2027-02-10", "2027-02-24"):
        run(shop, day)

    assert exported("payments", shop, "date") == [("2027-01-24",), ("2027-02-24",)]


NO_TOTALS = dict.fromkeys(("order_total", "order_shipping", "order_shipping_tax", "order_tax"), "")
LINES = {
    "shipping_method": "method_id:flat_rate:2|method_title:Post; tracked|total:3.10",
    "fee_items": "name:Wrapping|total:2.00|tax:0.16;name:Loyalty|total:-0.50",
    "coupon_items": "code:spring|amount:4.00",
}


@pytest.mark.parametrize(
    ("cells", "amounts"),
    [
        ({"order_tax": "1.53"}, ("16.00", "3.10", "1.53", "0.00", "20.63")),
        ({"order_tax": "1.53", "order_total": ""}, ("16.00", "3.10", "1.53", "0.00", "20.63")),
        ({"order_items": f"71;{CUPS}"}, ("16.00", "3.10", "1.53", "0.00", "20.63")),
        (
            {"order_items": f"{TEA.replace('Oolong', 'Tea; loose')};{CUPS};"},
            ("16.00", "3.10", "1.53", "0.00", "20.63"),
        ),
        (NO_TOTALS | LINES, ("16.00", "3.10", "1.44", "1.50", "22.04")),
        (
            NO_TOTALS | LINES | {"tax_items": "code:State|total:1.00;code:City|total:0.69"},
            ("16.00", "3.10", "1.69", "1.50", "22.29"),
        ),
    ],
)
def test_fees_coupons_shipping_and_tax(shop, cells, amounts):
    load(shop, csv_file(ROW | cells))
    run(shop, "2027-01-20")

    columns = ("subtotal", "shipping", "tax", "adjustment", "total")
    assert exported("orders", shop, *columns) == [amounts]


def test_a_file_with_few_columns(shop):
    columns = ("customer_email", "subscription_status", "next_payment_date", "billing_period")
    row = {column: ROW[column] for column in columns} | {"order_items": "71", "order_total": "9"}
    load(shop, csv_file(row))

    assert exported("subscriptions", shop, "unit_price", "next_order_date") == [
        ("9.00", "2027-01-20")
    ]
    assert load(shop, csv_file(row), on="2027-01-16").existing == 1


@pytest.mark.parametrize(
    ("method", "post", "user", "expected"),
    [
        ("stripe", "_stripe_card_id:card_B", "_stripe_customer_id:cus_A", "stripe cus_A/card_B"),
        ("stripe", "_stripe_customer_id:cus_A", "_stripe_customer_id:cus_Z", "stripe cus_A"),
        (
            "stripe_cc",
            "_wc_stripe_customer:cus_A|_payment_method_token:pm_B",
            "",
            "stripe cus_A/pm_B",
        ),
        (
            "stripe_sepa",
            "_stripe_customer_id:cus_A|_stripe_source_id:src_B",
            "",
            "stripe_sepa cus_A/src_B",
        ),
        ("paypal", "_paypal_subscription_id:B-7", "", "paypal _paypal_subscription_id:B-7"),
    ],
)
def test_tokens(shop, method, post, user, expected):
    meta = {"payment_method_post_meta": post, "payment_method_user_meta": user}
    load(shop, csv_file(ROW | meta | {"payment_method": method}))

    tokens = exported("subscriptions", shop, "payment_type", "payment_token")
    assert set(tokens) == {tuple(expected.split())}


@pytest.mark.parametrize(
    ("sandbox", "meta", "status", "said"),
    [
        (False, "_paypal_subscription_id:B-7", "error", "has no processor"),
        (True, "_paypal_subscription_id:B-7", "active", "sandbox stands in"),
        (True, "", "error", "no token"),
    ],
)
def test_a_gateway_with_no_processor(db, sandbox, meta, status, said):
    shop = make_shop(sandbox=sandbox)
    past = ROW | {"start_date": "2024-10-20", "next_payment_date": "2025-01-20"}
    paypal = past | {"payment_method": "paypal", "payment_method_post_meta": meta}
    by_hand = past | {"requires_manual_renewal": "true", "start_date": "2024-09-20"}
    report = load(shop, csv_file(paypal, by_hand))
    run(shop, "2025-01-20")

    assert any(said in warning.message for warning in report.warnings if warning.line == 2)
    assert set(exported("subscriptions", shop, "payment_type", "status")) == {
        ("paypal", status),
        ("", "active"),
    }
    settled = sorted(exported("installments", shop, "status"))
    assert settled == [("on_account",)] * 2 + [("paid",)] * (2 if status == "active" else 0)
