"""The judge passes honest books, and notices each way of spoiling them."""

import ast
import sys
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.simulation import books
from tests.simulation.bank import Movement
from tests.simulation.judge import Judge
from tests.simulation.model import Change, Contract

START = date(2027, 1, 31)


@pytest.fixture
def case(shop):
    """10.00 a month, served on 31 January and 28 February."""
    shop.storefront.shipping_rates.create(country="US", currency="USD", amount=Decimal("4.95"))
    shop.storefront.tax_rates.create(country="US", percent=Decimal("8.875"))
    shop.subscribe(START)
    shop.run("01-31")
    shop.run("02-28")
    rows, monthly = books.read(shop.storefront), (1, "month")
    return SimpleNamespace(
        books=rows,
        today=date(2027, 3, 30),
        ledger=[Movement(p.key, "ok", "USD", Decimal("15.84"), None) for p in rows.payments],
        contract=Contract(
            sku=shop.product.sku,
            currency="USD",
            price=Decimal(10),
            quantity=1,
            orders=monthly,
            installments=monthly,
            combined=True,
            start=START,
        ),
    )


def findings(case):
    contracts = {case.contract.sku: case.contract}
    judge = Judge(case.books, contracts, case.ledger, case.today, catch_up="all")
    return {kind for kind, _ in judge.verdict()}


def test_honest_books_pass(case):
    assert findings(case) == set()


def changed(case, kind, value=None):
    """After the first cycle, and unknown to the books."""
    case.contract.changes.append(Change(kind, START, 1, (1, 1), value))


@pytest.mark.parametrize(
    ("kind", "value", "finding"),
    [
        ("skip", None, "wrong date"),
        ("reschedule", date(2027, 2, 20), "wrong date"),
        ("order now", date(2027, 2, 28), "wrong date"),
        ("quantity", 2, "wrong goods"),
        ("price", (Decimal(11), date(2027, 2, 28)), "wrong amount"),
    ],
)
def test_books_that_ignore_a_change_fail(case, kind, value, finding):
    changed(case, kind, value)
    assert finding in findings(case)


SPOILERS = {
    "charged twice": lambda c: c.ledger.append(c.ledger[0]),
    "money moved unrecorded": lambda c: c.ledger.append(replace(c.ledger[0], key="other")),
    "recorded money never moved": lambda c: c.ledger.pop(),
    "served twice": lambda c: c.books.lines.append(c.books.lines[0]),
    "forgotten": lambda c: setattr(c, "today", c.today + timedelta(days=1)),
    "paid and unshipped": lambda c: c.books.lines.pop(),
    "shipped unpaid": lambda c: setattr(c.books.installments[1], "status", "failed"),
    "wrong amount": lambda c: setattr(c.contract, "price", Decimal("10.01")),
    "wrong date": lambda c: setattr(c.contract, "start", date(2027, 1, 30)),
    "wrong goods": lambda c: setattr(c.books.lines[0], "quantity", 2),
    "wrong refund": lambda c: setattr(c.books.payments[0], "refunded", 1),
    "wrong status": lambda c: setattr(c.books.subscriptions[0], "status", "past_due"),
    "stuck": lambda c: setattr(c.books.payments[0], "closed_at", None),
    "wrong count": lambda c: setattr(c.books.subscriptions[0], "orders_delivered", 1),
    "wrong address": lambda c: changed(c, "address", "1 Elm St"),
    "served after cancelling": lambda c: changed(c, "cancel now"),
    "served while paused": lambda c: changed(c, "pause"),
    "swap not made": lambda c: changed(c, "swap", replace(c.contract, arrears=True)),
}


@pytest.mark.parametrize("kind", SPOILERS)
def test_spoiled_books_fail(case, kind):
    SPOILERS[kind](case)
    assert kind in findings(case)


@pytest.mark.parametrize("name", ["judge.py", "model.py", "replay.py"])
def test_it_shares_no_code_with_perennial(name):
    nodes = list(ast.walk(ast.parse(Path(__file__).with_name(name).read_text())))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {a.name for node in nodes if isinstance(node, ast.Import) for a in node.names}
    own = {"tests.simulation.model", "tests.simulation.replay"}
    assert imported <= {*sys.stdlib_module_names, "dateutil.relativedelta", *own}
