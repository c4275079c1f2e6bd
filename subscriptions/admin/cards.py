"""What the page of a record or of a report is made of."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.formats import date_format

from orders.models import Storefront
from subscriptions.admin.links import link, may_view
from subscriptions.models import Event

_MOST_EVENTS = 50
_COLOURS = {
    "success": (
        *("active", "succeeded", "paid", "on_account", "delivered", "finished"),
        *("usable", "enabled"),
    ),
    "info": ("paused", "submitted", "shipped", "running", "open"),
    "warning": ("past_due", "unknown", "pending", "unavailable", "awaiting_shopper", "expired"),
    "danger": ("error", "declined", "action_required", "failed", "needs_staff"),
}


@dataclass(frozen=True, slots=True)
class Card:
    """A table; without `columns`, pairs of a label and a value. What is empty is not shown."""

    title: str
    rows: Sequence[Sequence[object]]
    columns: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Button:
    title: str
    icon: str
    path: str


def facts(title: str, *pairs: tuple[str, object]) -> Card:
    return Card(title, [(label, value) for label, value in pairs if value not in (None, "")])


def badge(status: str, text: object) -> str:
    colour = next((colour for colour, statuses in _COLOURS.items() if status in statuses), "")
    return render_to_string("unfold/helpers/label.html", {"text": text, "variant": colour})


def local(moment: datetime | None, storefront: Storefront) -> str:
    return date_format(moment.astimezone(storefront.zone), "DATETIME_FORMAT") if moment else ""


def history(request: HttpRequest, events: QuerySet[Event], storefront: Storefront) -> Card:
    latest: Iterable[Event] = events.select_related("actor").order_by("-pk")[:_MOST_EVENTS]
    rows = [
        (
            local(event.occurred_at, storefront),
            link(request, event),
            event.actor or "Perennial",
            event.data.get("reason") or in_words(event.data.get("new", "")),
        )
        for event in (latest if may_view(request, Event) else ())
    ]
    return Card("History", rows, ("When", "What", "Who", "Details"))


def in_words(value: object) -> str:
    """A piece of an event's JSON."""
    match value:
        case dict():
            return "; ".join(f"{k.replace('_', ' ')}: {in_words(v)}" for k, v in value.items())
        case list():
            return ", ".join(map(in_words, value))
        case bool():
            return "yes" if value else "no"
        case _:
            return "none" if value is None else str(value)
