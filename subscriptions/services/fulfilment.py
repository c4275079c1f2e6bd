"""What a warehouse reports about an order."""

from django.db import transaction

from orders.locks import lock_accounts
from orders.models import Order, OrderStatus
from subscriptions.context import Context
from subscriptions.errors import RefusedError
from subscriptions.models import EventType
from subscriptions.services import access

__all__ = ["update_order"]

# Nothing leads back to `submitted`, which would have it shipped twice.
MOVES: dict[str, tuple[OrderStatus, ...]] = {
    OrderStatus.SUBMITTED: (OrderStatus.SHIPPED, OrderStatus.DELIVERED, OrderStatus.CANCELLED),
    OrderStatus.SHIPPED: (OrderStatus.DELIVERED,),
}


@transaction.atomic
def update_order(
    context: Context, order: Order, *, status: str | None = None, tracking: str | None = None
) -> Order:
    """None leaves a value as it is, and a repeat does nothing. Cancelling refunds nothing."""
    access.require(access.staff_may(context, "orders.change_order"))
    lock_accounts([order.account_id])
    order = context.storefront.orders.get(pk=order.pk)
    if order.status in (OrderStatus.PENDING, OrderStatus.VOID):
        raise RefusedError("order_not_paid", "This order has not been paid, and must not ship.")
    if status not in (None, order.status, *MOVES.get(order.status, ())):
        message = f"An order that is {order.status} cannot become {status}."
        raise RefusedError("order_move_not_allowed", message)
    if tracking and (len(tracking) > 200 or not tracking.isprintable()):
        raise RefusedError("invalid_tracking", "Give one line of 200 characters at most.")
    wanted = {"status": status, "tracking": tracking}
    new = {name: v for name, v in wanted.items() if v not in (None, getattr(order, name))}
    if new:
        old = {name: getattr(order, name) for name in new}
        for name, value in new.items():
            setattr(order, name, value)
        order.save(update_fields=(*new, "updated_at"))
        context.event(EventType.ORDER_UPDATED, order=order, data={"old": old, "new": new}).save()
    return order
