"""Resuming subscriptions whose pause has run its time."""

from django.conf import settings

from orders.locks import lock_accounts
from subscriptions.engine.failing import record_failures
from subscriptions.engine.worker import Worker
from subscriptions.errors import Failure
from subscriptions.models import EventType, Subscription, SubscriptionQuerySet


def end_pauses(worker: Worker, scope: SubscriptionQuerySet) -> None:
    waking = scope.pause_over(worker.today)
    accounts = sorted(set(waking.values_list("account", flat=True)))
    failures = []
    for start in range(0, len(accounts), settings.PERENNIAL_BATCH_SIZE):
        with worker.transaction() as writes:
            locked = lock_accounts(accounts[start : start + settings.PERENNIAL_BATCH_SIZE])
            for subscription in waking.filter(account__in=locked):
                day = subscription.paused_until or worker.today
                try:
                    subscription.resume(day, worker.hooks.calculate_target_date)
                except Exception as error:  # noqa: BLE001 - One subscription never stops the rest.
                    failures.append(Failure(subscription, error))
                    continue
                writes.update(subscription, *Subscription.STATE_FIELDS)
                writes.insert(worker.context.event(EventType.RESUMED, subscription=subscription))
    if failures:
        record_failures(worker, failures)
