"""Changing how a subscription is paid, and reviving one that is failing."""

from dataclasses import replace

from django.db.models import Q
from django.utils.translation import gettext as _

from payments.models import StoredPayment, TransactionPayment
from subscriptions.context import Context
from subscriptions.engine.run import serve_due
from subscriptions.engine.worker import Worker
from subscriptions.errors import RefusedError
from subscriptions.models import EventType, Status, Subscription
from subscriptions.services import access
from subscriptions.services.changes.change import Change, changing
from subscriptions.services.checkout import usable_method

# Card networks allow 20 tries in 30 days.
_MOST_TRIES = 15


def change_payment_method(
    context: Context, subscription: Subscription, stored_payment: StoredPayment | None
) -> Subscription:
    """None is on account. It moves no date; a failing subscription is due again at once."""
    with changing(context, subscription) as change:
        live, old = change.subscription, change.subscription.stored_payment_id
        if old == (stored_payment.pk if stored_payment else None):
            return live
        change.require_changeable()
        method = stored_payment and usable_method(change.worker, live.account, stored_payment)
        change.require_usable(method)
        live.stored_payment = method
        live.revive(context.today)
        live.declines, live.first_declined_on = 0, None  # A new method gets every retry.
        change.commit(
            EventType.PAYMENT_METHOD_CHANGED,
            old={"stored_payment": old},
            new={"stored_payment": live.stored_payment_id},
        )
        return live


def retry(context: Context, subscription: Subscription) -> Subscription:
    """For staff: try a failing subscription again now, even on a method that was refused for good.

    Those that were declined in the same charge are tried with it.
    """
    access.require(access.staff_may(context, "subscriptions.change_subscription"))
    return _try_now(Worker(context), subscription, by_staff=True)


def retry_in_next_run(context: Context, subscription: Subscription) -> Subscription:
    """As `retry`, but it only makes it due, so that many can be retried without waiting."""
    access.require(access.staff_may(context, "subscriptions.change_subscription"))
    with changing(context, subscription) as change:
        live = change.subscription
        change.require_changeable()
        already_due = live.retry_date is not None and live.retry_date <= context.today
        if live.is_failing and not (live.status == Status.PAST_DUE and already_due):
            _revive(change, by_staff=True)
        return live


def pay_now(context: Context, subscription: Subscription, *, return_url: str = "") -> Subscription:
    """For a shopper: pay what is overdue now, along with what was declined in the same charge.

    With a `return_url`, and a processor that can, the shopper pays in person: send them to the
    `action_url` of `open_payment()`.
    """
    return _try_now(Worker(context, return_url=return_url), subscription, by_staff=False)


def open_payment(subscription: Subscription) -> TransactionPayment | None:
    return TransactionPayment.objects.open().filter(installments__subscription=subscription).first()


def _try_now(worker: Worker, subscription: Subscription, *, by_staff: bool) -> Subscription:
    context = worker.context
    with changing(context, subscription) as change:
        live = change.subscription
        change.require_changeable()
        members = _revive(change, by_staff=by_staff) if live.is_failing else [live]
    if not context.previewing:
        # With its bundle, so that what is due together is still one order and one charge.
        scope = Q(reference__in=[member.reference for member in members])
        if live.bundle:
            scope |= Q(account=live.account_id, bundle=live.bundle)
        serve_due(worker, scope=scope)
    return access.live_generation(context, live).get()


def _revive(change: Change, *, by_staff: bool) -> list[Subscription]:
    live = change.subscription
    if not by_staff:
        _require_payable(change)
    elif live.stored_payment and live.stored_payment.hard_declined:
        live.stored_payment.hard_declined = False
        live.stored_payment.save(update_fields=("hard_declined",))
    members = [live, *_declined_with(live)]
    for member in members:
        member.revive(change.context.today)
        replace(change, subscription=member).commit(EventType.RETRIED)
    return members


def _require_payable(change: Change) -> None:
    live = change.subscription
    if live.declines >= _MOST_TRIES:
        message = _("This payment method has been tried too often. Please choose another.")
        raise RefusedError("too_many_tries", message)
    if live.declines:
        change.require_usable(live.stored_payment)


def _declined_with(live: Subscription) -> list[Subscription]:
    last = live.installments.filter(payment__isnull=False).order_by("pk").last()
    if not (live.declines and last):
        return []
    others = Subscription.objects.filter(
        installments__payment=last.payment_id,
        stored_payment=live.stored_payment_id,
        status__in=(Status.PAST_DUE, Status.ERROR),
    )
    return list(others.exclude(pk=live.pk).unheld())
