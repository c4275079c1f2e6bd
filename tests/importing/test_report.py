"""A dry run is a migration report."""

import pytest
import time_machine
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command

from orders.models import Membership, Product
from subscriptions.importing import problems
from subscriptions.models import Subscription
from subscriptions.services import SubscriptionHooks
from tests.importing.files import MONTHLY, SAMPLES, csv_file, load, make_shop, noon, refusal


@pytest.fixture
def dry_run(tmp_path):
    def dry_run(*rows, **options):
        path = tmp_path / "old.csv"
        numbered = (MONTHLY | {"reference": f"S-{n}"} | row for n, row in enumerate(rows))
        path.write_bytes(csv_file(*numbered).read())
        with time_machine.travel(noon("2027-04-02")):
            call_command("import_subscriptions", path, storefront="shop", dry_run=True, **options)

    return dry_run


def test_the_good_rows_are_reported_on_although_the_bad_ones_fail_it(db, dry_run, capsys):
    make_shop(sandbox=False, catch_up="all")
    on_account = {"payment_type": "", "payment_token": ""}

    with pytest.raises(CommandError, match="would be refused for 1 bad row"):
        dry_run(
            {"payment_type": "paypal", "start_date": "2027-05-01"},
            on_account,
            on_account | {"start_date": "2027-04-02", "currency": "EUR"},
            {"payment_type": "po", "status": "paused"},
            {"status": "cancelled"},
            {"quantity": "0"},
        )

    out, err = capsys.readouterr()
    assert [" ".join(line.split()) for line in out.splitlines() if line.strip("─ ")] == [
        "Subscriptions",
        "New 5",
        "… active 3",
        "… paused 1",
        "… cancelled 1",
        "Already there, left as they are 0",
        "Bad rows, left out 1",
        "How those that go on will pay",
        "Payment type Subscriptions Goes to",
        "(none) 2 on account",
        "paypal 1 No processor: these will stop unpaid",
        "po 1 on account",
        "Due at once",
        "Subscriptions 2",
        "… due today 1",
        "… due over 31 days ago 1",
        "One cycle of each, with shipping and tax EUR 10.00",
        "One cycle of each, with shipping and tax USD 10.00",
        "This is a dry run: nothing was saved.",
        (
            "This storefront serves every missed cycle, so the next run bills at least 2 cycles "
            "on top of the sum given here."
        ),
        "2 subscriptions are already due, for EUR 10.00 and USD 10.00.",
    ]
    assert "old.csv, line 7, quantity: " in err
    assert not Subscription.objects.exists()


def test_a_renewal_an_ended_pause_and_a_new_price_are_due_too(shop, dry_run, capsys):
    dry_run(
        {"order_count": "2", "orders_remaining": "0", "auto_renew": "yes"},
        {"status": "paused", "start_date": "2027-02-02", "paused_until": "2027-04-01"},
        {"start_date": "2027-04-01", "new_price": "12.00", "new_price_on": "2027-03-01"},
    )

    assert capsys.readouterr().out.endswith("3 subscriptions are already due, for USD 32.00.\n")


def test_a_hook_that_raises_does_not_stop_the_import(shop, dry_run, capsys, monkeypatch):
    monkeypatch.setattr(SubscriptionHooks, "calculate_totals", lambda self, bill: 1 / 0)
    dry_run({})

    assert "pricing them failed 1" in " ".join(capsys.readouterr().out.split())


def test_many_problems_of_one_kind_hide_no_other(shop, dry_run, capsys):
    rows = [*({"email": f"nobody{n}"} for n in range(150)), {"quantity": "0"}]

    dry_run(*rows, skip_invalid=True)
    *examples, more, other = capsys.readouterr().err.splitlines()
    assert len(examples) == 3
    assert more.endswith("email: And 147 more like this, up to line 151.")
    assert "line 152, quantity" in other
    assert "--verbosity 2" in other

    dry_run(*rows, skip_invalid=True, verbosity=2)
    assert len(capsys.readouterr().err.splitlines()) == 151


def test_past_a_limit_problems_are_only_counted(shop, monkeypatch):
    monkeypatch.setattr(problems, "MOST_PROBLEMS", 2)

    found = refusal(shop, csv_file(*[MONTHLY | {"quantity": "0"}] * 5))

    assert [problem.line for problem in found] == [2, 3, None]
    assert "3 more were found" in found[-1].message


def test_a_catalogue_has_a_dry_run(shop, capsys):
    call_command("import_catalog", SAMPLES / "catalog.csv", storefront="shop", dry_run=True)

    assert "Products 4 0 0" in " ".join(capsys.readouterr().out.split())
    assert not Product.objects.exists()


@pytest.mark.parametrize("superuser", [True, False])
def test_only_a_superuser_or_the_command_line_makes_a_staff_login_a_member(shop, superuser):
    clerk = User.objects.create_user("buyer@example.com", is_staff=True)
    User.objects.create_user("finance", "Books@example.com", is_staff=True)
    books = MONTHLY | {"reference": "S-2", "email": "books@example.com"}

    found = refusal(shop, csv_file(MONTHLY, books), actor=clerk)
    assert [(problem.line, problem.column) for problem in found] == [(2, "email"), (3, "email")]
    assert not Membership.objects.exists()

    load(shop, csv_file(MONTHLY), actor=User.objects.create_superuser("o") if superuser else None)
    assert Membership.objects.get().user == clerk
