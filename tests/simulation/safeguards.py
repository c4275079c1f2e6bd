"""Taking a safeguard out, for the rest of this process, to see what notices.

As a pytest plugin, with `--no-migrations`, it takes out the unique constraints.
"""

from dataclasses import replace
from itertools import count
from unittest.mock import patch

import pytest


def without_key():
    """Every request reaches the gateway under a key that it has never seen."""
    from payments import gateway

    request_for, numbers = gateway.request_for, count()
    patch.object(
        gateway, "request_for", lambda *a: replace(request_for(*a), key=f"none-{next(numbers)}")
    ).start()


def without_replay():
    """Look-ups still find a key, but the gateway acts on a repeat of it."""
    patch("tests.simulation.bank.Bank.remembers", return_value=False).start()


def without_constraints():
    """Takes effect on tables that are then made straight from the models."""
    from django.db.models import UniqueConstraint

    from orders.models import Order, OrderItem
    from payments.models import TransactionPayment
    from subscriptions.models import Installment, Subscription

    for model in (Order, OrderItem, Installment, Subscription, TransactionPayment):
        meta = model._meta
        meta.constraints = [c for c in meta.constraints if not isinstance(c, UniqueConstraint)]


def without_hold():
    """A run no longer passes over a subscription whose payment is open."""
    patch("subscriptions.models.SubscriptionQuerySet.unheld", lambda self: self).start()


SAFEGUARDS = {
    "key": without_key,
    "replay": without_replay,
    "constraints": without_constraints,
    "hold": without_hold,
}


@pytest.hookimpl(trylast=True)
def pytest_configure():
    without_constraints()
