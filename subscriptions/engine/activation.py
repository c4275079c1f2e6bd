"""Closing a checkout: its order and subscriptions come to life, or are void."""

from collections.abc import Sequence

from orders.models import LineType, Order, OrderStatus
from subscriptions.drafts import Cycle
from subscriptions.engine.serving import advance
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.models import EventType, Installment, Status, Subscription


def close_checkout(
    worker: Worker, writes: Writes, order: Order, charged: Sequence[Installment], *, paid: bool
) -> list[Subscription]:
    """`charged` are the first installments that it took. Returns the order's subscriptions."""
    order.status = OrderStatus.SUBMITTED if paid else OrderStatus.VOID
    writes.update(order, "status")
    if paid:
        writes.insert(worker.context.event(EventType.ORDER_PLACED, order=order))
    numbers = {installment.subscription_id: installment.number for installment in charged}
    items = {item.subscription_id: item for item in order.items.filter(line_type=LineType.MAJOR)}
    bought = list(Subscription.objects.top_level().filter(original_order=order).with_phases())
    for subscription in bought:
        writes.update(subscription, *Subscription.STATE_FIELDS)
        if not paid:
            subscription.end(Status.CANCELLED, worker.today)
            continue
        if subscription.status == Status.PENDING:  # It may have been cancelled meanwhile.
            subscription.status = Status.ACTIVE
        writes.insert(worker.context.event(EventType.CREATED, subscription=subscription))
        item = items[subscription.pk]
        number = numbers.get(subscription.pk)
        cycle = Cycle(
            subscription, order.order_date, item.cycle, number, item.unit_price, item.quantity
        )
        advance(worker, writes, cycle, claimed_on=None)
    return bought
