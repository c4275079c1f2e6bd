"""A shopper's cart in one storefront. It lives in the session, so it needs no login."""

import secrets
from dataclasses import asdict, dataclass, field
from datetime import date
from typing import Any, Self

from django.contrib.sessions.backends.base import SessionBase
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from orders.models import Order, OrderStatus, Product
from payments.models import TransactionPayment
from subscriptions.context import Context
from subscriptions.engine.reconcile import withdraw
from subscriptions.engine.worker import Worker
from subscriptions.errors import RefusedError
from subscriptions.services import access
from subscriptions.services.quotes import MAX_LINES, CheckoutLine, quote_checkout


def _new_key() -> str:
    return secrets.token_hex(16)


def line_id(line: CheckoutLine) -> str:
    """Lines that differ in nothing but quantity are one line."""
    return f"{line.product.pk}_{line.term.pk if line.term else ''}_{line.start_date or ''}"


@dataclass(slots=True)
class Cart:
    #: The checkout's key. It changes only once an order stands for it.
    key: str = field(default_factory=_new_key)
    #: By `line_id`.
    quantities: dict[str, int] = field(default_factory=dict)
    #: The lines of checkouts whose payment is still open, by key. They come back if it fails.
    held: dict[str, dict[str, int]] = field(default_factory=dict)
    #: The ids of what was chosen at the checkout: `ship_to`, `bill_to` and `payment`.
    choices: dict[str, str] = field(default_factory=dict)

    @classmethod
    def load(cls, context: Context, session: SessionBase) -> Self:
        """As it stands after whatever has become of its checkouts."""
        stored: dict[str, Any] = session.get(_session_key(context), {})
        cart = cls(**stored)
        if stored and context.roles:
            cart._follow_orders(context)
            cart.save(context, session)
        return cart

    def save(self, context: Context, session: SessionBase) -> None:
        session[_session_key(context)] = asdict(self)

    def lines(self, context: Context) -> list[CheckoutLine]:
        """Leaves out what has been deleted from the catalogue."""
        parts = [name.split("_") for name in self.quantities]
        catalogue = Product.objects.prefetch_related("translations")
        products = catalogue.in_bulk([int(part[0]) for part in parts])
        terms = context.storefront.terms.in_bulk([int(part[1]) for part in parts if part[1]])
        return [
            CheckoutLine(
                products[int(product)],
                quantity,
                terms[int(term)] if term else None,
                date.fromisoformat(start) if start else None,
            )
            for (product, term, start), quantity in zip(
                parts, self.quantities.values(), strict=True
            )
            if int(product) in products and (not term or int(term) in terms)
        ]

    def add(self, context: Context, line: CheckoutLine) -> None:
        """Raises `RefusedError` if it could not be bought."""
        name = line_id(line)
        if name not in self.quantities and len(self.quantities) >= MAX_LINES:
            raise RefusedError("cart_size", _("Your cart is full."))
        quantity = self.quantities.get(name, 0) + line.quantity
        quote_checkout(context, [CheckoutLine(line.product, quantity, line.term, line.start_date)])
        self.quantities[name] = quantity

    def set_quantity(self, name: str, quantity: int) -> None:
        """Zero removes the line."""
        if not quantity:
            self.quantities.pop(name, None)
        elif name in self.quantities:
            self.quantities[name] = quantity

    def _follow_orders(self, context: Context) -> None:
        standing = checkout_orders(context, self.key, *self.held).exclude(status=OrderStatus.VOID)
        statuses = dict(standing.values_list("checkout_key", "status"))
        if self.key in statuses:
            self.held[self.key] = self.quantities
            self.key, self.quantities = _new_key(), {}
        for key in [key for key in self.held if statuses.get(key) != OrderStatus.PENDING]:
            quantities = self.held.pop(key)
            if key not in statuses:
                self.quantities = quantities | self.quantities


def checkout_orders(context: Context, *keys: str) -> QuerySet[Order]:
    """The orders made of these carts that the user may see, the latest first."""
    orders = context.storefront.orders.filter(account__in=context.roles, checkout_key__in=keys)
    return orders.exclude(checkout_key="").order_by("-pk")


def withdraw_checkout(context: Context, order: Order) -> None:
    """Void it if its payment was never sent, or was left unfinished on the gateway's page."""
    access.require(access.may_order_for(context, order.account))
    withdraw(Worker(context), TransactionPayment.objects.filter(order=order, charge=None))
    order.refresh_from_db()


def _session_key(context: Context) -> str:
    return f"cart:{context.storefront.pk}"
