"""The audit has nothing to say about a shop that is in order."""

import csv
import json
import re
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from subscriptions.audit import audit_storefront
from subscriptions.models import Subscription
from subscriptions.services.changes.cancelling import cancel
from subscriptions.services.checkout import CheckoutLine
from subscriptions.services.payments import mark_not_taken, refund
from tests.engine.test_concurrency import in_thread
from tests.importing.files import MONTHLY, csv_file, load, sample
from tests.processes import CHECKOUT
from tests.shop import Shop, day, usd

SHAPES = [
    {"price": "0.10", "upfront": "0.20", "n": 2, "auto_renew": True},
    {"n": 3, "auto_renew": True, "phases": [(1, "0.00"), (1, "4.3333", True)]},
    {"n": 4, "installments": "3 months", "m": 1, "auto_renew": True},
    {"n": 1, "installments": "1 month", "m": 3},
    {"n": 2, "m": 4},
    {"orders": None, "installments": "1 month", "m": 2},
    {"installments": None},
    {"timing": "arrears", "n": 2, "auto_renew": True},
    {"trial_days": 14},
]


@pytest.mark.parametrize(("year", "merge"), [(2020, "bundle"), (2090, "account")])
def test_every_shape_with_every_outcome(shop, year, merge):
    shop.configure(merge=merge)
    shop.account.may_pay_on_account = True
    shop.account.save()
    shop.storefront.tax_rates.create(country="US", percent=Decimal("7.25"))
    terms = [shop.term(**shape) for shape in SHAPES]
    extras = [
        CheckoutLine(shop.new_product(price="3.33"), 3),
        CheckoutLine(shop.product, term=shop.term(), start_date=day(f"{year}-03-20")),
    ]
    first = f"{year}-03-01"
    for token in ("ok", None, "decline", "timeout", "pending"):
        bought = shop.checkout(first, *terms, *extras, token=token)
    shop.checkout(first, terms[0], stored_payment=shop.card("PO-1", payment_type="po"))
    for token in ("decline", "decline-1", "stolen", "authenticate", "lost"):
        shop.subscribe(first, token=token)
    for date in ("03-01", "03-02", "04-01", "04-03", "05-20", "06-01", "07-01", "07-03"):
        shop.run(f"{year}-{date}")
        if date == "04-03":
            refund(shop.context(f"{year}-{date}"), bought.payment, usd("0.10"))
            refund(shop.context(f"{year}-{date}"), bought.payment, usd("0.20"))
            for subscription in bought.subscriptions[:4]:
                cancel(shop.context(f"{year}-{date}"), subscription)
        assert audit_storefront(shop.storefront) == []
    statuses = set(Subscription.objects.values_list("status", flat=True))
    assert statuses >= {"active", "error", "cancelled", "expired", "renewed"}


def test_imports_that_start_part_way(shop):
    moved = Shop("moved")
    part_way = MONTHLY | {"order_count": "6", "orders_remaining": "3", "auto_renew": "yes"}
    part_way |= {"next_order_date": "2027-04-30", "price_phases": "1 x 5.00 | 4 x 8.00"}
    others = [
        {"reference": "P-1"},
        {"reference": "P-2", "status": "paused", "paused_until": "2027-06-15"},
        {"reference": "P-3", "status": "paused"},
        {"reference": "P-4", "cancel_on": "2027-06-01"},
        {"reference": "P-5", "status": "cancelled"},
    ]
    load(shop.storefront, csv_file(*(part_way | other for other in others)))
    load(shop.storefront, sample("subscriptions.csv"))
    assert audit_storefront(shop.storefront) == []
    for month in range(4, 10):
        shop.run(f"0{month}-30")
        assert audit_storefront(shop.storefront) == []

    export = StringIO()
    call_command("export_records", "subscriptions", storefront="shop", stdout=export)
    load(moved.storefront, csv_file(*csv.DictReader(StringIO(export.getvalue()))))
    assert moved.run("10-31").cycles > 3
    assert audit_storefront(moved.storefront) == []


def test_what_became_due_after_the_last_run_was_not_missed(shop):
    shop.subscribe(token="lost")
    shop.run("03-01")
    shop.run("03-01")
    mark_not_taken(shop.context(), shop.storefront.payments.get())
    shop.subscribe("02-01")
    assert audit_storefront(shop.storefront) == []


def test_cycles_put_off_by_an_outage_were_not_missed(shop, settings):
    settings.PERENNIAL_BATCH_SIZE = 10
    for _ in range(30):
        shop.subscribe(token="unavailable", account=shop.new_account())
    shop.run("03-01")
    assert len(shop.attempts) < 30
    assert audit_storefront(shop.storefront) == []


def test_it_sees_one_moment_and_holds_up_no_run(transactional_db, shop):
    subscription = shop.subscribe(token="timeout")
    shop.run("03-01")

    def commit_behind_its_back():
        shop.run("04-01")
        # Wrong, and so reported by any query that does not see the audit's first moment.
        Subscription.objects.filter(pk=subscription.pk).update(status="pending")

    def after_the_first_read(execute, sql, *args):
        result = execute(sql, *args)
        if sql.startswith("SELECT") and len(shop_runs) == 0:
            shop_runs.append(in_thread(pool, commit_behind_its_back).result(30))
        return result

    shop_runs = []
    with ThreadPoolExecutor(1) as pool, connection.execute_wrapper(after_the_first_read):
        assert audit_storefront(shop.storefront) == []
    assert len(shop.charges) == 2
    assert [finding.kind for finding in audit_storefront(shop.storefront)] == ["checkout_status"]


def test_it_makes_as_many_queries_for_one_subscription_as_for_a_hundred(shop):
    queries = []
    for more in (1, 99):
        for _ in range(more):
            shop.subscribe(phases=[(2, "5.00")])
        shop.run("03-01")
        with CaptureQueriesContext(connection) as captured:
            assert audit_storefront(shop.storefront) == []
        queries.append(len(captured))
    assert queries[0] == queries[1]


def test_it_borrows_nothing_from_what_it_checks():
    borrowed = re.compile(r"subscriptions\.(engine|services|schedule|balance)|payments\.attempts")
    sources = list(CHECKOUT.glob("subscriptions/audit/*.py"))
    assert sources
    assert [source.name for source in sources if borrowed.search(source.read_text())] == []


def test_the_command_lists_findings_and_fails(shop):
    shop.subscribe(reference="S-1")
    Shop("sound").buy("03-01")
    Subscription.objects.filter(reference="S-1").update(orders_delivered=1)
    text, as_json, sound = StringIO(), StringIO(), StringIO()
    for output, options in ((text, []), (as_json, ["--json"])):
        with pytest.raises(CommandError, match=r"The audit has 1 finding\.") as failure:
            call_command("audit_subscriptions", *options, stdout=output)
        assert failure.value.returncode == 1
    call_command("audit_subscriptions", "--storefront", "sound", "--json", stdout=sound)

    problem = "Deliveries: it counts 1, but 0 recorded and 0 imported."
    advice = "Compare it with its timeline, and correct the count before its next cycle is due."
    assert text.getvalue().splitlines() == [
        f"shop: subscription S-1: {problem} [delivery_count]",
        f"  {advice}",
        "sound: everything agrees, and nothing is stuck.",
    ]
    where = {"storefront": "shop", "kind": "delivery_count", "record": "subscription S-1"}
    assert json.loads(as_json.getvalue()) == {
        "findings": [where | {"problem": problem, "advice": advice}]
    }
    assert json.loads(sound.getvalue()) == {"findings": []}
