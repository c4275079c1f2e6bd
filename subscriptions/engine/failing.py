"""What follows a decline or a failed check: a retry, or `error`."""

from collections.abc import Sequence
from datetime import timedelta

from orders.locks import lock_accounts
from payments.processors import Outcome, Result
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.errors import Failure, FailureCode, storable
from subscriptions.models import EventType, Installment, Status, Subscription


def after_decline(worker: Worker, writes: Writes, installment: Installment, result: Result) -> None:
    subscription = installment.subscription
    limit = subscription.installment_limit
    if subscription.is_final or (limit is not None and installment.number > limit):
        # Cancelled during the charge: nothing is owed, so nothing is failing.
        subscription.clear_failure()
        writes.update(subscription, *Subscription.STATE_FIELDS)
        return
    subscription.declines += 1
    first = subscription.first_declined_on = subscription.first_declined_on or worker.today
    if result.outcome is Outcome.ACTION_REQUIRED:
        code = FailureCode.ACTION_REQUIRED
    else:
        code = FailureCode.HARD_DECLINED if result.hard else FailureCode.DECLINED
    retry_days = worker.storefront.retry_days[subscription.declines - 1 :]
    subscription.retry_date = None
    if code is FailureCode.DECLINED and retry_days:
        tomorrow = worker.today + timedelta(days=1)
        subscription.retry_date = max(first + timedelta(days=retry_days[0]), tomorrow)
    reason = " ".join(filter(None, (result.message or str(code.label), _in_brackets(result.code))))
    reason = storable(reason, 1000)
    _stop(worker, writes, subscription, code, reason, payment_id=installment.payment_id)


def record_failures(worker: Worker, failures: Sequence[Failure]) -> None:
    """Put subscriptions into `error`, but not one that has been changed since it failed."""
    by_id = {failure.subscription.pk: failure for failure in failures}
    with worker.transaction() as writes:
        lock_accounts({failure.subscription.account_id for failure in failures})
        for subscription in Subscription.objects.filter(pk__in=by_id).unheld():
            failure = by_id[subscription.pk]
            unchanged = subscription.updated_at == failure.subscription.updated_at
            if unchanged and not subscription.is_final:
                subscription.retry_date = None
                _stop(worker, writes, subscription, failure.code, failure.reason)


def _stop(
    worker: Worker,
    writes: Writes,
    subscription: Subscription,
    code: FailureCode,
    reason: str,
    payment_id: int | None = None,
) -> None:
    old, retrying = subscription.status, subscription.retry_date is not None
    subscription.status = Status.PAST_DUE if retrying else Status.ERROR
    subscription.failure_code, subscription.last_recurring_failure = code, reason
    writes.update(subscription, *Subscription.STATE_FIELDS)
    data = {
        "old": {"status": old},
        "new": {"status": subscription.status, "retry_date": subscription.retry_date},
        "code": code,
        "reason": reason,
    }
    type_ = EventType.PAST_DUE if retrying else EventType.ERROR
    writes.insert(
        worker.context.event(type_, subscription=subscription, payment_id=payment_id, data=data)
    )
    writes.figures.errors += not retrying


def _in_brackets(text: str) -> str:
    return f"({text})" if text else ""
