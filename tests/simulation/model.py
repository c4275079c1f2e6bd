"""What was agreed with each buyer, and what follows from it by docs/behaviour.md.

Like the judge, it imports nothing of Perennial's.
"""

from dataclasses import dataclass, field
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

UNIT = {"USD": Decimal("0.01"), "EUR": Decimal("0.01"), "JPY": Decimal(1), "KWD": Decimal("0.001")}
SHIPPING = {"USD": Decimal("4.95"), "EUR": Decimal(0), "JPY": Decimal(500), "KWD": Decimal("1.255")}
FREE_ABOVE = {"USD": Decimal(60), "JPY": Decimal(9000)}
TAX_PERCENT = Decimal("8.875")
ADDRESS = "12 Mill St"


def to_unit(amount, currency):
    return amount.quantize(UNIT[currency], ROUND_HALF_UP)


def total(subtotals, currency, *, ships):
    goods = sum(subtotals)
    free = not ships or (currency in FREE_ABOVE and goods > FREE_ABOVE[currency])
    shipping = 0 if free else SHIPPING[currency]
    return goods + shipping + to_unit(goods * TAX_PERCENT / 100, currency)


class Change(NamedTuple):
    """What was asked for and accepted, and how far the subscription had got by then."""

    kind: str
    day: date
    generation: int
    #: (deliveries, installments)
    served: tuple
    value: object = None
    #: No run had yet ended its pause, or made the quantity or swap that was waiting.
    found_paused: bool = False
    found_waiting: bool = False
    #: The id of the installment that was being charged just then.
    under_way: int | None = None


@dataclass(kw_only=True)
class Contract:
    """One subscription through all its renewals. Its product is sold to nobody else."""

    sku: str = ""
    currency: str
    price: Decimal
    quantity: int
    #: Each a period, such as (2, "week"), or None.
    orders: tuple | None
    installments: tuple | None
    combined: bool = False
    n: int | None = None
    m: int | None = None
    arrears: bool = False
    auto_renew: bool = False
    minimum: int = 0
    #: (count, price, whether it comes again after a renewal)
    phases: tuple = ()
    #: (SKU, quantity)
    kit: tuple = ()
    #: The anchor of one that was imported, or the later start that its shopper picked.
    start: date | None = None
    #: It was sold with no stored payment.
    on_account: bool = False
    cart: str = ""
    upfront: Decimal | None = None
    trial_days: int = 0
    changes: list = field(default_factory=list)

    @property
    def schedules(self):
        return self.orders, self.installments, self.combined, self.n, self.m, self.arrears

    @property
    def starts_at_checkout(self):
        return bool(self.cart) and not (self.start or self.trial_days or self.arrears)

    def anchor(self, bought_on):
        return self.start or bought_on + relativedelta(days=self.trial_days)

    def unit_price(self, generation, number, recurring):
        for count, price, comes_again in self.phases:
            if generation == 1 or comes_again:
                if number <= count:
                    return price
                number -= count
        return recurring

    def subtotal(self, unit_price):
        return to_unit(unit_price * self.quantity, self.currency)

    @property
    def checkout_subtotal(self):
        if self.starts_at_checkout:
            return self.subtotal((self.upfront or 0) + self.unit_price(1, 1, self.price))
        if self.arrears and not self.trial_days and self.upfront is None:
            return self.subtotal(self.price)
        return self.subtotal(self.upfront or Decimal(0))

    def served_out(self, delivered, settled, minimum):
        """The deliveries and installments in all that a cancellation at period end leaves."""
        if self.n and self.m:
            prepaid = floor(Fraction(settled, self.m) * self.n)
            owed = ceil(Fraction(delivered, self.n) * self.m)
            return max(delivered, prepaid), max(settled, owed)
        return max(delivered, minimum), max(settled, minimum)


def first_sku(sku):
    """A product that is swapped to is named after the contract's own."""
    return sku.partition("/")[0]


class Calendar:
    """One schedule of one term, walked a slot at a time."""

    def __init__(self, period, count, anchor, day_of_month, *, arrears):
        self.every, self.unit = period
        self.count, self.anchor, self.day_of_month = count, anchor, day_of_month
        self.arrears, self.slot, self.served = arrears, int(arrears), 0
        #: The last cycle that a pause or a cancellation leaves.
        self.limit = None
        #: The day to which "order now" has brought the next cycle.
        self.early = None

    @property
    def by_months(self):
        return self.unit in ("month", "year")

    def on(self, slot):
        day = self.day_of_month if self.by_months else None
        return self.anchor + relativedelta(**{f"{self.unit}s": self.every * slot}, day=day)

    @property
    def due(self):
        return None if self.served == self.count else self.early or self.on(self.slot)

    @property
    def running(self):
        return self.served != self.count and (self.limit is None or self.served < self.limit)

    @property
    def end(self):
        """Once it has run out."""
        return self.on(self.slot - self.arrears)

    def not_before(self, day):
        while self.on(self.slot) < day:
            self.slot += 1

    def skip(self, today):
        self.slot += 1
        self.not_before(today)

    def unskip(self):
        self.slot -= 1

    def restart(self, day):
        self.anchor, self.day_of_month, self.slot = day, day.day, 0

    def serve(self, passing_over_until=None):
        self.served, self.slot, self.early = self.served + 1, self.slot + 1, None
        while passing_over_until and self.on(self.slot) <= passing_over_until:
            self.slot += 1
