"""What falls due between cycles: the end of a pause, and changes that have been waiting."""

from collections.abc import Callable, Sequence
from uuid import UUID

from django.conf import settings

from orders.locks import lock_accounts
from orders.money import money_json
from subscriptions.amending import AMENDED_FIELDS, amend
from subscriptions.engine.failing import record_failures
from subscriptions.engine.isolation import isolating
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.errors import Failure
from subscriptions.models import EventType, Status, Subscription, SubscriptionQuerySet

_Step = Callable[[Worker, Writes, Subscription], object]


def keep_up(worker: Worker, scope: SubscriptionQuerySet) -> None:
    _for_each(worker, scope.pause_over(worker.today), _end_pause)
    _for_each(worker, scope.with_change_ready(worker.today), make_pending_changes)


def make_pending_changes(worker: Worker, writes: Writes, old: Subscription) -> Subscription:
    """Write the changes that are ready. Returns the subscription that goes on."""
    before, kit = _described(old), old.kit
    new = amend(old, worker.today, worker.hooks.calculate_target_date)
    writes.update(old, *AMENDED_FIELDS)
    if new is old:
        save_kit(writes, old, kit)
        for phase in old.phases:
            writes.update(phase, "installment_count", "auto_renew")
    else:
        old.end(Status.RENEWED, worker.today)
        writes.update(old, *Subscription.STATE_FIELDS)
        writes.insert(new, *new.kit, *filter(None, (new.ship_to, new.bill_to)))
    data = {"old": before, "new": _described(new)}
    writes.insert(worker.context.event(EventType.AMENDED, subscription=new, data=data))
    return new


def save_kit(writes: Writes, subscription: Subscription, kit_before: object) -> None:
    if subscription.kit is not kit_before:
        subscription.components.all().delete()
        writes.insert(*subscription.kit)


def _end_pause(worker: Worker, writes: Writes, subscription: Subscription) -> None:
    day = subscription.paused_until or worker.today
    subscription.resume(day, worker.hooks.calculate_target_date)
    writes.update(subscription, *Subscription.STATE_FIELDS)
    writes.insert(worker.context.event(EventType.RESUMED, subscription=subscription))


def _described(subscription: Subscription) -> dict[str, object]:
    return {
        "sku": subscription.product.sku,
        "term": subscription.term.code if subscription.term else None,
        "quantity": subscription.quantity,
        "recurring_price": money_json(subscription.recurring_price),
    }


def _for_each(worker: Worker, waiting: SubscriptionQuerySet, step: _Step) -> None:
    def take(rows: Sequence[tuple[int, UUID]]) -> None:
        with worker.transaction() as writes:
            lock_accounts({account for account, _ in rows})
            for subscription in waiting.filter(pk__among=[pk for _, pk in rows]).for_serving():
                step(worker, writes, subscription)

    def blame(row: tuple[int, UUID], error: Exception) -> None:
        record_failures(worker, [Failure(each, error) for each in waiting.filter(pk=row[1])])

    rows = sorted(waiting.values_list("account", "pk"))
    for start in range(0, len(rows), settings.PERENNIAL_BATCH_SIZE):
        isolating(rows[start : start + settings.PERENNIAL_BATCH_SIZE], take, blame)
