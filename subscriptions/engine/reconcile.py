"""Finishing what earlier runs, checkouts and refunds left open."""

from collections.abc import Sequence
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.db.models import Case, F, Q, QuerySet, When

from orders.locks import lock_accounts
from orders.models import ProductStatus
from payments.attempts import lease_has_run_out, take_lease
from payments.gateway import LEFT_ALONE
from payments.models import HELD_AFTER_RESTORE, PaymentStatus, TransactionPayment
from payments.processors import Outcome, Result
from subscriptions.engine.charge import charge
from subscriptions.engine.checks import check_can_pay
from subscriptions.engine.isolation import isolating
from subscriptions.engine.settle import installments_by_payment, settle_results, write_paid_order
from subscriptions.engine.worker import OUTAGES, Worker
from subscriptions.errors import CycleError, FailureCode
from subscriptions.models import FINAL_STATUSES, Installment

# How long a shopper has on the gateway's page before the attempt is voided.
_TIME_TO_PAY_IN_PERSON = timedelta(hours=1)
_IN_DOUBT = (PaymentStatus.OPEN, PaymentStatus.UNKNOWN)
# So that a few attempts that always fail cannot keep a processor left alone for all the others.
_UNTRIED_FIRST = (Case(When(code=LEFT_ALONE.code, then=0), default=1), "lease_expires_at")


def reconcile(worker: Worker) -> None:
    write_unwritten_orders(worker)
    waiting = list(_to_reconcile(worker).order_by(*_UNTRIED_FIRST).values_list("pk", flat=True))
    for start in range(0, len(waiting), settings.PERENNIAL_BATCH_SIZE):
        ids = waiting[start : start + settings.PERENNIAL_BATCH_SIZE]
        isolating(ids, partial(_reconcile, worker), partial(_report, worker))
    worker.gateway.forgive()


def withdraw(worker: Worker, payments: QuerySet[TransactionPayment]) -> None:
    """Void those that were not sent, and those that a shopper left unfinished.

    The gateway is asked even about the former: after a restored backup, it may know the key.
    """
    statuses = (PaymentStatus.UNAVAILABLE, PaymentStatus.AWAITING_SHOPPER)
    candidates = list(payments.filter(status__in=statuses))
    settle_results(worker, candidates, worker.gateway.void(candidates))


def write_unwritten_orders(worker: Worker) -> None:
    unwritten = Installment.objects.unwritten().filter(payment__storefront=worker.storefront)
    for payment_id, account_id in sorted(set(unwritten.values_list("payment", "payment__account"))):
        try:
            with worker.transaction() as writes:
                lock_accounts([account_id])
                payment = TransactionPayment.objects.get(pk=payment_id)
                if payment.order_id is None:
                    shares = installments_by_payment([payment_id], for_drafting=True)
                    write_paid_order(worker, writes, payment, shares[payment_id])
        except OUTAGES:
            raise
        except Exception as error:  # noqa: BLE001 - The next run tries again.
            worker.report(f"The order for payment {payment_id} still cannot be written.", error)


def _to_reconcile(worker: Worker) -> QuerySet[TransactionPayment]:
    nobody_is_sending = ~Q(status__in=_IN_DOUBT)
    lease_is_over = lease_has_run_out(worker.storefront, worker.context.now)
    payments = TransactionPayment.objects.open().filter(storefront=worker.storefront)
    return payments.filter(nobody_is_sending | lease_is_over).exclude(code=HELD_AFTER_RESTORE)


def _report(worker: Worker, payment_id: int, error: Exception) -> None:
    worker.report(f"Payment {payment_id} could not be reconciled.", error)


def _reconcile(worker: Worker, ids: Sequence[int]) -> None:
    """Ask about what was sent; send what certainly was not, or void it if it is not wanted now."""
    waiting = _to_reconcile(worker).filter(pk__in=ids).order_by(*_UNTRIED_FIRST)
    payments = list(waiting.select_related("charge", "account", "stored_payment"))
    unsent = [payment for payment in payments if payment.status == PaymentStatus.UNAVAILABLE]
    sent = _take_over(worker, [p for p in payments if p.status != PaymentStatus.UNAVAILABLE])
    results = worker.gateway.look_up(sent)
    absent = [p for p in sent if results[p.pk].outcome is Outcome.ABSENT and p.status in _IN_DOUBT]
    abandoned = [p for p in sent if _is_abandoned(worker, p, results[p.pk])]

    unwanted = _no_longer_wanted(worker, [*unsent, *absent])
    results |= worker.gateway.void(abandoned + [p for p in (*unsent, *absent) if p.pk in unwanted])
    wanted = [payment for payment in (*unsent, *absent) if payment.pk not in unwanted]
    results |= charge(worker, _take_over(worker, wanted, to_send=True))
    settle_results(worker, [*unsent, *sent], results)


def _is_abandoned(worker: Worker, payment: TransactionPayment, found: Result) -> bool:
    waited = worker.context.now - payment.created_at
    return bool(found.action_url and payment.return_url) and waited >= _TIME_TO_PAY_IN_PERSON


def _no_longer_wanted(worker: Worker, payments: Sequence[TransactionPayment]) -> set[int]:
    """The charges that would not pass a claim today, or whose shopper has long since left."""
    charges = [payment for payment in payments if payment.charge_id is None]
    stopped = Installment.objects.filter(payment__in=charges).filter(
        Q(subscription__status__in=FINAL_STATUSES)
        | Q(number__gt=F("subscription__installment_limit"))
        | Q(cycle__isnull=False, subscription__product__status=ProductStatus.DISABLED)
    )
    unwanted = set(stopped.values_list("payment", flat=True))
    for payment in charges:
        method = payment.stored_payment
        try:
            check_can_pay(payment.account, method, worker.gateway, worker.today)
        except CycleError as error:
            # With its processor missing, nothing is known about it, so it is left as it is.
            if error.code is not FailureCode.NO_PROCESSOR:
                unwanted.add(payment.pk)
        replaced = method and method.token != payment.token
        if payment.return_url or (replaced and payment.status == PaymentStatus.UNAVAILABLE):
            unwanted.add(payment.pk)
    return unwanted


def _take_over(
    worker: Worker, payments: Sequence[TransactionPayment], *, to_send: bool = False
) -> list[TransactionPayment]:
    """Lease those that nobody has leased or closed since they were read.

    What is about to be sent is committed as `open`, so that a crash leaves it in doubt.
    """
    if not payments:
        return []
    with worker.transaction(before_sending=True) as writes:
        lock_accounts({payment.account_id for payment in payments})
        still_open = TransactionPayment.objects.open().filter(pk__in=[p.pk for p in payments])
        as_read = set(still_open.values_list("pk", "lease_number", "status"))
        taken = [p for p in payments if (p.pk, p.lease_number, p.status) in as_read]
        for payment in taken:
            if payment.status == PaymentStatus.UNAVAILABLE:
                payment.date = worker.today  # Nothing has happened to it before today.
            if to_send:
                payment.status = PaymentStatus.OPEN
            take_lease(payment, worker.context.now)
            writes.update(
                payment, "status", "date", "leased_at", "lease_expires_at", "lease_number"
            )
    return taken
