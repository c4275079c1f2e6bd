"""Finishing what earlier runs, checkouts and refunds left open."""

from collections.abc import Sequence
from datetime import timedelta

from django.conf import settings
from django.db.models import Case, F, Q, QuerySet, When

from orders.locks import lock_accounts
from orders.models import ProductStatus
from payments.attempts import lease_has_run_out, take_lease
from payments.gateway import LEFT_ALONE
from payments.models import PaymentStatus, TransactionPayment
from payments.processors import Outcome, Result
from subscriptions.engine.charge import charge
from subscriptions.engine.settle import installments_by_payment, settle_results, write_paid_order
from subscriptions.engine.worker import OUTAGES, Worker
from subscriptions.models import FINAL_STATUSES, Installment

# How long a shopper has on the gateway's page before the attempt is voided.
_TIME_TO_PAY_IN_PERSON = timedelta(hours=1)
_IN_DOUBT = (PaymentStatus.OPEN, PaymentStatus.UNKNOWN)
# So that a few attempts that always fail cannot keep a processor left alone for all the others.
_UNTRIED_FIRST = (Case(When(code=LEFT_ALONE.code, then=0), default=1), "lease_expires_at")
_WITHDRAWN = Result(Outcome.VOIDED, code="withdrawn")


def reconcile(worker: Worker) -> None:
    write_unwritten_orders(worker)
    waiting = list(_to_reconcile(worker).order_by(*_UNTRIED_FIRST).values_list("pk", "account"))
    for start in range(0, len(waiting), settings.PERENNIAL_BATCH_SIZE):
        ids, accounts = zip(*waiting[start : start + settings.PERENNIAL_BATCH_SIZE], strict=True)
        _reconcile_batch(worker, ids, accounts)
    worker.gateway.forgive()


def withdraw(worker: Worker, payments: QuerySet[TransactionPayment]) -> None:
    """Void those that were never sent, and at their processor those a shopper left unfinished."""
    candidates = list(payments.filter(closed_at=None))
    unfinished = [p for p in candidates if p.status == PaymentStatus.AWAITING_SHOPPER]
    unsent = {p.pk: _WITHDRAWN for p in candidates if p.status == PaymentStatus.UNAVAILABLE}
    settle_results(worker, candidates, unsent | worker.gateway.void(unfinished))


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
    return payments.filter(nobody_is_sending | lease_is_over)


def _reconcile_batch(worker: Worker, ids: Sequence[int], accounts: Sequence[int]) -> None:
    withdraw(worker, _no_longer_wanted(ids))
    unsent, sent = _take_over(worker, ids, accounts)
    results = worker.gateway.look_up(sent)
    absent = [
        payment
        for payment in sent
        if results[payment.pk].outcome is Outcome.ABSENT and payment.status in _IN_DOUBT
    ]
    abandoned = [
        payment
        for payment in sent
        if results[payment.pk].action_url
        and worker.context.now - payment.created_at >= _TIME_TO_PAY_IN_PERSON
    ]
    results |= worker.gateway.void(abandoned) | charge(worker, [*unsent, *absent])
    settle_results(worker, [*unsent, *sent], results)


def _no_longer_wanted(ids: Sequence[int]) -> QuerySet[TransactionPayment]:
    """Unsent charges that would no longer pass a claim."""
    stopped = Installment.objects.filter(payment__in=ids).filter(
        Q(subscription__status__in=FINAL_STATUSES)
        | Q(number__gt=F("subscription__installment_limit"))
        | Q(cycle__isnull=False, subscription__product__status=ProductStatus.DISABLED)
    )
    method_is_good = Q(
        stored_payment__enabled=True,
        stored_payment__hard_declined=False,
        stored_payment__token=F("token"),
    )
    unsent = TransactionPayment.objects.filter(
        pk__in=ids, status=PaymentStatus.UNAVAILABLE, charge=None
    )
    return unsent.filter(~method_is_good | Q(pk__in=stopped.values("payment")))


def _take_over(
    worker: Worker, ids: Sequence[int], accounts: Sequence[int]
) -> tuple[list[TransactionPayment], list[TransactionPayment]]:
    """Lease those that are still free: the ones never sent, and the ones sent."""
    unsent, sent = [], []
    with worker.transaction() as writes:
        lock_accounts(accounts)
        free = _to_reconcile(worker).filter(pk__in=ids).select_related("charge")
        for payment in free.order_by(*_UNTRIED_FIRST):
            if payment.status == PaymentStatus.UNAVAILABLE:
                # Committed as open before it is sent, so that a crash leaves it in doubt.
                payment.status, payment.date = PaymentStatus.OPEN, worker.today
                payment.created_at = worker.context.now
                unsent.append(payment)
            else:
                sent.append(payment)
            take_lease(payment, worker.context.now)
            writes.update(payment, "status", "date", "created_at")
            writes.update(payment, "leased_at", "lease_expires_at", "lease_number")
    return unsent, sent
