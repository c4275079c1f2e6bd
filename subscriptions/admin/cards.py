"""What the page of a record or of a report is made of."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.template.loader import render_to_string
from django.utils.formats import date_format

from orders.models import Storefront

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
