"""Changing addresses and auto-renewal. Neither moves a date."""

from operator import attrgetter

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from orders.models import ContactAddress
from subscriptions.context import Context
from subscriptions.drafts import destination
from subscriptions.errors import FailureCode, RefusedError
from subscriptions.models import EventType, Subscription
from subscriptions.services.changes.change import changing
from subscriptions.services.changes.possible import may_renew

_PLACE = attrgetter("address1", "address2", "address3", "city", "state", "postal_code", "country")


def change_addresses(
    context: Context,
    subscription: Subscription,
    *,
    ship_to: ContactAddress | None = None,
    bill_to: ContactAddress | None = None,
) -> Subscription:
    """The subscription gets its own copy of each address that is given.

    Amounts that were agreed in an import end if the goods now go to another place.
    """
    with changing(context, subscription) as change:
        live = change.subscription
        changed = {
            name: new.copy()
            for name, new, old in (
                ("ship_to", ship_to, live.ship_to),
                ("bill_to", bill_to, live.bill_to),
            )
            if new and (old is None or old.value != new.value)
        }
        if not (changed or live.is_final):
            return live
        change.require_changeable()
        if "ship_to" in changed and not changed["ship_to"].can_receive_goods:
            incomplete = FailureCode.ADDRESS_INCOMPLETE
            raise RefusedError(incomplete.value, incomplete.label)
        # The event names the rows, so that it holds no personal data.
        old_ids = {f"{name}_id": getattr(live, f"{name}_id") for name in changed}
        place = _place(live)
        for name, address in changed.items():
            _save(address)
            setattr(live, name, address)
        if _place(live) != place:
            live.forget_agreed_amounts()
        if live.failure_code == FailureCode.ADDRESS_INCOMPLETE:
            live.revive(context.today)
        new_ids = {f"{name}_id": address.pk for name, address in changed.items()}
        change.commit(EventType.ADDRESS_CHANGED, old=old_ids, new=new_ids)
        return live


def set_auto_renew(context: Context, subscription: Subscription, on: bool) -> Subscription:
    with changing(context, subscription) as change:
        live = change.subscription
        if live.auto_renew == on and not live.is_final:
            return live
        change.require_changeable()
        if live.term_end is None:
            raise RefusedError("open_ended", _("This subscription runs until it is cancelled."))
        if on and not may_renew(live):
            message = _("This pays for goods that have already been delivered.")
            raise RefusedError("no_deliveries", message)
        live.auto_renew, live.renewal_turned_off = on, not on
        if not on and live.pending_conditions:
            live.forget_swap()  # It would start a new term.
        change.commit(
            EventType.AUTO_RENEW_CHANGED, old={"auto_renew": not on}, new={"auto_renew": on}
        )
        return live


def _place(subscription: Subscription) -> tuple[str, ...] | None:
    address = destination(subscription)
    return _PLACE(address) if address else None


def _save(address: ContactAddress) -> None:
    try:
        address.clean_fields()
    except ValidationError as error:
        raise RefusedError("invalid_address", " ".join(error.messages)) from error
    address.save()
