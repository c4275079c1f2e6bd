"""Collecting a transaction's rows, to write each model's in one go."""

from collections import defaultdict
from typing import Any

from django.db.models import Model

from orders.models import ContactAddress, Order, OrderItem
from payments.models import StoredPayment, TransactionPayment
from subscriptions.engine import bulk
from subscriptions.engine.figures import Figures
from subscriptions.models import Event, Installment, Subscription, SubscriptionComponent

# A row comes after those whose ids it needs.
_IN_ORDER: tuple[type[Model], ...] = (
    ContactAddress,
    StoredPayment,
    Order,
    Subscription,
    SubscriptionComponent,
    OrderItem,
    TransactionPayment,
    Installment,
    Event,
)
_FIRST_ORDER_NUMBER = 100_000


class Writes:
    def __init__(self) -> None:
        #: Counted towards the run once the transaction has committed.
        self.figures = Figures()
        self._new: dict[type[Model], list[Any]] = defaultdict(list)
        self._changed: dict[type[Model], dict[object, Model]] = defaultdict(dict)
        self._fields: dict[type[Model], set[str]] = defaultdict(set)

    def insert(self, *rows: Model) -> None:
        for row in rows:
            self._new[type(row)].append(row)

    def update(self, row: Model, *fields: str) -> None:
        self._changed[type(row)][row.pk] = row
        self._fields[type(row)].update(fields)

    def flush(self) -> None:
        self._number_orders()
        for model in _IN_ORDER:
            # Updates first: a subscription makes way for its successor.
            bulk.update(list(self._changed.pop(model, {}).values()), self._fields.pop(model, ()))
            bulk.insert(self._new.pop(model, []))

    def _number_orders(self) -> None:
        bulk.assign_ids(self._new[Order])
        for order in self._new[Order]:
            order.number = order.number or str(_FIRST_ORDER_NUMBER + order.pk)
