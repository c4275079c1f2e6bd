"""What hooks are given, and what they build. Nothing here has been saved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self

from orders.models import Account, ContactAddress, Order, OrderItem, Product
from orders.money import Money, rounded
from subscriptions.models import Installment, Subscription

#: What a presentation hook returns. Values are `Any`, since a shop adds keys of its own.
Map = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Cycle:
    """One delivery, one installment, or both, of one subscription."""

    subscription: Subscription
    due_date: date
    #: Which delivery of the term this is, counting from 1; None if nothing ships.
    delivery: int | None
    #: Which installment of the term this is, counting from 1; None if nothing is charged.
    installment: int | None
    unit_price: Money
    quantity: int

    @classmethod
    def paid_by(cls, installment: Installment) -> Self:
        return cls(
            installment.subscription,
            installment.due_date,
            installment.cycle,
            installment.number,
            installment.unit_price,
            installment.quantity,
        )

    @property
    def subtotal(self) -> Money:
        return rounded(self.unit_price, self.quantity)

    @property
    def included_in_plan(self) -> bool:
        """Whether other installments pay for this delivery."""
        return self.installment is None and self.subscription.installment_period is not None


@dataclass(frozen=True, slots=True)
class Addresses:
    ship_to: ContactAddress | None
    bill_to: ContactAddress | None

    @classmethod
    def copied_from(cls, owner: "Subscription | Order | Addresses") -> Self:
        return cls(owner.ship_to and owner.ship_to.copy(), owner.bill_to and owner.bill_to.copy())

    @property
    def rows(self) -> list[ContactAddress]:
        return [address for address in (self.ship_to, self.bill_to) if address]


@dataclass(frozen=True, slots=True)
class OrderDraft:
    """One cycle's order. Merged cycles share the first one's `order`."""

    order: Order
    item: OrderItem
    minor_items: list[OrderItem] = field(default_factory=list)


@dataclass(frozen=True, slots=True)
class PaymentData:
    """What a processor is told about a charge, beside its key and amount."""

    token: str
    description: str = ""
    metadata: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Successor:
    """The next generation of a subscription, with its price phases."""

    subscription: Subscription
    phases: Sequence[Subscription]
    addresses: Addresses


@dataclass(frozen=True, slots=True)
class BillLine:
    product: Product
    quantity: int
    subtotal: Money
    ships: bool
    #: None at checkout, where the subscription does not exist yet.
    subscription: Subscription | None = None


@dataclass(frozen=True, slots=True)
class Bill:
    """What one order or one charge covers, before shipping and tax."""

    account: Account | None
    currency: str
    lines: Sequence[BillLine]
    ship_to: ContactAddress | None
    bill_to: ContactAddress | None
    date: date


@dataclass(frozen=True, slots=True)
class Totals:
    """What is added to a bill's lines. A discount is a negative adjustment."""

    shipping: Money
    tax: Money
    adjustment: Money


def destination(owner: Bill | Subscription) -> ContactAddress | None:
    """The address that rates go by: the shipping address, or failing that the billing address."""
    return owner.ship_to if owner.ship_to and owner.ship_to.country else owner.bill_to
