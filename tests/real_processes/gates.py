"""The side of a test that runs inside the other process.

At the gate that `GATE` names, the process says so and waits for a line on standard input. A
Celery worker logs what is printed, so there it also creates the file that `GATE_SIGN` names.
"""

import os
import sys
from datetime import datetime
from pathlib import Path

from django.db import connection

from orders.models import Storefront
from payments.processors.sandbox import SandboxProcessor
from subscriptions.errors import RefusedError
from subscriptions.models import SubProdTerm
from subscriptions.services import Context, SubscriptionHooks
from subscriptions.services.checkout import Checkout, CheckoutLine, place_order
from subscriptions.services.payments import refund
from tests.shop import address, usd

NOON = datetime.fromisoformat("2027-03-01T12:00Z")


def gate(name):
    if os.environ.get("GATE") == name:
        del os.environ["GATE"]
        print(name, flush=True)  # noqa: T201
        if sign := os.environ.get("GATE_SIGN"):
            Path(sign).touch()
        sys.stdin.readline()


def gate_before_updating(table, name):
    def wrapper(execute, sql, *args):
        if sql.startswith(f'UPDATE "{table}"'):
            gate(name)
        return execute(sql, *args)

    return connection.execute_wrapper(wrapper)


class GatedHooks(SubscriptionHooks):
    def process_subscriptions(self, batch):
        gate("picked")
        # By then the orders and the payments' outcomes are written, and not committed.
        with gate_before_updating("subscriptions_installment", "settling"):
            super().process_subscriptions(batch)

    def merge_key(self, subscription):
        gate("claiming")  # The batch has been read, and nothing is written yet.
        return super().merge_key(subscription)


class GatedSandbox(SandboxProcessor):
    def process(self, request):
        gate("sending")
        result = super().process(request)
        gate("charged")
        return result

    def refund(self, request):
        result = super().refund(request)
        gate("refunded")
        return result


def check_out():
    storefront, term = Storefront.objects.get(), SubProdTerm.objects.get()
    card = storefront.stored_payments.get()
    lines = [CheckoutLine(term.product, term=term)]
    checkout = Checkout(key="cart", lines=lines, ship_to=address(), stored_payment=card)
    context = Context(storefront, NOON, account=card.account, staff=True)
    return place_order(context, checkout).order.status


def give_back(amount):
    storefront = Storefront.objects.get()
    charge = storefront.payments.get(kind="charge")
    gate("ready")
    try:
        with gate_before_updating("payments_transactionpayment", "reserving"):
            return refund(Context(storefront, NOON, staff=True), charge, usd(amount)).status
    except RefusedError as refusal:
        return refusal.code
