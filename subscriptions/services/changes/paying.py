"""Changing how a subscription is paid."""

from payments.models import StoredPayment
from subscriptions.context import Context
from subscriptions.engine.checks import check_can_pay
from subscriptions.errors import CycleError, RefusedError
from subscriptions.models import EventType, Subscription
from subscriptions.services.changes.change import changing
from subscriptions.services.checkout import usable_method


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
        try:
            check_can_pay(live.account, method, change.worker.gateway, context.today)
        except CycleError as error:
            raise RefusedError(error.code.value, error.code.label) from error
        live.stored_payment = method
        live.revive(context.today)
        live.declines, live.first_declined_on = 0, None  # A new method gets every retry.
        change.commit(
            EventType.PAYMENT_METHOD_CHANGED,
            old={"stored_payment": old},
            new={"stored_payment": live.stored_payment_id},
        )
        return live
