"""What an email says, before it is laid out as text and as HTML."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.conf import settings
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from orders.models import Order, OrderItem
from orders.money import Money
from subscriptions.context import Context
from subscriptions.engine.billing import Breakdown
from subscriptions.models import Subscription
from subscriptions.wording import money


@dataclass(frozen=True, slots=True)
class Line:
    title: str
    details: Sequence[str] = ()
    amount: str = ""
    url: str = ""


@dataclass(frozen=True, slots=True)
class Action:
    label: str
    url: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Letter:
    subject: str
    paragraphs: Sequence[str]
    action: Action
    lines: Sequence[Line] = ()
    #: Labels and amounts. The last one stands out.
    totals: Sequence[tuple[str, str]] = ()
    ship_to: Sequence[str] = ()


def link(context: Context, route: str, **kwargs: object) -> str:
    path = reverse(f"shop:{route}", kwargs={"storefront": context.storefront.slug, **kwargs})
    return f"{settings.SITE_URL}{path}"


def line(
    context: Context, bought: Subscription | OrderItem, *details: str, amount: Money | None = None
) -> Line:
    """A product and its quantity, above its term's name for emails."""
    locale = get_language() or context.locale
    name = bought.product.texts(locale)["name"]
    plan = bought.term.display_names(locale)["email_display_name"] if bought.term else ""
    pk = bought.pk if isinstance(bought, Subscription) else bought.subscription_id
    return Line(
        f"{bought.quantity} × {name}",
        [detail for detail in (plan, *details) if detail],
        "" if amount is None else money(amount),
        link(context, "subscription", id=pk) if pk else "",
    )


def totals(amounts: Order | Breakdown) -> list[tuple[str, str]]:
    extras = {_("Shipping"): amounts.shipping, _("Tax"): amounts.tax}
    extras[_("Adjustment")] = amounts.adjustment
    rows = [(label, amount) for label, amount in extras.items() if amount]
    if rows:
        rows.insert(0, (_("Subtotal"), amounts.subtotal))
    return [(label, money(amount)) for label, amount in (*rows, (_("Total"), amounts.total))]


def manage(context: Context, subscriptions: Sequence[Subscription]) -> Action:
    if len(subscriptions) == 1:
        url = link(context, "subscription", id=subscriptions[0].pk)
        return Action(_("Manage your subscription"), url)
    return Action(_("Manage your subscriptions"), link(context, "subscriptions"))
