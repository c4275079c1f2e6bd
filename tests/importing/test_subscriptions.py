from datetime import date

import pytest
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from orders.models import Account, ContactAddress, Order, Product
from orders.money import Money
from payments.models import StoredPayment
from subscriptions.importing import DateOrder, Options, subscriptions
from subscriptions.models import Event, Subscription
from tests.importing.files import MONTHLY, csv_file, exported, load, make_shop, refusal, run, sample


def test_the_sample_is_imported_and_nothing_is_served(shop):
    report = load(shop, sample("subscriptions.csv"), on="2027-01-31")

    assert (report.imported, report.warnings) == ({"active": 6}, [])
    due = report.due_at_once
    assert (due.subscriptions, due.amounts) == (3, {"USD": Money("1245.20", "USD")})
    beans, filters = Subscription.objects.top_level().filter(bundle="cart-1").order_by("reference")
    assert beans.current_price == Money("9.25", "USD")
    assert beans.stored_payment_id == filters.stored_payment_id
    assert (beans.bill_to.postal_code, ContactAddress.objects.count()) == ("04101", 12)
    assert not beans.user.has_usable_password()
    assert beans.user.memberships.get().role == "manager"
    on_account = Account.objects.filter(may_pay_on_account=True)
    assert {account.number for account in on_account} == {"A-2", "A-4"}
    assert list(Event.objects.values_list("type", flat=True)) == ["subscription.imported"] * 6
    assert not Order.objects.exists()


def test_a_second_import_changes_nothing(shop):
    load(shop, csv_file(MONTHLY))
    report = load(shop, csv_file(MONTHLY | {"unit_price": "99", "email": "new@example.com"}))

    assert (report.imported, report.existing) == ({}, 1)
    assert Subscription.objects.get().recurring_price == Money(10, "USD")
    assert User.objects.count() == 1


def test_a_dry_run_reports_and_saves_nothing(shop):
    report = load(shop, csv_file(MONTHLY), on="2027-02-01", dry_run=True)

    assert (report.imported, report.due_at_once.amounts) == (
        {"active": 1},
        {"USD": Money(10, "USD")},
    )
    assert not any(model.objects.exists() for model in (Subscription, Account, Product, User))


def test_bad_rows_in_a_later_file_undo_everything_and_are_all_listed(shop, monkeypatch):
    monkeypatch.setattr(subscriptions, "BATCH_SIZE", 1)
    bad = csv_file(
        MONTHLY | {"reference": "S-2", "quantity": "0", "start_date": "2027-02-30"},
        MONTHLY | {"reference": "S-3", "product_name": "Two\nlines"},
        MONTHLY,
        name="bad.csv",
    )

    assert [problem.place for problem in refusal(shop, csv_file(MONTHLY), bad)] == [
        "bad.csv, line 2, start_date",
        "bad.csv, line 2, quantity",
        "bad.csv, line 5, reference",
    ]
    assert not Account.objects.exists()


def test_skip_invalid_imports_the_rest(shop):
    file = csv_file(MONTHLY | {"reference": "S-0", "sku": ""}, MONTHLY)
    report = load(shop, file, skip_invalid=True)

    assert (report.invalid_rows, Subscription.objects.get().reference) == (1, "S-1")


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ({"unit_price": "1,234"}, "unit_price", "--decimal-mark"),
        ({"unit_price": "NaN"}, "unit_price", "plain number"),
        ({"unit_price": "-1"}, "unit_price", "negative"),
        ({"unit_price": "1.00001"}, "unit_price", "4 decimal places"),
        ({"unit_price": "999999999", "quantity": "2"}, "", "times quantity"),
        ({"start_date": "03/04/2027"}, "start_date", "--date-order"),
        ({"payment_token": "4242 4242 4242 4242"}, "payment_token", "card number"),
        ({"payment_token": ""}, "payment_token", "without a token"),
        ({"payment_type": ""}, "payment_type", "needs a type"),
        ({"payment_in_progress": "yes"}, "payment_in_progress", "taken twice"),
        ({"installment_every": "1 year"}, "order_every/installment_every", "both need a count"),
        ({"order_count": "6", "orders_remaining": "7"}, "orders_remaining", "more than"),
        ({"order_count": "6", "orders_remaining": "2"}, "next_order_date", "required"),
        ({"orders_remaining": "2"}, "orders_remaining", "open-ended"),
        ({"next_order_date": "2026-01-01"}, "next_order_date", "before the start"),
        (
            {"next_order_date": "2027-02-28", "next_installment_date": "2027-03-31"},
            "next_installment_date",
            "the same as",
        ),
        ({"order_slot": "999999"}, "order_slot/installment_slot", "year 9999"),
        ({"price_phases": "3 for 5"}, "price_phases", "3 x 5.00"),
        ({"status": "renewed"}, "status", "latest generation"),
        ({"ship_country": "Narnia"}, "ship_country", "country code"),
        ({"sku": "x" * 101}, "sku", "longer than 100"),
    ],
)
def test_a_bad_cell_is_refused_with_its_cause(shop, cells, column, cause):
    (problem,) = refusal(shop, csv_file(MONTHLY | cells))

    assert (problem.line, problem.column) == (2, column)
    assert cause in problem.message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"PK\x03\x04", "xlsx"),
        ("Москва,b".encode("cp1251"), "not UTF-8"),
        (b"reference,account\n", "lacks these columns: sku"),
        (b"sku,SKU\n", "twice"),
        (b"Id,ccrz__SKU__c\n", "ccrz__subscriptionstatus__c"),
        (b'reference,account,sku,unit_price,start_date\n"S-1,A', "quotes"),
        (b"reference,account,sku,unit_price,start_date\nS-1,A,T,1,5,2027-01-01", "6 cells"),
    ],
)
def test_a_file_that_is_not_understood_is_refused(shop, content, cause):
    (problem,) = refusal(shop, ContentFile(content, "file.csv"))

    assert cause in problem.message


@pytest.mark.parametrize(("order", "day"), [("dmy", date(2027, 4, 3)), ("mdy", date(2027, 3, 4))])
def test_the_date_order_settles_a_date(shop, order, day):
    load(shop, csv_file(MONTHLY | {"start_date": "03/04/2027"}), options=Options(DateOrder(order)))

    assert Subscription.objects.get().start_date == day


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        ({"next_order_date": "2027-02-28"}, ["02-28", "03-31", "04-30"]),
        ({"next_order_date": "2027-02-27"}, ["02-27", "03-27", "04-27"]),
        (
            {"order_count": "6", "orders_remaining": "1", "next_order_date": "2027-03-31"},
            ["03-31"],
        ),
        ({"cancel_on": "2027-03-31"}, ["01-31", "02-28"]),
        ({"status": "paused"}, []),
    ],
)
def test_it_goes_on_from_where_the_row_says(shop, cells, days):
    load(shop, csv_file(MONTHLY | cells))
    for day in ("01-31", "02-28", "03-31", "04-30"):
        run(shop, f"2027-{day}")

    expected = [(f"2027-{day}",) for day in days]
    assert exported("order-items", shop, "due_date") == expected
    assert exported("installments", shop, "due_date") == expected


def test_warnings_name_what_will_not_work(db):
    file = csv_file(MONTHLY | {"payment_type": "paypal", "ship_city": "", "quantty": "2"})
    unknown, processor, address = load(make_shop(sandbox=False), file).warnings

    assert "Did you mean quantity?" in unknown.message
    assert "no processor for “paypal”" in processor.message
    assert address.column == "ship_address1"


def test_an_export_of_several_storefronts_gets_a_warning(shop):
    rows = (MONTHLY | {"reference": slug, "storefront": slug} for slug in ("live", "sandbox"))
    (warning,) = load(shop, csv_file(*rows)).warnings

    assert str(warning).startswith("file.csv, storefront: The rows are of several storefronts")


def test_a_later_import_reuses_user_and_stored_payment(shop):
    load(shop, csv_file(MONTHLY))
    load(shop, csv_file(MONTHLY | {"reference": "S-2", "email": "Buyer@Example.com"}))

    assert StoredPayment.objects.get().subscriptions.count() == 2
    assert User.objects.get().username == "buyer@example.com"


def test_the_number_of_queries_does_not_grow_with_the_rows(shop):
    def queries(numbers):
        own = ("reference", "account", "sku")
        rows = (
            MONTHLY | dict.fromkeys(own, f"N{n}") | {"email": f"{n}@example.com"} for n in numbers
        )
        with CaptureQueriesContext(connection) as captured:
            load(shop, csv_file(*rows), on="2027-02-01")
        return len(captured)

    assert queries([0]) == queries(range(1, 101))


def test_one_that_has_ended_needs_no_next_date_however_its_status_is_spelt(shop):
    rows = [
        MONTHLY | {"reference": status, "status": status, "orders_delivered": "2"}
        for status in ("cancelled", "Canceled", "EXPIRED")
    ]

    assert load(shop, csv_file(*rows)).imported == {"cancelled": 2, "expired": 1}
