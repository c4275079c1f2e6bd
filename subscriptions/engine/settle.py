"""Step three: in one transaction, record the results and write what follows from them.

It works from what the claim committed, so a run, the reconciler, a checkout and a webhook all
settle here, and whoever comes second finds the attempt closed.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from uuid import UUID

from orders.locks import lock_accounts
from payments.models import PaymentStatus, TransactionPayment
from payments.processors import Outcome, Result
from subscriptions import balance
from subscriptions.drafts import Cycle, OrderDraft
from subscriptions.engine.activation import close_checkout
from subscriptions.engine.billing import Breakdown
from subscriptions.engine.failing import after_decline
from subscriptions.engine.isolation import isolating
from subscriptions.engine.outcomes import alert_staff, is_decisive, record_result, status_after
from subscriptions.engine.serving import advance, write_order
from subscriptions.engine.worker import OUTAGES, Worker
from subscriptions.engine.writes import Writes
from subscriptions.errors import describe
from subscriptions.models import EventType, Installment, InstallmentStatus, Status, Subscription

# Django parses each time stamp in Python.
_UNREAD_TIMES = ("leased_at", "lease_expires_at", "updated_at")


@dataclass(frozen=True, slots=True)
class Answer:
    #: As its sender knew it, lease number included.
    payment: TransactionPayment
    result: Result
    #: The claim's order drafts by subscription. Without them, the hooks draft again.
    drafts: Mapping[UUID, OrderDraft] | None = None


def settle(worker: Worker, answers: Sequence[Answer]) -> None:
    def attempt(some: Sequence[Answer]) -> None:
        # A try that failed has given the drafts' rows ids, so later ones draft again.
        _settle(worker, some if some is answers else [replace(a, drafts=None) for a in some])

    isolating(answers, attempt, partial(_settle_money_alone, worker))


def settle_results(
    worker: Worker, payments: Sequence[TransactionPayment], results: Mapping[int, Result]
) -> None:
    settle(worker, [Answer(p, results[p.pk]) for p in payments if p.pk in results])


def write_paid_order(
    worker: Worker,
    writes: Writes,
    payment: TransactionPayment,
    installments: Sequence[Installment],
    drafts: Mapping[UUID, OrderDraft] | None = None,
) -> None:
    """The order for settled installments, at the amounts that were charged."""
    cycles = [Cycle.paid_by(installment) for installment in installments]
    ordered = [drafts[c.subscription.pk] if drafts else _redraft(worker, c) for c in cycles]
    amounts = Breakdown.sum_of(installments, payment.currency)
    payment.order = write_order(worker, writes, cycles, ordered, amounts)
    payment.needs_staff = False
    writes.update(payment, "order", "needs_staff")
    for installment in installments:
        installment.holds = False
        writes.update(installment, "holds")


def _redraft(worker: Worker, charged: Cycle) -> OrderDraft:
    """From the quantity that the claim's draft started with, since a hook may multiply it."""
    return worker.hooks.draft_order(replace(charged, quantity=charged.subscription.quantity))


def installments_by_payment(
    payment_ids: Sequence[int], *, for_drafting: bool
) -> dict[int | None, list[Installment]]:
    installments = list(Installment.objects.filter(payment__among=payment_ids).order_by("pk"))
    subscriptions = Subscription.objects.filter(pk__among=[i.subscription_id for i in installments])
    loaded = (
        subscriptions.for_serving()
        if for_drafting
        else subscriptions.with_phases().defer("created_at", "updated_at")
    )
    by_id = {subscription.pk: subscription for subscription in loaded}
    found = defaultdict(list)
    for installment in installments:
        installment.subscription = by_id[installment.subscription_id]
        found[installment.payment_id].append(installment)
    return found


def _settle_money_alone(worker: Worker, answer: Answer, error: Exception) -> None:
    """The payment stands without its order, which a later run writes."""
    try:
        _settle(worker, [replace(answer, drafts=None)], order_problem=describe(error))
    except OUTAGES:
        raise
    except Exception as worse:  # noqa: BLE001 - The attempt stays open, and is looked up later.
        worker.report(f"Payment {answer.payment.pk} could not be settled.", worse)
        with worker.transaction() as writes:
            lock_accounts([answer.payment.account_id])
            payment = TransactionPayment.objects.get(pk=answer.payment.pk)
            alert_staff(worker, writes, payment, f"It could not be settled. {describe(worse)}")


def _settle(worker: Worker, answers: Sequence[Answer], order_problem: str = "") -> None:
    if not answers:
        return
    ids = [answer.payment.pk for answer in answers]
    with worker.transaction() as writes:
        lock_accounts({answer.payment.account_id for answer in answers})
        stored = TransactionPayment.objects.filter(pk__among=ids).defer(*_UNREAD_TIMES)
        payments = {payment.pk: payment for payment in stored}
        redrafting = any(answer.drafts is None for answer in answers)
        shares = installments_by_payment(ids, for_drafting=redrafting)
        for answer in answers:
            payment = payments[answer.payment.pk]
            if _takes_effect(worker, writes, payment, answer, shares[payment.pk]):
                _apply(worker, writes, payment, answer, shares[payment.pk], order_problem)


def _takes_effect(
    worker: Worker,
    writes: Writes,
    payment: TransactionPayment,
    answer: Answer,
    installments: Sequence[Installment],
) -> bool:
    if payment.is_open:
        # Anything less than the last word is stale once someone else holds the lease.
        decisive = is_decisive(status_after(payment, answer.result))
        return decisive or payment.lease_number == answer.payment.lease_number
    if answer.result.outcome is not Outcome.SUCCEEDED or payment.is_settled:
        return False
    if payment.order_id is None and installments and all(map(_is_still_unpaid, installments)):
        return True  # It was given up too soon, but nothing has been charged in its place.
    alert_staff(worker, writes, payment, "The gateway moved money that is recorded as not moved.")
    return False


def _is_still_unpaid(installment: Installment) -> bool:
    subscription = installment.subscription
    return (
        subscription.status != Status.RENEWED
        and installment.number == subscription.installments_settled + 1
        and installment.cycle in (None, subscription.orders_delivered + 1)
        and not subscription.installments.holding().exists()
    )


def _apply(
    worker: Worker,
    writes: Writes,
    payment: TransactionPayment,
    answer: Answer,
    installments: Sequence[Installment],
    order_problem: str,
) -> None:
    is_checkout = payment.order_id is not None and payment.charge_id is None
    status = status_after(payment, answer.result)
    if status == PaymentStatus.UNAVAILABLE and (is_checkout or payment.return_url):
        status = PaymentStatus.VOIDED  # The shopper is told to try again, not charged later.
    record_result(worker, writes, payment, answer.result, status)
    if payment.is_open:
        return
    _close_installments(worker, writes, payment, installments)
    if answer.result.hard and payment.stored_payment and not payment.charge_id:
        payment.stored_payment.hard_declined = True
        writes.update(payment.stored_payment, "hard_declined")
    if payment.charge_id:
        _close_refund(payment)
    elif is_checkout and payment.order:
        paid = payment.is_settled
        bought = close_checkout(worker, writes, payment.order, installments, paid=paid)
        _alert_if_too_late(worker, writes, payment, bought if paid else ())
    elif payment.is_settled:
        _serve(worker, writes, payment, answer, installments, order_problem)
        _alert_if_too_late(worker, writes, payment, (i.subscription for i in installments))
    elif status != PaymentStatus.VOIDED:
        for installment in installments:
            after_decline(worker, writes, installment, answer.result)


def _close_installments(
    worker: Worker, writes: Writes, payment: TransactionPayment, installments: Sequence[Installment]
) -> None:
    statuses: dict[str, str] = {
        PaymentStatus.SUCCEEDED: InstallmentStatus.PAID,
        PaymentStatus.ON_ACCOUNT: InstallmentStatus.ON_ACCOUNT,
    }
    for installment in installments:
        installment.status = statuses.get(payment.status, InstallmentStatus.FAILED)
        installment.settled_on = worker.today if payment.is_settled else None
        installment.holds = payment.is_settled and installment.cycle is not None
        writes.update(installment, "status", "settled_on", "holds")


def take_back_refund(worker: Worker, refund: TransactionPayment, result: Result) -> None:
    """A refund that was reported as made has bounced, so it can be made again."""
    with worker.transaction() as writes:
        lock_accounts([refund.account_id])
        refund.refresh_from_db()
        if refund.is_settled:
            record_result(worker, writes, refund, result, PaymentStatus.DECLINED)
            _close_refund(refund)
            alert_staff(worker, writes, refund, "The refund failed after it was reported as made.")


def _close_refund(refund: TransactionPayment) -> None:
    if not refund.is_settled:
        charge = TransactionPayment.objects.get(refunds=refund)
        charge.refunded -= refund.amount
        charge.save(update_fields=("refunded", "updated_at"))


def _serve(
    worker: Worker,
    writes: Writes,
    payment: TransactionPayment,
    answer: Answer,
    installments: Sequence[Installment],
    order_problem: str,
) -> None:
    ships = any(installment.cycle for installment in installments)
    if ships and order_problem:
        data = {"reason": order_problem}
        writes.insert(worker.context.event(EventType.ORDER_UNWRITTEN, payment=payment, data=data))
        alert_staff(worker, writes, payment, f"Its order could not be written. {order_problem}")
    elif ships:
        write_paid_order(worker, writes, payment, installments, answer.drafts)
    for installment in installments:
        advance(worker, writes, Cycle.paid_by(installment), payment.date)


def _alert_if_too_late(
    worker: Worker, writes: Writes, payment: TransactionPayment, paid_for: Iterable[Subscription]
) -> None:
    if any(s.is_final and balance.deliveries_prepaid(s.plan()) for s in paid_for):
        reason = "It pays for deliveries of a subscription that has ended. Refund it, or send them."
        alert_staff(worker, writes, payment, reason)
