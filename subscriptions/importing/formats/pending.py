"""The columns of Perennial's format for changes that have been agreed, and still wait."""

import json
from typing import Any

from django.core.exceptions import ValidationError

from orders.models import Product
from subscriptions.importing import cells
from subscriptions.importing.problems import CellError
from subscriptions.importing.records import MAX_SKU_LENGTH
from subscriptions.importing.rows import Row
from subscriptions.models import Subscription
from subscriptions.models.subscriptions import MAX_QUANTITY

COLUMNS = (
    *("pending_quantity", "pending_sku", "pending_price", "pending_conditions"),
    *("new_price", "new_price_on"),
)

_quantity = cells.whole(1, MAX_QUANTITY)


def read_pending(row: Row, subscription: Subscription) -> Product | None:
    """Set the pending changes. Returns the product that a swap waits for, unsaved."""
    if "new_price" in row or "new_price_on" in row:
        row.require("new_price", "new_price_on")
    if "pending_sku" in row or "pending_price" in row or "pending_conditions" in row:
        row.require("pending_sku", "pending_price")
    subscription.pending_quantity = row.read("pending_quantity", _quantity)
    subscription.pending_price = row.read("pending_price", cells.price)
    subscription.pending_conditions = row.read("pending_conditions", _conditions)
    subscription.new_price = row.read("new_price", cells.price)
    subscription.new_price_on = row.read("new_price_on", cells.day)
    sku = row.text("pending_sku", MAX_SKU_LENGTH)
    return Product(sku=sku, name=sku) if sku else None


def _conditions(text: str) -> dict[str, Any]:
    """JSON, with the fields that a subscription freezes from its term."""
    others = [f.name for f in Subscription._meta.fields if f.name not in Subscription.FROZEN]
    try:
        given = json.loads(text)
        terms = Subscription(**{name: given[name] for name in Subscription.FROZEN})
        terms.clean_fields(exclude=others)
    except (ValueError, TypeError, KeyError, RecursionError, ValidationError):
        raise CellError("This is not as an export wrote it. Leave the cell as it was.") from None
    if problem := terms.shape_problem():
        raise CellError(problem)
    return terms.conditions()
