import json
from io import StringIO

import pytest
import time_machine
from django.core.management import CommandError, call_command

from orders.models import Order, Storefront
from subscriptions.management.as_of import clock
from subscriptions.models import Run


def process(*args):
    out = StringIO()
    call_command("process_subscriptions", *args, stdout=out)
    return out.getvalue()


def test_it_sums_up_a_run_and_a_second_finds_nothing(shop_with_tea_due):
    shop_with_tea_due("shop", "--sandbox")

    assert [" ".join(line.split()) for line in process("--as-of=2024-01-31").splitlines()] == [
        "shop, as of 2024-01-31 12:00 UTC",
        "Cycles served 1",
        "Orders 1",
        "Charges 1",
        "Paid USD 16.40",
    ]
    assert process("--as-of=2024-01-31") == "shop, as of 2024-01-31 12:00 UTC: nothing to do.\n"


def test_a_dry_run_gives_the_figures_and_writes_nothing(shop_with_tea_due):
    shop_with_tea_due("shop", "--sandbox")

    (run,) = json.loads(process("--dry-run", "--json"))["runs"]

    assert (run["storefront"], run["dry_run"], run["paid"]) == ("shop", True, {"USD": "16.40"})
    assert (Order.objects.count(), Run.objects.count()) == (0, 0)


def test_a_decline_is_not_a_failure_of_the_command(shop_with_tea_due):
    shop_with_tea_due("shop", "--sandbox", payment="sandbox,decline")

    (run,) = json.loads(process("--json"))["runs"]

    assert (run["declined"], run["orders"], run["failure"]) == (1, 0, None)


def test_storefront_and_stage_narrow_the_run(shop_with_tea_due):
    shop_with_tea_due("a", "--sandbox")
    shop_with_tea_due("b", "--sandbox")

    process("--stage", "renewals")
    process("--storefront", "b", "--stage", "combined")

    assert Order.objects.get().storefront.slug == "b"
    with pytest.raises(CommandError, match="no storefront “c”. Choose from: a, b"):  # noqa: RUF043
        process("--storefront", "c")


def test_one_live_storefront_refuses_the_future_before_any_runs(shop_with_tea_due):
    shop_with_tea_due("a", "--sandbox")
    shop_with_tea_due("b", payment="po,7")

    with pytest.raises(CommandError, match="“b” is a live storefront"):
        process("--as-of", "2999-01-01")

    assert not Run.objects.exists()


def test_a_broken_storefront_fails_the_command_after_the_others_ran(shop_with_tea_due):
    shop_with_tea_due("a", "--sandbox")
    shop_with_tea_due("b", "--sandbox")
    Storefront.objects.filter(slug="a").update(hooks="unregistered")

    with pytest.raises(CommandError, match=r"The run of “a” stopped: .*unregistered"):
        process()

    assert Order.objects.get().storefront.slug == "b"


@pytest.mark.parametrize(
    ("as_of", "moment"),
    [
        ("2027-02-28", "2027-02-28T12:00:00+01:00"),
        ("2027-02-28T07:30", "2027-02-28T07:30:00+01:00"),
        ("2027-02-28T07:30Z", "2027-02-28T07:30:00+00:00"),
        ("2027-03-01", "2027-03-01T06:00:00+00:00"),  # Today, before noon.
    ],
)
@time_machine.travel("2027-03-01T06:00:00+00:00", tick=False)
def test_as_of_on_a_live_storefront_in_berlin(as_of, moment):
    assert clock(Storefront(time_zone="Europe/Berlin"), as_of).isoformat() == moment


@pytest.mark.parametrize("as_of", ["", "soon", "2027-02-30", "31/01/2027", "9999-12-31"])
def test_as_of_must_be_a_real_date(as_of):
    with pytest.raises(CommandError, match="is not a date such as"):
        clock(Storefront(sandbox=True), as_of)
