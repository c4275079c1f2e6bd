"""Sending what the presentation hooks return."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from orders.money import Money, money_json
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.engine.billing import Breakdown
from subscriptions.models import Subscription
from subscriptions.services.hooks.account import listed


def as_json(value: object) -> Any:
    """With every amount in the API's form, however deep, and under whatever key a shop put it."""
    match value:
        case Money():
            return money_json(value)
        case Decimal():
            return f"{value:f}"
        case Mapping():
            return {key: as_json(inner) for key, inner in value.items()}
        case list() | tuple():
            return [as_json(inner) for inner in value]
    return value


def subscription_item(context: Context, subscription: Subscription) -> Map:
    """Load it with `for_showing()`."""
    return listed(context.hooks, context, subscription) | {"updated_at": subscription.updated_at}


def amounts_map(amounts: Breakdown) -> Map:
    names = ("subtotal", "shipping", "tax", "adjustment", "total")
    return {name: getattr(amounts, name) for name in names}
