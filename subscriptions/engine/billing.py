"""Turning a bill into amounts that add up: the whole, and each line's share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

from orders.fields import AMOUNT_LIMIT
from orders.models.amounts import Amounts
from orders.money import Money, add_up, rounded, share, zero
from subscriptions.drafts import Bill
from subscriptions.errors import CycleError

if TYPE_CHECKING:
    from subscriptions.services import SubscriptionHooks


@dataclass(frozen=True)
class Breakdown:
    subtotal: Money
    shipping: Money
    tax: Money
    adjustment: Money

    @classmethod
    def sum_of(cls, parts: Sequence["Breakdown | Amounts"], currency: str) -> Self:
        if len(parts) == 1:
            return cls(parts[0].subtotal, parts[0].shipping, parts[0].tax, parts[0].adjustment)
        return cls(
            add_up((part.subtotal for part in parts), currency),
            add_up((part.shipping for part in parts), currency),
            add_up((part.tax for part in parts), currency),
            add_up((part.adjustment for part in parts), currency),
        )

    @classmethod
    def included_in_plan(cls, subtotal: Money) -> Self:
        return cls(subtotal, zero(subtotal.currency), zero(subtotal.currency), -subtotal)

    @cached_property
    def total(self) -> Money:
        parts = (self.subtotal, self.shipping, self.tax, self.adjustment)
        return add_up(parts, self.subtotal.currency.code)

    def copy_to(self, row: Amounts) -> None:
        row.currency = self.subtotal.currency.code
        row.subtotal, row.shipping, row.tax = self.subtotal, self.shipping, self.tax
        row.adjustment, row.total = self.adjustment, self.total


def price_bill(hooks: "SubscriptionHooks", bill: Bill) -> list[Breakdown]:
    """Each line with its share of what `calculate_totals` adds."""
    if not bill.lines:
        return []
    totals = hooks.calculate_totals(bill)
    extras = [rounded(extra) for extra in (totals.shipping, totals.tax, totals.adjustment)]
    subtotals = [line.subtotal for line in bill.lines]
    if add_up([*subtotals, *extras], bill.currency).amount < 0:
        raise CycleError("The total would be less than zero.")
    if sum(abs(part.amount) for part in (*subtotals, *extras)) >= AMOUNT_LIMIT:
        raise CycleError("The total is more than one order can hold.")
    weights = [subtotal.amount for subtotal in subtotals]
    shares = [share(extra, weights) for extra in extras]
    return [Breakdown(*parts) for parts in zip(subtotals, *shares, strict=True)]
