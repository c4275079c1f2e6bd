"""A gateway's webhook says only where to look, so repeats and disorder do no harm."""

from collections.abc import Mapping

from django.db import transaction
from django.db.models import QuerySet

from orders.locks import lock_accounts
from payments.models import HELD_AFTER_RESTORE, StoredPayment, TransactionPayment
from payments.processors import GatewayError, InvalidNoticeError, Outcome, SavedCard
from subscriptions.context import Context
from subscriptions.engine.outcomes import alert_staff, is_last_word
from subscriptions.engine.settle import settle_results, take_back_refund
from subscriptions.engine.worker import Worker
from subscriptions.errors import FailureCode
from subscriptions.models import EventType, Status, Subscription
from subscriptions.services.payments import MARKED_PAID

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
            card = processor.look_up_card(notice.token)
            if not _update_cards(context, methods.filter(pk__in=ours), card):
                break


def _follow_payment(worker: Worker, payment: TransactionPayment) -> None:
    if payment.code == HELD_AFTER_RESTORE:
        return  # A decline under its key does not show that the cycle is unpaid.
    if payment.is_settled and not payment.charge_id and payment.code != MARKED_PAID:
        return
    result = worker.gateway.look_up([payment])[payment.pk]
    if result.outcome is Outcome.UNKNOWN:
        raise GatewayError(f"Payment {payment.pk} could not be looked up: {result.code}.")
    if payment.is_settled and result.outcome is Outcome.DECLINED and payment.charge_id:
        take_back_refund(worker, payment, result)
    elif payment.is_settled and result.outcome in (Outcome.DECLINED, Outcome.VOIDED):
        with worker.transaction() as writes:
            lock_accounts([payment.account_id])
            payment.refresh_from_db()
            alert_staff(worker, writes, payment, "It was marked as paid, but no money moved.")
    elif is_last_word(payment, result):
        settle_results(worker, [payment], {payment.pk: result})


@transaction.atomic
def _update_cards(
    context: Context, methods: QuerySet[StoredPayment], card: SavedCard | None
) -> bool:
    """Returns whether anything changed."""
    lock_accounts(methods.values_list("account", flat=True))
    if card is None:
        return bool(methods.update(enabled=False, is_default=False))
    changed = 0
    if card.expiry_year:
        expiry = {"expiry_month": card.expiry_month, "expiry_year": card.expiry_year}
        # A card that was reissued deserves another try.
        reissued = methods.exclude(expiry_year=None).exclude(**expiry)
        _revive_subscriptions(context, reissued)
        reissued.update(hard_declined=False)
        changed += methods.exclude(**expiry).update(**expiry)
    if name := card.display_name:
        changed += methods.exclude(display_name=name).update(display_name=name)
    return bool(changed)


def _revive_subscriptions(context: Context, methods: QuerySet[StoredPayment]) -> None:
    causes = (FailureCode.PAYMENT_EXPIRED, FailureCode.HARD_DECLINED, FailureCode.DECLINED)
    stopped = Subscription.objects.filter(
        stored_payment__in=methods, status=Status.ERROR, failure_code__in=causes
    )
    for subscription in stopped:
        subscription.revive(context.today)
        subscription.save()
        context.event(EventType.RETRIED, subscription=subscription).save()
