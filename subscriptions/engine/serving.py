"""What serving a cycle writes: its order, its installment, and the subscription's next dates."""

from collections.abc import Sequence
from datetime import date

from orders.models import LineType, Order, OrderStatus
from orders.money import zero
from subscriptions import balance
from subscriptions.drafts import Cycle, OrderDraft
from subscriptions.engine.billing import Breakdown
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.models import EventType, Installment, InstallmentStatus, Subscription
from subscriptions.schedule import Calendar


def new_installment(cycle: Cycle, number: int, amounts: Breakdown) -> Installment:
    installment = Installment(
        subscription=cycle.subscription,
        number=number,
        due_date=cycle.due_date,
        status=InstallmentStatus.OPEN,
        holds=True,
        cycle=cycle.delivery,
        currency=cycle.subscription.currency,
        unit_price=cycle.unit_price,
        quantity=cycle.quantity,
    )
    amounts.copy_to(installment)
    return installment


def settle_without_payment(
    worker: Worker, writes: Writes, installment: Installment, *, free: bool
) -> None:
    """Insert an installment that no processor has a part in."""
    installment.status = InstallmentStatus.PAID if free else InstallmentStatus.ON_ACCOUNT
    installment.holds, installment.settled_on = False, worker.today
    data = {"number": installment.number, "status": installment.status}
    event = worker.context.event(
        EventType.INSTALLMENT_SETTLED, subscription=installment.subscription, data=data
    )
    writes.insert(installment, event)
    if not free:
        writes.figures.add_money(installment.total, on_account=True)


def write_order(
    worker: Worker,
    writes: Writes,
    cycles: Sequence[Cycle],
    drafts: Sequence[OrderDraft],
    amounts: Breakdown,
) -> Order:
    """Merge the cycles' drafts into one order. What money rests on is set here, not by a hook."""
    order = drafts[0].order
    order.storefront_id, order.account_id = worker.storefront.pk, cycles[0].subscription.account_id
    order.recurring, order.order_date, order.checkout_key = True, worker.today, ""
    order.status = OrderStatus.SUBMITTED
    amounts.copy_to(order)
    addresses = {id(address): address for address in (order.ship_to, order.bill_to) if address}
    writes.insert(order, *(address for address in addresses.values() if address._state.adding))
    nothing = zero(order.currency)
    for cycle, draft in zip(cycles, drafts, strict=True):
        item = draft.item
        item.order, item.line_type, item.subscription_id = (
            order,
            LineType.MAJOR,
            cycle.subscription.pk,
        )
        item.cycle, item.due_date, item.quantity = cycle.delivery, cycle.due_date, cycle.quantity
        item.unit_price, item.subtotal = cycle.unit_price, cycle.subtotal
        for minor in draft.minor_items:
            minor.order, minor.line_type, minor.parent = order, LineType.MINOR, item
            minor.subscription_id, minor.due_date = item.subscription_id, item.due_date
            minor.unit_price = minor.subtotal = nothing
        writes.insert(item, *draft.minor_items)
    writes.insert(worker.context.event(EventType.ORDER_PLACED, order=order))
    writes.figures.orders += 1
    return order


def advance(worker: Worker, writes: Writes, cycle: Cycle, claimed_on: date | None) -> None:
    """Move a subscription past a cycle that has been served.

    A late cycle catches up to the day on which it was claimed, not settled, so that a crash in
    between changes no later date.
    """
    subscription = cycle.subscription
    catching_up_to = claimed_on if worker.catches_up_at_once else None
    if phase := move_past(subscription, cycle, worker.hooks.calculate_target_date, catching_up_to):
        writes.update(phase, "installments_settled")
    if subscription.is_failing:
        writes.insert(worker.context.event(EventType.RECOVERED, subscription=subscription))
    subscription.clear_failure()
    writes.update(subscription, *Subscription.STATE_FIELDS)
    writes.figures.cycles += 1


def move_past(
    subscription: Subscription, cycle: Cycle, calendar: Calendar, catching_up_to: date | None
) -> Subscription | None:
    """In memory, so that a forecast shares it. Returns the price phase that it counted against."""
    plan = subscription.plan(calendar).serve(
        order=cycle.delivery is not None,
        installment=cycle.installment is not None,
        catching_up_to=catching_up_to,
    )
    overran = any(s.limit is not None and s.served > s.limit for s in plan.schedules)
    if overran and subscription.cancel_on:
        # It was cancelled during the charge, so what has now been paid for is added to its due.
        plan = balance.wound_down(plan, minimum_installments=0)
        subscription.cancel_on = balance.end_date(plan)
    next_delivery = subscription.order_next_date
    subscription.set_plan(plan)
    if cycle.delivery is None and not overran:
        subscription.order_next_date = next_delivery  # "Order now" may have brought it forward.
    phase = subscription.current_phase if cycle.installment else None
    if phase:
        phase.installments_settled += 1
    return phase
