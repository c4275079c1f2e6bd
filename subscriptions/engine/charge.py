"""Step two: with no transaction open, send committed attempts to their processors."""

from collections.abc import Mapping, Sequence

from orders.locks import lock_accounts
from payments.models import PURCHASE_ORDER, TransactionPayment
from payments.processors import Outcome, Ready, Result
from subscriptions.engine.worker import Worker


def charge(worker: Worker, payments: Sequence[TransactionPayment]) -> dict[int, Result]:
    """Results by payment id. There is none for an attempt that someone else has taken over."""
    if worker.dry_run:
        return {payment.pk: _pretend(payment) for payment in payments}
    prepared = worker.gateway.prepare(payments)
    results = {pk: answer for pk, answer in prepared.items() if isinstance(answer, Result)}
    references = {
        pk: answer.reference
        for pk, answer in prepared.items()
        if isinstance(answer, Ready) and answer.reference
    }
    lost = _save_references(worker, payments, references) if references else set()
    ready = [
        payment for payment in payments if payment.pk not in results and payment.pk not in lost
    ]
    return results | worker.gateway.send(ready)


def _save_references(
    worker: Worker, payments: Sequence[TransactionPayment], references: Mapping[int, str]
) -> set[int]:
    """Commit the gateway's ids before money moves under them. Returns the leases lost."""
    with worker.transaction(before_sending=True) as writes:
        lock_accounts({payment.account_id for payment in payments})
        still_open = TransactionPayment.objects.open().filter(pk__in=references)
        leases = dict(still_open.values_list("pk", "lease_number"))
        held = [payment for payment in payments if leases.get(payment.pk) == payment.lease_number]
        for payment in held:
            payment.processor_reference = references[payment.pk]
            writes.update(payment, "processor_reference")
    return set(references) - {payment.pk for payment in held}


def _pretend(payment: TransactionPayment) -> Result:
    on_account = payment.payment_type == PURCHASE_ORDER
    return Result(Outcome.ON_ACCOUNT if on_account else Outcome.SUCCEEDED)
