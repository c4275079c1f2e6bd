"""A WooCommerce row's items, and each one's share of the row's total."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from orders.money import Money, share, smallest_unit
from subscriptions.importing import cells
from subscriptions.importing.lists import MAX_ENTRIES
from subscriptions.importing.problems import CellError
from subscriptions.importing.records import MAX_NAME_LENGTH, MAX_SKU_LENGTH, unit_price_of
from subscriptions.importing.rows import Row
from subscriptions.models.subscriptions import MAX_QUANTITY

AMOUNT_COLUMNS = ("order_total", "order_shipping", "order_shipping_tax", "order_tax")
COLUMNS = (*AMOUNT_COLUMNS, "order_items", "fee_items", "tax_items", "shipping_method")

# A name is exported as it is, so a semicolon ends an entry only where another one starts.
_BETWEEN_ITEMS = re.compile(r";(?= ?(?:[a-z_]{1,20}:|[0-9]{1,20} ?(?:;|$)|;|$))", re.IGNORECASE)
_BETWEEN_LINES = re.compile(r";(?= ?(?:[a-z_]{1,20}:|;|$))", re.IGNORECASE)
_ZERO = Decimal(0)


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


@dataclass(frozen=True, slots=True)
class _Line:
    """A fee, which may be negative, or a line of shipping or tax."""

    total: Decimal | None
    tax: Decimal


def fields(text: str) -> dict[str, str]:
    """`name:Beans|quantity:2`."""
    pairs = [field.partition(":") for field in text.split("|") if ":" in field]
    values = {name.strip().lower(): value.strip() for name, _, value in pairs}
    if len(values) < len(pairs):
        raise CellError("An entry has a field twice. Put a semicolon between entries.")
    return values


def items(text: str) -> list[Item]:
    return [_item(entry) for entry in _entries(text, _BETWEEN_ITEMS)]


def shares(row: Row, items: list[Item], currency: str) -> list[Share]:
    """Amounts that add up to `order_total` exactly. This checks the row."""
    unit = smallest_unit(currency)
    total = row.read("order_total", cells.amount)
    shipping = _shipping(row).quantize(unit, ROUND_HALF_UP)
    shipping_tax = row.read("order_shipping_tax", cells.amount, _ZERO)
    fee_lines = row.read("fee_items", _lines) or []
    fees = _sum(fee.total for fee in fee_lines).quantize(unit, ROUND_HALF_UP)
    before_tax = _sum(item.total for item in items) + fees + shipping
    of_lines = _sum(item.tax for item in items) + _sum(fee.tax for fee in fee_lines)
    expected = of_lines + shipping_tax
    if total is not None and all(item.total is not None for item in items):
        expected = total - before_tax
    tax = _tax(row, of_lines, shipping_tax, expected, unit).quantize(unit, ROUND_HALF_UP)
    if tax < 0:
        row.note("order_tax", "The taxes add up to less than zero.")
    row.check()
    if total and total % unit:
        row.refuse("order_total", f"{total} has more decimal places than {currency} has.")

    weights = [items[0].tax + shipping_tax, *(item.tax for item in items[1:])]
    taxes = [part.amount for part in share(Money(tax, currency), weights)]
    shippings = [shipping] + [_ZERO] * (len(items) - 1)
    prices = _unit_prices(row, items, None if total is None else total - shipping - tax - fees)
    charges = [
        (price * item.quantity).quantize(unit, ROUND_HALF_UP) + own_shipping + own_tax
        for price, item, own_shipping, own_tax in zip(prices, items, shippings, taxes, strict=True)
    ]
    remainder = fees if total is None else total - sum(charges)
    if sum(charges) + remainder < 0:
        row.refuse("fee_items", "These bring the total below zero.")
    if remainder:
        row.warn(
            "fee_items" if total is None else "order_total",
            "The total is not the sum of items, shipping and tax. "
            f"The difference of {remainder.quantize(unit)} {currency} is kept as an adjustment.",
        )
    adjustments = []
    for charge in charges:
        # The first item takes it all, unless a discount would push that item below zero.
        adjustments.append(max(remainder, -charge))
        remainder -= adjustments[-1]
    return list(map(Share, prices, shippings, taxes, adjustments))


def _sum(amounts: Iterable[Decimal | None]) -> Decimal:
    return sum(filter(None, amounts), _ZERO)


def _entries(text: str, separator: re.Pattern[str]) -> list[str]:
    entries = [entry.strip() for entry in separator.split(text) if entry.strip()]
    if not 1 <= len(entries) <= MAX_ENTRIES:
        raise CellError(f"This must list from 1 to {MAX_ENTRIES} items.")
    return entries


def _lines(text: str) -> list[_Line]:
    return [
        _Line(
            cells.number(values["total"]) if values.get("total") else None,
            cells.number(values.get("tax") or "0"),
        )
        for values in map(fields, _entries(text, _BETWEEN_LINES))
    ]


def _shipping(row: Row) -> Decimal:
    if "order_shipping" in row:
        return row.read("order_shipping", cells.amount, _ZERO)
    lines = row.read("shipping_method", _lines) or []
    priced = all(line.total is not None for line in lines)
    if not (priced or "order_total" in row or row.cells["shipping_method"] == "free_shipping"):
        row.note("order_total", "This or order_shipping is required, as shipping has no price.")
    if (shipping := _sum(line.total for line in lines)) < 0:
        row.note("shipping_method", "Shipping cannot be negative.")
    return shipping


def _tax(
    row: Row, of_lines: Decimal, of_shipping: Decimal, expected: Decimal, unit: Decimal
) -> Decimal:
    """All of the row's tax."""
    if "order_tax" not in row:
        rates = [line.total for line in row.read("tax_items", _lines) or []]
        return _sum(rates) if rates and None not in rates else of_lines + of_shipping
    stated = row.read("order_tax", cells.amount, _ZERO)
    # Since WooCommerce 3, the exporter's order_tax includes the tax on shipping.
    miss = abs(stated - expected)
    includes_shipping = miss <= unit and miss < abs(stated + of_shipping - expected)
    return stated if includes_shipping else stated + of_shipping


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
    """If just one item has no total, it costs what the others leave of the row's `goods`."""
    rest = None
    if goods is not None and sum(item.total is None for item in items) == 1:
        rest = goods - _sum(item.total for item in items)
    prices = []
    for item in items:
        total = rest if item.total is None else item.total
        if total is None or total < 0:
            row.refuse("order_items", f"The price of product {item.sku} is unknown. Add its total.")
        prices.append(unit_price_of(total, item.quantity))
    return prices
