import re

import pytest
from django.core.files.base import ContentFile
from django.core.management import call_command

from orders.models import Account
from payments.models import StoredPayment
from tests.importing.files import (
    SAMPLES,
    csv_file,
    exported,
    load,
    make_shop,
    refusal,
    run,
    sample,
)

PARENT = {
    "Id": "S1",
    "ParentSubscription__c": "",
    "SubscriptionStatus__c": "Active",
    "Account__c": "A1",
    "SubscriptionProduct__c": "TEA",
    "Quantity__c": "3",
    "RecurringPrice__c": "10.00",
    "IgnoreInstallmentFrequencyFields__c": "true",
    "SPTOrderFrequency__c": "1",
    "SPTOrderFrequencyUOM__c": "Monthly",
    "OrderCountRemaining__c": "2",
    "OrderNextDate__c": "2027-01-20T09:00:00.000+0000",
    "InstallmentCountRemaining__c": "2",
    "StoredPayment__r.AccountType__c": "sandbox",
    "StoredPayment__r.Token__c": "ok",
    "OrderAddress__r.AddressFirstline__c": "1 Leaf Ln",
    "OrderAddress__r.City__c": "Salem",
    "OrderAddress__r.Country__c": "United States",
}
MODIFIER = {
    "Id": "M1",
    "ParentSubscription__c": "S1",
    "RecurringPriceSubAmt__c": "6.00",
    "InstallmentCountRemaining__c": "1",
}


def test_the_sample_runs_for_a_year(shop):
    report = load(shop, sample("cloudcraze.csv"))
    assert report.imported == {"active": 6, "cancelled": 1, "error": 1}
    assert report.warnings == []

    # Each day on which something falls due, and some on which nothing does.
    days = "01-20 01-25 01-31 02-08 02-10 02-20 03-15 04-10 04-30 06-01 06-10 07-31 08-10 10-31"
    for day in (*(f"2027-{day}" for day in days.split()), "2028-01-15", "2028-01-31"):
        run(shop, day)

    assert exported("orders", shop, "order_date", "currency", "total") == [
        ("2027-01-25", "USD", "13.50"),  # Paper has no installments.
        ("2027-01-31", "USD", "45.00"),  # Gloves at 40.00, and masks in their first phase.
        ("2027-02-08", "USD", "13.50"),
        ("2027-02-10", "EUR", "0.00"),  # Oil is paid for by its own installments.
        ("2027-04-10", "EUR", "0.00"),
        ("2027-04-30", "USD", "48.00"),
        ("2027-06-10", "EUR", "0.00"),
        ("2027-07-31", "USD", "50.00"),
        ("2027-08-10", "EUR", "0.00"),
        ("2027-10-31", "USD", "45.00"),  # Renewed, and the first phase with it.
        ("2028-01-31", "USD", "45.00"),
    ]
    assert exported("payments", shop, "date", "status", "amount") == [
        ("2027-01-20", "succeeded", "99.00"),
        ("2027-01-31", "succeeded", "45.00"),
        ("2027-02-20", "succeeded", "99.00"),
        ("2027-04-10", "on_account", "150.00"),
        ("2027-04-30", "succeeded", "48.00"),
        ("2027-07-31", "succeeded", "50.00"),
        ("2027-08-10", "on_account", "150.00"),
        ("2027-10-31", "succeeded", "45.00"),
        ("2028-01-31", "succeeded", "45.00"),
    ]
    assert sorted(exported("subscriptions", shop, "sku", "status", "failure_code")) == [
        ("BIBS", "cancelled", ""),
        ("GLOVES", "active", ""),
        ("GLOVES", "renewed", ""),
        ("MASKS", "active", ""),
        ("MASKS", "renewed", ""),
        ("OIL", "expired", ""),
        ("PAPER", "expired", ""),
        ("PRINTER", "expired", ""),
        ("RAGS", "error", ""),
        ("SUPPORT", "error", "payment_expired"),
    ]
    assert sorted(StoredPayment.objects.values_list("token", flat=True)) == [
        *("PO-00731", "cus_Alder", "cus_Alder/card_Old", "cus_Harbour/pm_Visa")
    ]
    assert not Account.objects.get(name="Harbour Dental").may_pay_on_account
    assert load(shop, sample("cloudcraze.csv")).existing == 8


@pytest.mark.parametrize(
    "respell",
    [str.upper, lambda h: h.replace("ccrz__", ""), lambda h: re.sub("ccrz__|__[cr]", "", h)],
)
def test_any_spelling_of_the_header_and_order_of_the_rows(shop, respell):
    header, *rows = (SAMPLES / "cloudcraze.csv").read_text().splitlines()
    text = "\n".join(["Subscriptions", respell(header), *reversed(rows)])
    other = make_shop("other")
    load(shop, sample("cloudcraze.csv"))
    load(other, ContentFile(text.encode(), "again.csv"))

    columns = ("reference", "status", "price_phases", "next_order_date", "installments_remaining")
    columns += ("payment_token", "ship_postal_code", "unit_price", "auto_renew", "bundle", "email")
    clean = sorted(exported("subscriptions", shop, *columns))
    assert sorted(exported("subscriptions", other, *columns)) == clean
    assert clean[1][2:5] == ("1 x 5.00 renews 2 | 1 x 8.00", "2027-01-31", "3")


def test_few_columns_will_do_and_the_amount_beats_the_price(shop):
    report = load(shop, csv_file(MODIFIER, PARENT | {"RecurringPriceSubAmt__c": "25.00"}))
    run(shop, "2027-01-20", "2027-03-23", every=31)

    assert exported("sandbox-charges", shop, "amount") == [("6.00",), ("25.00",)]
    assert any("follows the amount" in warning.message for warning in report.warnings)
    call_command("audit_subscriptions")


def test_a_bad_modifier_takes_its_parent_with_it_and_an_orphan_goes_alone(shop):
    bad = MODIFIER | {"RecurringPriceSubAmt__c": "six"}
    orphan = MODIFIER | {"Id": "M2", "ParentSubscription__c": "S9"}
    report = load(shop, csv_file(PARENT, bad, orphan, PARENT | {"Id": "S2"}), skip_invalid=True)

    assert [(problem.line, problem.column) for problem in report.errors] == [
        (2, "id"),
        (3, "ccrz__recurringpricesubamt__c"),
        (4, "ccrz__parentsubscription__c"),
    ]
    assert exported("subscriptions", shop, "reference") == [("S2",)]


@pytest.mark.parametrize("step", [1, -1])
def test_a_modifier_in_another_file_cannot_be_skipped(shop, step):
    files = [csv_file(PARENT), csv_file(MODIFIER, PARENT | {"Id": "S2"})][::step]

    assert any("different files" in p.message for p in refusal(shop, *files, skip_invalid=True))


def test_nor_can_a_row_whose_cells_may_be_misplaced(shop):
    file = ContentFile(csv_file(PARENT).read() + b"M1," * 30, "file.csv")

    assert "may be a modifier" in refusal(shop, file, skip_invalid=True)[0].message


def test_without_the_parent_column_a_modifier_could_pass_for_a_subscription(shop):
    row = {column: text for column, text in PARENT.items() if column != "ParentSubscription__c"}

    assert "a modifier would be billed" in refusal(shop, csv_file(row))[0].message


@pytest.mark.parametrize("zero", ["0", "0.0", "0,00"])
def test_none_of_none_is_no_schedule(shop, zero):
    none = {"InstallmentCountRemaining__c": zero, "SPTInstallmentCount__c": zero}
    load(shop, csv_file(PARENT | none))

    assert exported("subscriptions", shop, "installment_every") == [("",)]


def test_a_renewal_there_is_not_billed_beside_the_subscription_here(shop):
    load(shop, csv_file(PARENT))
    fresher = [PARENT | {"SubscriptionStatus__c": "Renewed"}, PARENT | {"Id": "S2"}]

    assert "still runs here" in refusal(shop, csv_file(*fresher), skip_invalid=True)[0].message
    assert load(make_shop("new"), csv_file(*fresher)).imported == {"expired": 1, "active": 1}


def test_a_finished_term_renews_from_its_last_date(shop):
    counts = {"SPTOrderCount__c": "2", "SPTInstallmentCount__c": "2", "AutoRenew__c": "true"}
    over = {"OrderCountRemaining__c": "0", "InstallmentCountRemaining__c": "0"}
    last = {"OrderLastDate__c": "2026-12-20", "InstallmentLastDate__c": "2026-12-20"}
    load(shop, csv_file(PARENT | counts | over | last))
    run(shop, "2027-01-19", "2027-01-20")

    assert exported("payments", shop, "date", "amount") == [("2027-01-20", "30.00")]


@pytest.mark.parametrize(
    ("cells", "sandbox", "code"),
    [
        ({"StoredPayment__r.AccountType__c": "cybersource"}, False, "no_processor"),
        ({"StoredPayment__r.Token__c": ""}, True, "payment_removed"),
        ({"StoredPayment__r.Enabled__c": "false"}, True, "payment_removed"),
        ({"StoredPayment__r.EndDate__c": "2024-12-31"}, True, "payment_expired"),
    ],
)
def test_a_method_that_cannot_be_charged_is_reported_and_stops(db, cells, sandbox, code):
    shop = make_shop(sandbox=sandbox)
    report = load(shop, csv_file(PARENT | cells | {"OrderNextDate__c": "2025-01-20"}))
    run(shop, "2025-01-20")

    assert [w.line for w in report.warnings if "storedpayment" in w.column] == [2]
    assert exported("subscriptions", shop, "status", "failure_code") == [("error", code)]
    assert exported("orders", shop, "total") == exported("installments", shop, "total") == []


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"SubscriptionStatus__c": "Dormant"}, "ccrz__subscriptionstatus__c"),
        ({"Quantity__c": "", "RecurringPriceSubAmt__c": "30.00"}, "ccrz__quantity__c"),
        ({"OrderNextDate__c": ""}, "ccrz__ordernextdate__c"),
        ({"AutoRenew__c": "true", "SPTInstallmentCount__c": "2"}, "ccrz__sptordercount__c"),
        ({"StoredPayment__r.AccountType__c": ""}, "ccrz__storedpayment__r.ccrz__accounttype__c"),
        ({"StoredPayment__r.Token__c": "4242" * 4}, "ccrz__storedpayment__r.ccrz__token__c"),
    ],
)
def test_what_would_be_a_guess_is_refused(shop, cells, column):
    assert [problem.column for problem in refusal(shop, csv_file(PARENT | cells))] == [column]


def test_a_missing_remainder_is_not_taken_for_a_blank_one(shop):
    row = {k: v for k, v in PARENT.items() if k != "InstallmentCountRemaining__c"}

    assert "installmentcountremaining" in refusal(shop, csv_file(row))[0].message
