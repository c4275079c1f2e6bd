"""Which events are worth an email."""

import logging
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Exists, OuterRef, Prefetch

from orders.models import Order
from payments.models import TransactionPayment
from subscriptions.context import Context
from subscriptions.errors import FailureCode
from subscriptions.models import EmailKind, Event, EventType, Installment, Subscription
from subscriptions.notifications.outbox import Occasion, notice_time, queue
from subscriptions.unread import read_events

logger = logging.getLogger(__name__)

# No buyer can mend these.
_SHOPS_OWN = (FailureCode.FAULT, FailureCode.NO_PROCESSOR)
# All that an occasion needs of what was bought.
_RECIPIENT = ("account", "user", "locale")
_OF_INTEREST = (
    EventType.ORDER_PLACED,
    EventType.PAYMENT_SUCCEEDED,
    EventType.REFUND_SUCCEEDED,
    EventType.PAYMENT_NEEDS_STAFF,
    EventType.PAST_DUE,
    EventType.ERROR,
    EventType.CANCEL_SCHEDULED,
    EventType.CANCELLED,
    EventType.UNCANCELLED,
    EventType.PRICE_CHANGED,
)


def queue_from_events(context: Context) -> None:
    read_events(
        context.storefront, "awaits_email", lambda ids: queue(context, _occasions(context, ids))
    )


def _occasions(context: Context, ids: Sequence[int]) -> list[Occasion]:
    events = Event.objects.filter(pk__among=ids, type__in=_OF_INTEREST).order_by("pk")
    # These are most of a run's events, and their payments' receipts tell of them.
    paid_order = Exists(TransactionPayment.objects.filter(order=OuterRef("order")))
    shares = Installment.objects.select_related("subscription").only(
        "payment", *(f"subscription__{name}" for name in _RECIPIENT)
    )
    loaded = events.exclude(paid_order, order__recurring=True).prefetch_related(
        "subscription",
        "order__items__subscription",
        Prefetch("payment", TransactionPayment.objects.only("order", "charge")),
        Prefetch("payment__order", Order.objects.only("recurring", *_RECIPIENT)),
        Prefetch("payment__installments", shares),
        Prefetch("payment__charge__installments", shares),
    )
    occasions: list[Occasion] = []
    for event in loaded:
        try:
            occasions += _of_event(context, event, batch=ids[0])
        except (KeyError, TypeError, ValueError, ArithmeticError):
            logger.exception("Event %s has data that no email can be made from.", event.pk)
    return occasions


def _of_event(context: Context, event: Event, batch: int) -> Iterator[Occasion]:
    """Events of one `batch` that have nothing else in common share an email by its number."""
    at, subscription = min(event.occurred_at, context.now), event.subscription
    if event.type == EventType.PAYMENT_NEEDS_STAFF:
        about = {"payments": {event.payment_id: event.data["reason"]}}
        yield Occasion(EmailKind.STAFF_ALERT, str(batch), None, about, at)
    elif subscription is None:
        yield from _of_order_or_payment(context, event)
    elif event.type in (EventType.PAST_DUE, EventType.ERROR):
        yield _of_failure(context, event, subscription, batch)
    elif event.type == EventType.PRICE_CHANGED:
        old, new = (
            Decimal(event.data[side]["recurring_price"]["amount"]) for side in ("old", "new")
        )
        if old != new:
            on = date.fromisoformat(event.data["new"]["on"])
            due = notice_time(context, "price_change", on) if on > context.today else at
            yield _of_price(subscription, [old, new], on, due, batch)
    elif event.type == EventType.UNCANCELLED:
        yield from _of_going_on(context, subscription, batch)
    elif event.type == EventType.CANCEL_SCHEDULED or "installments_owed" in event.data:
        # Without that key a run has ended it, on the day that the first email named.
        key = f"{subscription.account_id}:{batch}"
        cancelled = {"subscriptions": {subscription.reference: True}}
        yield Occasion(EmailKind.CANCELLED, key, subscription, cancelled, at)


def _of_price(
    s: Subscription, prices: list[Decimal], on: date, due: datetime, batch: int
) -> Occasion:
    about = {"on": on, "prices": {s.reference: prices}}
    return Occasion(EmailKind.PRICE_CHANGE, f"{s.account_id}:{on}:{batch}", s, about, due)


def _of_going_on(context: Context, s: Subscription, batch: int) -> Iterator[Occasion]:
    """The notice of a new price is dropped if it falls due while a cancellation stands."""
    if s.new_price is None or (on := s.new_price_on) is None:
        return
    if notice_time(context, "price_change", on) == context.now:  # Else it is still waiting.
        yield _of_price(s, [s.recurring_price.amount, s.new_price.amount], on, context.now, batch)


def _of_order_or_payment(context: Context, event: Event) -> Iterator[Occasion]:
    at, order, payment = min(event.occurred_at, context.now), event.order, event.payment
    if order and not order.recurring:
        yield Occasion(EmailKind.CONFIRMATION, order.number, order, {"order": order.pk}, at)
    elif order:
        for item in order.items.all():
            bought = item.subscription or order
            yield Occasion(EmailKind.RECEIPT, f"order:{order.pk}", bought, {"order": order.pk}, at)
    elif payment:
        kind = EmailKind.REFUND if payment.charge else EmailKind.RECEIPT
        key, about = f"payment:{payment.pk}", {"payment": payment.pk}
        if not payment.order or payment.order.recurring:
            for installment in (payment.charge or payment).installments.all():
                yield Occasion(kind, key, installment.subscription, about, at)
        elif payment.charge:  # A checkout's own receipt is its confirmation.
            yield Occasion(kind, key, payment.order, about, at)


def _of_failure(context: Context, event: Event, subscription: Subscription, batch: int) -> Occasion:
    at, code = min(event.occurred_at, context.now), event.data["code"]
    if code in _SHOPS_OWN:
        stopped = {"subscriptions": {subscription.reference: event.data["reason"]}}
        return Occasion(EmailKind.STAFF_ALERT, str(batch), None, stopped, at)
    if event.payment_id:
        key, about = f"payment:{event.payment_id}", {"payment": event.payment_id}
        return Occasion(EmailKind.PAYMENT_FAILED, key, subscription, about, at)
    # Everything that one run writes has the same time.
    key = f"{subscription.account_id}:{code}:{event.occurred_at.timestamp()}"
    return Occasion(EmailKind.PAYMENT_FAILED, key, subscription, {"code": code}, at)
