"""A gateway's webhook says only where to look, so repeats and disorder do no harm."""

from collections.abc import Mapping

from django.db import transaction
from django.db.models import QuerySet

from orders.locks import lock_accounts
from payments.models import PaymentStatus, StoredPayment, TransactionPayment
from payments.processors import GatewayError, InvalidNoticeError, Outcome, Result, SavedCard
from subscriptions.context import Context
from subscriptions.engine.outcomes import alert_staff, is_decisive, status_after
from subscriptions.engine.settle import settle_results
from subscriptions.engine.worker import Worker

_MOST_LOOKS = 3


def receive_notice(
    context: Context, processor_name: str, body: bytes, headers: Mapping[str, str]
) -> None:
    """Raises `InvalidNoticeError`, or `GatewayError` if it should be sent again later."""
    worker = Worker(context)
    processor = worker.gateway.processor(processor_name)
    if processor is None:
        raise InvalidNoticeError("That processor is not set up for this storefront.")
    notice = processor.read_notice(body, headers)
    payments = context.storefront.payments.filter(processor=processor_name)
    if notice.key and (payment := payments.filter(key=notice.key).first()):
        _follow_payment(worker, payment)
    if notice.token:
        methods = context.storefront.stored_payments.filter(token=notice.token, enabled=True)
        ours = [m.pk for m in methods if worker.gateway.name_for(m.payment_type) == processor_name]
        # Looking again after a change keeps a slow answer from outliving a newer one.
        for _ in range(_MOST_LOOKS if ours else 0):
            if not _update_cards(methods.filter(pk__in=ours), processor.look_up_card(notice.token)):
                break


def _follow_payment(worker: Worker, payment: TransactionPayment) -> None:
    if payment.is_settled and not payment.charge_id:
        return
    result = worker.gateway.look_up([payment])[payment.pk]
    if result.outcome is Outcome.UNKNOWN:
        raise GatewayError(f"Payment {payment.pk} could not be looked up: {result.code}.")
    if payment.is_settled and result.outcome is Outcome.DECLINED:
        with worker.transaction() as writes:
            lock_accounts([payment.account_id])
            payment.refresh_from_db()
            alert_staff(worker, writes, payment, "The refund failed after it was reported as made.")
    elif _is_last_word(payment, result):
        settle_results(worker, [payment], {payment.pk: result})


def _is_last_word(payment: TransactionPayment, result: Result) -> bool:
    if result.outcome is Outcome.VOIDED:
        # Otherwise it is the sender's own doing, and the sender knows why.
        return payment.status in (PaymentStatus.AWAITING_SHOPPER, PaymentStatus.PENDING)
    return is_decisive(status_after(payment, result))


@transaction.atomic
def _update_cards(methods: QuerySet[StoredPayment], card: SavedCard | None) -> bool:
    """Returns whether anything changed."""
    lock_accounts(methods.values_list("account", flat=True))
    if card is None:
        return bool(methods.update(enabled=False, is_default=False))
    changed = 0
    if card.expiry_year:
        expiry = {"expiry_month": card.expiry_month, "expiry_year": card.expiry_year}
        # A card that was reissued deserves another try.
        methods.exclude(expiry_year=None).exclude(**expiry).update(hard_declined=False)
        changed += methods.exclude(**expiry).update(**expiry)
    if name := card.display_name:
        changed += methods.exclude(display_name=name).update(display_name=name)
    return bool(changed)
