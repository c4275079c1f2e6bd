"""Ending a term: expired, cancelled, or renewed with a successor."""

from collections.abc import Callable, Mapping, Sequence

from django.db import Error as DatabaseError

from subscriptions.drafts import Successor
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.errors import CycleError, Failure
from subscriptions.models import EventType, Status, Subscription, SubscriptionComponent
from subscriptions.schedule import Timing

DraftSuccessor = Callable[[Subscription], Successor]


def end_terms(
    worker: Worker, writes: Writes, subscriptions: Sequence[Subscription], draft: DraftSuccessor
) -> list[Failure]:
    failures = []
    for subscription in subscriptions:
        if subscription.cancel_on:
            data = {"reason": subscription.cancel_reason}
            _end(worker, writes, subscription, Status.CANCELLED, EventType.CANCELLED, data)
            writes.figures.cancelled += 1
        elif not subscription.auto_renew:
            _end(worker, writes, subscription, Status.EXPIRED, EventType.EXPIRED, {})
            writes.figures.expired += 1
        else:
            try:
                successor = draft(subscription)
                check_successor(subscription, successor.subscription)
            except DatabaseError:  # The transaction is lost; the run tries again in halves.
                raise
            except Exception as error:  # noqa: BLE001 - One subscription never stops the rest.
                failures.append(Failure(subscription, error))
            else:
                _renew(worker, writes, subscription, successor)
    return failures


def check_successor(old: Subscription, new: Subscription) -> None:
    if not new._state.adding:
        raise CycleError("A successor must be a new subscription.")
    first = min(filter(None, (new.order_next_date, new.installment_next_date)), default=None)
    if first is None:
        raise CycleError("A successor needs a next date. Give it one with set_plan().")
    # In arrears the term end is itself the date of the last cycle.
    repeats_last = (old.timing, new.timing) == (Timing.ARREARS, Timing.ADVANCE)
    if old.term_end and (first < old.term_end or (first == old.term_end and repeats_last)):
        raise CycleError("A successor cannot serve dates that the term before it has served.")
    if new.term_end and old.term_end and new.term_end <= old.term_end:
        raise CycleError("A successor must end later than the term that it follows.")


def _renew(worker: Worker, writes: Writes, old: Subscription, successor: Successor) -> None:
    new = successor.subscription
    for row in (new, *successor.phases):
        row.storefront_id, row.account_id = old.storefront_id, old.account_id
        row.reference, row.generation = old.reference, old.generation + 1
        row.parent_id = None if row is new else new.pk
        row.status = Status.ACTIVE
    new.ship_to, new.bill_to = successor.addresses.ship_to, successor.addresses.bill_to
    writes.insert(new, *successor.phases)
    writes.insert(*(address for address in successor.addresses.rows if address._state.adding))
    if new.product_id == old.product_id:
        writes.insert(
            *(
                SubscriptionComponent(subscription=new, product=c.product, quantity=c.quantity)
                for c in old.kit
            )
        )
    data = {"successor": new.pk, "generation": new.generation}
    _end(worker, writes, old, Status.RENEWED, EventType.RENEWED, data)
    writes.figures.renewed += 1


def _end(
    worker: Worker,
    writes: Writes,
    subscription: Subscription,
    status: Status,
    event_type: EventType,
    details: Mapping[str, object],
) -> None:
    data = {**details, "old": {"status": subscription.status}, "new": {"status": status}}
    subscription.end(status, subscription.cancel_on or subscription.term_end or worker.today)
    writes.update(subscription, *Subscription.STATE_FIELDS)
    writes.insert(worker.context.event(event_type, subscription=subscription, data=data))
