"""Several changes, of which all are made or none."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypedDict, Unpack

from orders.models import ContactAddress
from payments.models import StoredPayment
from subscriptions.context import Context
from subscriptions.models import Subscription
from subscriptions.services.changes.change import changing
from subscriptions.services.changes.contents import change_quantity
from subscriptions.services.changes.details import change_addresses, set_auto_renew


class Wanted(TypedDict, total=False):
    quantity: int
    auto_renew: bool
    ship_to: ContactAddress
    bill_to: ContactAddress
    #: None is on account.
    stored_payment: StoredPayment | None


@contextmanager
def all_or_none(
    context: Context, subscription: Subscription, others: Sequence[Subscription]
) -> Iterator[None]:
    """For changes that charge nothing, to a subscription and to live `others` of its account."""
    with changing(context, subscription, along_with=others) as change:
        change.require_changeable()
        yield


def update(
    context: Context,
    subscription: Subscription,
    *,
    override: bool = False,
    **wanted: Unpack[Wanted],
) -> Subscription:
    """Make each change that is named. If one is refused, none is made."""
    if wanted.keys() == {"stored_payment"} and not override:
        method = wanted["stored_payment"]
        return context.hooks.update_subscription_payment(context, subscription, method)
    with changing(context, subscription, override=override) as change:
        live = change.subscription
        if change.held:
            # Each change would ask the gateway about the open payment, now under the lock.
            change.require_changeable()
        if "auto_renew" in wanted:
            live = set_auto_renew(context, live, wanted["auto_renew"])
        if "ship_to" in wanted or "bill_to" in wanted:
            ship_to, bill_to = wanted.get("ship_to"), wanted.get("bill_to")
            live = change_addresses(context, live, ship_to=ship_to, bill_to=bill_to)
        if "quantity" in wanted:
            live = change_quantity(context, live, wanted["quantity"], override=override)
        # Last, so that nothing is refused after a shop's hook has told another system.
        if "stored_payment" in wanted:
            method = wanted["stored_payment"]
            live = context.hooks.update_subscription_payment(context, live, method)
        return live
