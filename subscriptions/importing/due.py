"""What the next run will bill for subscriptions that were just imported."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from datetime import date

from orders.money import Money, rounded, zero
from subscriptions.drafts import Bill, BillLine
from subscriptions.engine.billing import price_bill
from subscriptions.errors import CycleError
from subscriptions.models import Status, Subscription
from subscriptions.services import SubscriptionHooks


def already_due(
    subscriptions: Iterable[Subscription], hooks: SubscriptionHooks, today: date
) -> Iterator[Money]:
    """The total of the next cycle of each one that is due, priced together where they merge."""
    groups: dict[Hashable, list[Subscription]] = defaultdict(list)
    lines = {}
    for subscription in subscriptions:
        if not _is_served(subscription, today):
            continue
        plan = subscription.plan(hooks.calculate_target_date)
        ships, charges = (
            bool(schedule and schedule.running and schedule.date_of(schedule.slot) <= today)
            for schedule in (plan.orders, plan.installments)
        )
        if charges or (ships and not plan.installments):
            subtotal = rounded(subscription.current_price, subscription.quantity)
            in_step = ships and (plan.combined or not charges)
            lines[subscription] = BillLine(
                subscription.product, subscription.quantity, subtotal, in_step, subscription
            )
            groups[in_step, charges, _group(subscription, hooks)].append(subscription)
        elif ships:
            yield zero(subscription.currency)  # Other installments pay for this delivery.
    for members in groups.values():
        first, billed = members[0], [lines[member] for member in members]
        bill = Bill(first.account, first.currency, billed, first.ship_to, first.bill_to, today)
        try:
            yield from (share.total for share in price_bill(hooks, bill))
        except CycleError:
            yield from (zero(first.currency) for _ in members)  # The run stops these uncharged.


def _is_served(subscription: Subscription, today: date) -> bool:
    if subscription.status == Status.PAST_DUE:
        return bool(subscription.retry_date and subscription.retry_date <= today)
    return subscription.status in (Status.ACTIVE, Status.PAUSED)


def _group(subscription: Subscription, hooks: SubscriptionHooks) -> Hashable:
    if (key := hooks.merge_key(subscription)) is None:
        return subscription.pk
    return (
        key,
        subscription.account_id,
        subscription.currency,
        subscription.stored_payment_id,
        *(address and address.value for address in (subscription.ship_to, subscription.bill_to)),
    )
