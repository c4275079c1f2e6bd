"""The hooks, checkout, and the changes that can be made to a subscription."""

from subscriptions.context import Context
from subscriptions.drafts import (
    Addresses,
    Bill,
    BillLine,
    Cycle,
    Map,
    OrderDraft,
    PaymentData,
    Successor,
    Totals,
)
from subscriptions.engine.batch import Batch, Charge
from subscriptions.errors import CycleError, Failure, FailureCode, RefusedError
from subscriptions.registry import get_instance
from subscriptions.schedule import DateUOMNotSpecifiedError
from subscriptions.services.changes import When
from subscriptions.services.hooks import SubscriptionHooks
from subscriptions.services.hooks.account import SubscriptionFilter, SubscriptionList
from subscriptions.services.quotes import Purchase

__all__ = [
    "Addresses",
    "Batch",
    "Bill",
    "BillLine",
    "Charge",
    "Context",
    "Cycle",
    "CycleError",
    "DateUOMNotSpecifiedError",
    "Failure",
    "FailureCode",
    "Map",
    "OrderDraft",
    "PaymentData",
    "Purchase",
    "RefusedError",
    "SubscriptionFilter",
    "SubscriptionHooks",
    "SubscriptionList",
    "Successor",
    "Totals",
    "When",
    "get_instance",
]
