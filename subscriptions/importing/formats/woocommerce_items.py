"""A WooCommerce row's items, and each one's share of the row's total."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from orders.fields import DECIMAL_PLACES
from orders.money import Money, share, smallest_unit
from subscriptions.importing import cells
from subscriptions.importing.lists import MAX_ENTRIES
from subscriptions.importing.problems import CellError
from subscriptions.importing.records import MAX_NAME_LENGTH, MAX_SKU_LENGTH
from subscriptions.importing.rows import Row
from subscriptions.models.subscriptions import MAX_QUANTITY

_ZERO = Decimal(0)
_PRICE_UNIT = Decimal(1).scaleb(-DECIMAL_PLACES)


@dataclass(frozen=True, slots=True)
class Item:
    sku: str
    name: str
    quantity: int
    total: Decimal | None
    tax: Decimal


@dataclass(frozen=True, slots=True)
class Share:
    unit_price: Decimal
    shipping: Decimal
    tax: Decimal
    adjustment: Decimal


def fields(text: str) -> dict[str, str]:
    """`name:Beans|quantity:2`."""
    pairs = (field.partition(":") for field in text.split("|"))
    return {name.strip(): value.strip() for name, _, value in pairs}


def items(text: str) -> list[Item]:
    entries = [entry.strip() for entry in text.split(";") if entry.strip()]
    if not 1 <= len(entries) <= MAX_ENTRIES:
        raise CellError(f"This must list from 1 to {MAX_ENTRIES} items.")
    return [_item(entry) for entry in entries]


def shares(row: Row, items: list[Item], currency: str) -> list[Share]:
    """Amounts that add up to `order_total` exactly. This checks the row."""
    unit = smallest_unit(currency)
    shipping = row.read("order_shipping", cells.amount, _ZERO).quantize(unit, ROUND_HALF_UP)
    shipping_tax = row.read("order_shipping_tax", cells.amount, _ZERO)
    item_tax = row.read("order_tax", cells.amount, sum((item.tax for item in items), _ZERO))
    total = row.read("order_total", cells.amount)
    row.check()
    if total is None and (
        "fee_items" in row or ("shipping_method" in row and "order_shipping" not in row)
    ):
        row.refuse("order_total", "This is required, as the row has fees or a shipping method.")
    if total and total % unit:
        row.refuse("order_total", f"{total} has more decimal places than {currency} has.")

    tax = (item_tax + shipping_tax).quantize(unit, ROUND_HALF_UP)
    weights = [items[0].tax + shipping_tax, *(item.tax for item in items[1:])]
    taxes = [part.amount for part in share(Money(tax, currency), weights)]
    shippings = [shipping] + [_ZERO] * (len(items) - 1)
    prices = _unit_prices(row, items, None if total is None else total - shipping - tax)
    charges = [
        (price * item.quantity).quantize(unit, ROUND_HALF_UP) + own_shipping + own_tax
        for price, item, own_shipping, own_tax in zip(prices, items, shippings, taxes, strict=True)
    ]
    remainder = _ZERO if total is None else total - sum(charges)
    if remainder:
        row.warn(
            "order_total",
            "This is not the sum of items, shipping and tax. "
            f"The difference of {remainder.quantize(unit)} {currency} is kept as an adjustment.",
        )
    adjustments = []
    for charge in charges:
        # The first item takes it all, unless a discount would push that item below zero.
        adjustments.append(max(remainder, -charge))
        remainder -= adjustments[-1]
    return list(map(Share, prices, shippings, taxes, adjustments))


def _item(text: str) -> Item:
    values = {"product_id": text} if text.isdecimal() else fields(text)
    sku = values.get("product_id", "")
    if sku in ("", "0") or len(sku) > MAX_SKU_LENGTH:
        raise CellError(f"The item {cells.quoted(text)} has no usable product_id.")
    return Item(
        sku,
        values.get("name", "")[:MAX_NAME_LENGTH] or sku,
        cells.whole(1, MAX_QUANTITY)(values.get("quantity") or "1"),
        cells.amount(values["total"]) if values.get("total") else None,
        cells.amount(values.get("tax") or "0"),
    )


def _unit_prices(row: Row, items: list[Item], goods: Decimal | None) -> list[Decimal]:
    """A lone item with no total of its own costs what the row's `goods` do."""
    prices = []
    for item in items:
        total = goods if item.total is None and len(items) == 1 else item.total
        if total is None or total < 0:
            row.refuse("order_items", f"The price of product {item.sku} is unknown. Add its total.")
        prices.append((total / item.quantity).quantize(_PRICE_UNIT, ROUND_HALF_UP))
    return prices
