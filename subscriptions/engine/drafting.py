"""Drafting, merging and pricing cycles. It writes nothing, so a claim and a forecast share it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING

from subscriptions.drafts import Addresses, Bill, BillLine, Cycle, OrderDraft
from subscriptions.engine.billing import Breakdown, price_bill
from subscriptions.errors import CycleError
from subscriptions.models import Stage, Subscription

if TYPE_CHECKING:
    from subscriptions.services import SubscriptionHooks

DraftOrder = Callable[[Cycle], OrderDraft]


@dataclass(frozen=True, slots=True)
class Member:
    """A cycle with its order drafted, ready to be merged."""

    cycle: Cycle
    draft: OrderDraft | None
    addresses: Addresses
    merges_by: Hashable

    @property
    def bill_line(self) -> BillLine:
        cycle, subscription = self.cycle, self.cycle.subscription
        product = self.draft.item.product if self.draft else subscription.product
        return BillLine(product, cycle.quantity, cycle.subtotal, bool(self.draft), subscription)


def next_cycle(subscription: Subscription, stage: Stage) -> Cycle:
    ships, charges = stage is not Stage.INSTALLMENTS, stage is not Stage.ORDERS
    due_date = subscription.order_next_date if ships else subscription.installment_next_date
    if due_date is None:
        raise CycleError("That schedule has no cycle left.")
    return Cycle(
        subscription,
        due_date,
        delivery=subscription.orders_delivered + 1 if ships else None,
        installment=subscription.installments_settled + 1 if charges else None,
        unit_price=subscription.current_price if charges else subscription.recurring_price,
        quantity=subscription.quantity,
    )


def draft_member(
    hooks: "SubscriptionHooks", cycle: Cycle, draft_order: DraftOrder | None
) -> Member:
    subscription, draft = cycle.subscription, None
    addresses = Addresses(subscription.ship_to, subscription.bill_to)
    if cycle.delivery:
        if draft_order is None:
            raise CycleError("The stage hook gave no way to draft an order.")
        draft = draft_order(cycle)
        _check_lines(draft)
        addresses = Addresses(draft.order.ship_to, draft.order.bill_to)
        price, quantity = draft.item.unit_price, draft.item.quantity
        if (price, quantity) != (cycle.unit_price, cycle.quantity):
            cycle = replace(cycle, unit_price=price, quantity=quantity)
    key = hooks.merge_key(subscription)
    if key is None:
        return Member(cycle, draft, addresses, subscription.pk)
    places = (address and address.value for address in (addresses.ship_to, addresses.bill_to))
    payer = (subscription.account_id, subscription.currency, subscription.stored_payment_id)
    # A frozenset hashes the hook's key here, where a bad one is blamed on its subscription.
    return Member(cycle, draft, addresses, frozenset([(key, *payer, *places)]))


def price_members(
    hooks: "SubscriptionHooks", members: Sequence[Member], today: date
) -> list[Breakdown]:
    """Each member's share of their one order or charge."""
    first, addresses = members[0].cycle.subscription, members[0].addresses
    lines = [member.bill_line for member in members if not member.cycle.included_in_plan]
    bill = Bill(first.account, first.currency, lines, addresses.ship_to, addresses.bill_to, today)
    billed = iter(price_bill(hooks, bill))
    return [
        Breakdown.included_in_plan(cycle.subtotal) if cycle.included_in_plan else next(billed)
        for cycle in (member.cycle for member in members)
    ]


def _check_lines(draft: OrderDraft) -> None:
    price = draft.item.unit_price.amount
    if price < 0 or price != round(price, 4):
        raise CycleError("A unit price must be zero or more, with at most four decimal places.")
    if any(item.quantity < 1 for item in (draft.item, *draft.minor_items)):
        raise CycleError("Every order line needs a quantity of at least 1.")
