"""Writing a processor's result onto its attempt."""

from datetime import timedelta

from payments.models import OPEN_STATUSES, PaymentStatus, TransactionPayment
from payments.processors import Outcome, Result
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.errors import storable
from subscriptions.models import EventType

_PATIENCE = timedelta(days=1)
_STATUSES = {
    Outcome.SUCCEEDED: PaymentStatus.SUCCEEDED,
    Outcome.ON_ACCOUNT: PaymentStatus.ON_ACCOUNT,
    Outcome.DECLINED: PaymentStatus.DECLINED,
    Outcome.ACTION_REQUIRED: PaymentStatus.ACTION_REQUIRED,
    Outcome.PENDING: PaymentStatus.PENDING,
    Outcome.UNKNOWN: PaymentStatus.UNKNOWN,
    Outcome.UNAVAILABLE: PaymentStatus.UNAVAILABLE,
    Outcome.ABSENT: PaymentStatus.UNKNOWN,
    Outcome.VOIDED: PaymentStatus.VOIDED,
}
_FIELDS = ("status", "closed_at", "processor_reference", "action_url", "code", "message")


def status_after(payment: TransactionPayment, result: Result) -> PaymentStatus:
    if result.outcome is Outcome.ACTION_REQUIRED and result.action_url and payment.return_url:
        return PaymentStatus.AWAITING_SHOPPER
    known = (PaymentStatus.PENDING, PaymentStatus.AWAITING_SHOPPER, PaymentStatus.UNAVAILABLE)
    if result.outcome is Outcome.UNKNOWN and payment.status in known:
        return PaymentStatus(payment.status)  # A look-up that failed takes nothing back.
    return _STATUSES[result.outcome]


def is_decisive(status: PaymentStatus) -> bool:
    """Whether it is the gateway's last word, which stands whoever heard it."""
    return status not in (*OPEN_STATUSES, PaymentStatus.VOIDED)


def is_last_word(payment: TransactionPayment, result: Result) -> bool:
    """Whether someone who has only looked the attempt up may close it."""
    if result.outcome is Outcome.VOIDED:
        # Otherwise it is the sender's own doing, and the sender knows why.
        return payment.status in (PaymentStatus.AWAITING_SHOPPER, PaymentStatus.PENDING)
    return is_decisive(status_after(payment, result))


def record_result(
    worker: Worker, writes: Writes, payment: TransactionPayment, result: Result, status: str
) -> None:
    before, payment.status = payment.status, status
    payment.processor_reference = storable(result.reference, 255) or payment.processor_reference
    payment.code, payment.message = storable(result.code, 100), storable(result.message, 1000)
    if status == PaymentStatus.AWAITING_SHOPPER:
        payment.action_url = result.action_url or payment.action_url
    writes.update(payment, *_FIELDS, "needs_staff")
    overdue = worker.context.now - payment.created_at >= _PATIENCE
    if not payment.is_open:
        payment.closed_at, payment.needs_staff = worker.context.now, False
        _announce_closed(worker, writes, payment)
    elif status == PaymentStatus.UNAVAILABLE:
        writes.figures.deferred += 1
        if overdue:
            alert_staff(worker, writes, payment, "Its processor has been unavailable for a day.")
    else:
        writes.figures.in_doubt += 1
        if status == PaymentStatus.UNKNOWN and before != status:
            writes.insert(worker.context.event(EventType.PAYMENT_IN_DOUBT, payment=payment))
        if result.outcome in (Outcome.PENDING, Outcome.ACTION_REQUIRED):
            payment.needs_staff = False
        elif overdue:
            alert_staff(worker, writes, payment, "It has been in doubt for more than a day.")


def alert_staff(worker: Worker, writes: Writes, payment: TransactionPayment, reason: str) -> None:
    writes.figures.add_problem(f"Payment {payment.pk} needs staff. {reason}")
    if not payment.needs_staff:
        payment.needs_staff = True
        writes.update(payment, "needs_staff")
        data = {"reason": reason}
        writes.insert(
            worker.context.event(EventType.PAYMENT_NEEDS_STAFF, payment=payment, data=data)
        )


def _announce_closed(worker: Worker, writes: Writes, payment: TransactionPayment) -> None:
    if payment.charge_id:
        type_ = EventType.REFUND_SUCCEEDED if payment.is_settled else EventType.REFUND_FAILED
    elif payment.is_settled:
        type_, on_account = EventType.PAYMENT_SUCCEEDED, payment.status == PaymentStatus.ON_ACCOUNT
        writes.figures.charges += not on_account
        writes.figures.add_money(payment.amount, on_account=on_account)
    elif payment.status == PaymentStatus.VOIDED:
        type_ = EventType.PAYMENT_VOIDED
    else:
        type_ = EventType.PAYMENT_FAILED
        writes.figures.declined += 1
    data = {"code": payment.code} if payment.code else {}
    writes.insert(worker.context.event(type_, payment=payment, data=data))
