"""What staff do to a payment: refund it, or decide one that is in doubt."""

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from orders.locks import lock_accounts
from orders.money import Money, plain, rounded
from payments.attempts import idempotency_key, lease_has_run_out, open_attempt
from payments.models import (
    HELD_AFTER_RESTORE,
    OPEN_STATUSES,
    PaymentKind,
    PaymentStatus,
    TransactionPayment,
)
from payments.processors import Outcome, Result
from subscriptions.context import Context
from subscriptions.engine.charge import charge
from subscriptions.engine.outcomes import status_after
from subscriptions.engine.settle import settle_results
from subscriptions.engine.worker import Worker
from subscriptions.errors import RefusedError, storable
from subscriptions.models import EventType
from subscriptions.services import access

__all__ = ["dismiss_alert", "follow_up", "mark_not_taken", "mark_paid", "refund"]

REFUND = "payments.refund_transactionpayment"
DECIDE = "payments.decide_transactionpayment"

MARKED_PAID = "marked_paid"


def refund(
    context: Context,
    payment: TransactionPayment,
    amount: Money | None = None,
    *,
    reason: str = "",
    request_key: str = "",
) -> TransactionPayment:
    """Give back `amount` of a charge, by default all that is left, and return the refund.

    The amount is set aside before the processor is called, so two refunds can never exceed the
    charge. A refund left open is finished by a later run. A second call with the same
    `request_key` returns the first refund. It changes no subscription and no order.
    """
    access.require(access.staff_may(context, REFUND))
    worker = Worker(context)
    with worker.transaction(before_sending=True) as writes:
        lock_accounts([payment.account_id])
        paid = context.storefront.payments.get(pk=payment.pk)
        if request_key and (first := paid.refunds.filter(metadata__request=request_key).first()):
            return first
        giving = refundable(paid, amount)
        attempt = TransactionPayment(
            kind=PaymentKind.REFUND,
            charge=paid,
            account_id=paid.account_id,
            order_id=paid.order_id,
            stored_payment_id=paid.stored_payment_id,
            payment_type=paid.payment_type,
            processor=paid.processor,
            amount=giving,
            description=storable(reason, 200),
            metadata={"request": request_key} if request_key else {},
        )
        what = ("refund", paid.key, paid.refunds.count() + 1, plain(giving))
        key = idempotency_key(context.storefront, *what)
        open_attempt(attempt, context.storefront, context.now, key)
        paid.refunded += giving
        writes.update(paid, "refunded")
        writes.insert(attempt, context.event(EventType.REFUND_REQUESTED, payment=attempt))
    settle_results(worker, [attempt], charge(worker, [attempt]))
    attempt.refresh_from_db()
    return attempt


def mark_paid(
    context: Context, payment: TransactionPayment, *, reference: str = ""
) -> TransactionPayment:
    """Staff have seen the money move at the gateway, under its id `reference`.

    What follows is what follows any success. The gateway is asked first, and its word stands,
    except on one held after a restore: that money may have moved under another key.
    """
    worker, doubtful = _in_doubt(context, payment)
    paid = Result(Outcome.SUCCEEDED, reference, MARKED_PAID)
    if doubtful.code == HELD_AFTER_RESTORE:
        _decide(worker, doubtful, paid, paid)
    elif doubtful.is_open:
        found = worker.gateway.look_up([doubtful])[doubtful.pk]
        if found.outcome is Outcome.ABSENT or doubtful.status == PaymentStatus.UNAVAILABLE:
            raise RefusedError("not_taken", _("The gateway says that no money moved."))
        _decide(worker, doubtful, found, paid)
    if not doubtful.is_settled:
        raise RefusedError("not_taken", _("The gateway says that no money moved."))
    return doubtful


def mark_not_taken(context: Context, payment: TransactionPayment) -> TransactionPayment:
    """Staff have made sure that no money moved. A cycle is then charged anew, under a new key.

    The gateway is asked to void the attempt first, and its word stands.
    """
    worker, doubtful = _in_doubt(context, payment)
    if doubtful.is_open:
        found = worker.gateway.void([doubtful])[doubtful.pk]
        _decide(worker, doubtful, found, Result(Outcome.VOIDED, code="marked_not_taken"))
    if doubtful.is_settled:
        raise RefusedError("was_paid", _("The money did move, and that has been recorded."))
    return doubtful


def follow_up(context: Context, payment: TransactionPayment) -> TransactionPayment:
    """Ask the gateway about an open payment now, say when a shopper returns from its page."""
    worker, current = Worker(context), context.storefront.payments.get(pk=payment.pk)
    if current.is_open and current.code != HELD_AFTER_RESTORE:
        found = worker.gateway.look_up([current])
        if _is_certain(current, found[current.pk]):
            settle_results(worker, [current], found)
            current.refresh_from_db()
    return current


@transaction.atomic
def dismiss_alert(context: Context, payment: TransactionPayment) -> None:
    """Staff have put right, at the gateway, what a closed payment's alert was about."""
    access.require(access.staff_may(context, DECIDE))
    lock_accounts([payment.account_id])
    current = context.storefront.payments.get(pk=payment.pk)
    if current.is_open or current.installments.holding().exists():
        raise RefusedError("not_finished", _("This payment is not finished yet."))
    if current.needs_staff:
        current.needs_staff = False
        current.save(update_fields=("needs_staff", "updated_at"))
        context.event(EventType.ALERT_DISMISSED, payment=current).save()


def _is_certain(payment: TransactionPayment, found: Result) -> bool:
    return status_after(payment, found) not in OPEN_STATUSES


def refundable(paid: TransactionPayment, amount: Money | None = None) -> Money:
    """What `refund` would give back, or why it would refuse."""
    if paid.kind != PaymentKind.CHARGE or not paid.is_settled:
        raise RefusedError("not_refundable", _("Only a charge that was paid can be refunded."))
    left = paid.amount - paid.refunded
    if not left:
        raise RefusedError("already_refunded", _("This payment has been refunded in full."))
    if amount is None:
        return left
    if amount.currency != left.currency or not amount.amount.is_finite() or amount.amount <= 0:
        message = _("Give an amount of more than zero in %(currency)s.")
        raise RefusedError("invalid_amount", message % {"currency": paid.currency})
    if amount > left:
        raise RefusedError("refund_too_large", _("At most %(left)s is left.") % {"left": left})
    if amount != rounded(amount):
        message = _("That amount has more decimal places than %(currency)s does.")
        raise RefusedError("invalid_amount", message % {"currency": paid.currency})
    return amount


def _in_doubt(context: Context, payment: TransactionPayment) -> tuple[Worker, TransactionPayment]:
    access.require(access.staff_may(context, DECIDE))
    payments = context.storefront.payments
    current = payments.get(pk=payment.pk)
    abandoned = Q(status=PaymentStatus.OPEN) & lease_has_run_out(context.storefront, context.now)
    doubtful = Q(status__in=(PaymentStatus.UNKNOWN, PaymentStatus.PENDING)) | abandoned
    doubtful |= Q(needs_staff=True) & ~Q(status=PaymentStatus.OPEN)
    same_lease = payments.filter(pk=current.pk, lease_number=current.lease_number)
    if current.is_open and not same_lease.filter(doubtful).exists():
        raise RefusedError("not_in_doubt", _("This payment is not in doubt: a run is on it."))
    return Worker(context), current


def _decide(worker: Worker, payment: TransactionPayment, found: Result, staff_say: Result) -> None:
    certain = _is_certain(payment, found)
    was_pending = payment.status == PaymentStatus.PENDING and not payment.needs_staff
    if not certain and (was_pending or found.outcome in (Outcome.PENDING, Outcome.ACTION_REQUIRED)):
        raise RefusedError("payment_pending", _("The gateway is still working on it."))
    settle_results(worker, [payment], {payment.pk: found if certain else staff_say})
    payment.refresh_from_db()
    if payment.is_open:
        raise RefusedError("not_in_doubt", _("This payment is not in doubt: a run is on it."))
