"""Who did what, with the old and the new values."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from orders.models import ContactAddress, Storefront
from orders.money import Money
from payments.models import StoredPayment
from subscriptions.admin.cards import local
from subscriptions.models import Event, Status
from subscriptions.wording import day, money

_PER_PAGE = 40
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
_UNSHOWN = {"old", "new", "successor", "phases"}

#: A label, and a value or its change.
Detail = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Entry:
    event: Event
    when: str
    who: str
    details: list[Detail]


@dataclass(frozen=True, slots=True)
class Timeline:
    """One page of it, newest first."""

    entries: list[Entry]
    has_newer: bool
    #: Where the next page starts, if there is one.
    older: int | None


def timeline(request: HttpRequest, events: QuerySet[Event], storefront: Storefront) -> Timeline:
    """Without as many of the newest as `?older=` says."""
    asked = request.GET.get("older", "")
    start = int(asked) if asked.isdecimal() and len(asked) < 9 else 0
    stop = start + _PER_PAGE
    found = list(
        events.select_related("actor", "order", "payment").order_by("-pk")[start : stop + 1]
    )
    values = _Values(found)
    entries = [
        Entry(
            event,
            local(event.occurred_at, storefront),
            actor_of(event),
            list(values.details(event)),
        )
        for event in found[:_PER_PAGE]
    ]
    return Timeline(entries, bool(start), stop if found[_PER_PAGE:] else None)


def actor_of(event: Event) -> str:
    if (user := event.actor) is None:
        return "Perennial"
    return f"{user.get_full_name() or user.username} ({'staff' if user.is_staff else 'customer'})"


def details_of(event: Event) -> list[Detail]:
    return list(_Values([event]).details(event))


class _Values:
    def __init__(self, events: Sequence[Event]) -> None:
        sides = [event.data.get(side, {}) for event in events for side in ("old", "new")]
        self.rows = {
            key: model.objects.in_bulk({side[key] for side in sides if side.get(key)})
            for key, model in _ROWS.items()
        }

    def details(self, event: Event) -> Iterator[Detail]:
        old, new = event.data.get("old", {}), event.data.get("new", {})
        for key in old | new:
            if old.get(key) != new.get(key):
                values = (self._text(key, side[key]) for side in (old, new) if key in side)
                was = "" if key in new else "was "
                yield _label(key), was + " → ".join(values)
        for key, value in event.data.items():
            if value and key not in _UNSHOWN and not (key == "code" and "reason" in event.data):
                yield _label(key), self._text(key, value)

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
