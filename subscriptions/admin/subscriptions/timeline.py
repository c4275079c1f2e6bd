"""Who did what to a subscription, with the old and the new values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from orders.models import ContactAddress
from orders.money import Money
from payments.models import StoredPayment
from subscriptions.models import Event, Status, Subscription
from subscriptions.wording import day, money

#: Events name these rows by id, so that they hold no personal data.
_ROWS: dict[str, Any] = {
    "ship_to_id": ContactAddress,
    "bill_to_id": ContactAddress,
    "stored_payment": StoredPayment,
}
_DATES = {"date", "on", "cancel_on", "paused_until", "retry_date", "order_next_date"}
_LABELS = {
    "auto_renew": "Renews",
    "bill_to_id": "Billing address",
    "cancel_on": "Ends on",
    "number": "Installment",
    "on": "From",
    "order_next_date": "Next delivery",
    "recurring_price": "Price",
    "retry_date": "Next try",
    "ship_to_id": "Shipping address",
    "sku": "SKU",
    "stored_payment": "Payment method",
    "term": "Plan",
}
_UNSHOWN = {"old", "new", "successor"}


@dataclass(frozen=True, slots=True)
class Entry:
    event: Event
    #: On the storefront's clock.
    at: datetime
    details: list[str]


def timeline(subscription: Subscription, start: int, stop: int) -> list[Entry]:
    """Newest first, across generations."""
    about = Event.objects.about(subscription).select_related("actor", "order", "payment")
    events = list(about.order_by("-pk")[start:stop])
    values, zone = _Values(events), subscription.storefront.zone
    return [
        Entry(e, e.occurred_at.astimezone(zone).replace(tzinfo=None), list(values.details(e)))
        for e in events
    ]


class _Values:
    def __init__(self, events: Sequence[Event]) -> None:
        sides = [event.data.get(side, {}) for event in events for side in ("old", "new")]
        self.rows = {
            key: model.objects.in_bulk({side[key] for side in sides if side.get(key)})
            for key, model in _ROWS.items()
        }

    def details(self, event: Event) -> Iterator[str]:
        old, new = event.data.get("old", {}), event.data.get("new", {})
        for key in old | new:
            if old.get(key) != new.get(key):
                values = (self._text(key, side[key]) for side in (old, new) if key in side)
                was = "" if key in new else "was "
                yield f"{_label(key)}: {was}{' → '.join(values)}"
        for key, value in event.data.items():
            if value and key not in _UNSHOWN and not (key == "code" and "reason" in event.data):
                yield f"{_label(key)}: {self._text(key, value)}"

    def _text(self, key: str, value: Any) -> str:
        if value is None or value == "":
            return "on account" if key == "stored_payment" else "none"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if key in _ROWS:
            return str(self.rows[key].get(value, "deleted"))
        if key in _DATES:
            return day(date.fromisoformat(value))
        if key == "recurring_price":
            return money(Money(**value))
        if key == "status":
            return str(dict(Status.choices).get(value, value.replace("_", " ").capitalize()))
        return str(value)


def _label(key: str) -> str:
    return _LABELS.get(key) or key.replace("_", " ").capitalize()
