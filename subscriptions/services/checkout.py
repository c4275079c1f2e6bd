"""Checkout: the order, its subscriptions and the attempt are committed, and only then charged."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from orders.locks import lock_accounts
from orders.models import Account, ContactAddress, LineType, Order, OrderItem, OrderStatus
from orders.money import Money, rounded, share, zero
from payments.attempts import idempotency_key, open_attempt
from payments.models import StoredPayment, TransactionPayment
from subscriptions.context import Context
from subscriptions.drafts import Addresses, Cycle
from subscriptions.engine import checks
from subscriptions.engine.activation import close_checkout
from subscriptions.engine.billing import Breakdown
from subscriptions.engine.charge import charge
from subscriptions.engine.claim import bind_charge
from subscriptions.engine.serving import new_installment, settle_without_payment
from subscriptions.engine.settle import settle_results
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.errors import RefusedError, refusing
from subscriptions.models import Consent, Installment, Subscription
from subscriptions.services import access
from subscriptions.services.quotes import CheckoutLine, Purchase, Quote, quote_checkout

__all__ = ["Checkout", "CheckoutLine", "CheckoutResult", "place_order", "quote_checkout"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Checkout:
    #: Names this cart, in at most 100 characters. A second checkout of it gives the first order.
    key: str
    lines: Sequence[CheckoutLine]
    ship_to: ContactAddress
    #: None to bill the shipping address.
    bill_to: ContactAddress | None = None
    #: None to pay on account.
    stored_payment: StoredPayment | None = None
    #: The total that the shopper agreed to. If it no longer holds, the checkout is refused.
    expected_total: Money | None = None
    #: Where a gateway's page sends the shopper afterwards, to pay in person.
    return_url: str = ""
    #: The exact words that the shopper agreed to, which are recorded with the order.
    consent: str = ""


@dataclass(frozen=True, slots=True)
class CheckoutResult:
    """The order is `submitted`, `void` if it was not paid, or `pending` while that is open."""

    order: Order
    subscriptions: list[Subscription]
    payment: TransactionPayment | None


def place_order(context: Context, checkout: Checkout) -> CheckoutResult:
    """Buy for `context.account`. Raises `RefusedError` or `PermissionDenied` before any write."""
    if context.account is None or not 0 < len(checkout.key) <= 100:
        raise ValueError("A checkout needs an account, and a key of 1 to 100 characters.")
    access.require(access.may_order_for(context, context.account))
    worker = Worker(context, return_url=checkout.return_url)
    attempts: list[TransactionPayment] = []
    with worker.transaction(before_sending=True) as writes:
        lock_accounts([context.account.pk])
        account = Account.objects.get(pk=context.account.pk)
        earlier = account.orders.filter(storefront=context.storefront, checkout_key=checkout.key)
        order = earlier.exclude(status=OrderStatus.VOID).first()
        if order is None:
            order, attempts = _open(worker, writes, account, checkout, earlier.count() + 1)
    settle_results(worker, attempts, charge(worker, attempts))
    order.refresh_from_db()
    subscriptions = order.subscriptions.filter(parent=None, generation=1).order_by("created_at")
    return CheckoutResult(order, list(subscriptions), order.payments.filter(charge=None).first())


def _open(
    worker: Worker, writes: Writes, account: Account, checkout: Checkout, attempt: int
) -> tuple[Order, list[TransactionPayment]]:
    context = worker.context
    addresses = Addresses(checkout.ship_to.copy(), (checkout.bill_to or checkout.ship_to).copy())
    quote = quote_checkout(context, checkout.lines, addresses.ship_to, addresses.bill_to)
    if checkout.expected_total is not None and checkout.expected_total != quote.amounts.total:
        raise RefusedError("total_changed", _("The total has changed. Please check it again."))
    method = checkout.stored_payment and usable_method(worker, account, checkout.stored_payment)
    processor = _check(worker, account, method, quote, addresses)

    order = _write_order(context, writes, account, checkout.key, quote, addresses)
    items = [_write_items(writes, order, purchase) for purchase in quote.purchases]
    writes.flush()
    if checkout.consent:
        Consent.objects.create(
            order=order, user=context.user, text=checkout.consent, agreed_at=context.now
        )
    installments = _subscribe(context, order, quote, items, method)

    if not (processor and method and quote.due_now.amount > 0):
        for installment in installments:
            settle_without_payment(worker, writes, installment, free=not installment.total)
        close_checkout(worker, writes, order, installments, paid=True)
        return order, []
    description = context.storefront.name
    payment = TransactionPayment(order=order, token=method.token, description=description)
    bind_charge(payment, method, processor, quote.due_now)
    payment.return_url = worker.return_url_for(processor)
    key = idempotency_key(context.storefront, "checkout", account.pk, checkout.key, attempt)
    open_attempt(payment, context.storefront, context.now, key)
    for installment in installments:
        installment.payment = payment
    writes.insert(payment, *installments)
    return order, [payment]


def usable_method(worker: Worker, account: Account, chosen: StoredPayment) -> StoredPayment:
    """The payment method as it stands now, if it is this account's in this storefront."""
    own = account.stored_payments.filter(storefront=worker.storefront, pk=chosen.pk).first()
    if own is None:
        raise RefusedError("payment_not_found", _("That payment method is not this account's."))
    return own


def _check(
    worker: Worker,
    account: Account,
    method: StoredPayment | None,
    quote: Quote,
    addresses: Addresses,
) -> str | None:
    with refusing():
        for purchase in quote.purchases:
            checks.check_can_ship(purchase.line.product, addresses.ship_to)
            if purchase.invoiced_elsewhere:
                checks.check_account_terms(account)
        return checks.check_can_pay(account, method, worker.gateway, worker.today)


def _write_order(
    context: Context, writes: Writes, account: Account, key: str, quote: Quote, addresses: Addresses
) -> Order:
    order = Order(
        storefront=context.storefront,
        account=account,
        user=None if context.staff else context.user,
        status=OrderStatus.PENDING,
        order_date=context.today,
        ship_to=addresses.ship_to,
        bill_to=addresses.bill_to,
        locale=context.locale,
        checkout_key=key,
    )
    quote.amounts.copy_to(order)
    writes.insert(order, *addresses.rows)
    return order


def _write_items(writes: Writes, order: Order, purchase: Purchase) -> OrderItem:
    line, nothing = purchase.line, zero(order.currency)
    item = OrderItem(
        order=order,
        product=line.product,
        term=line.term,
        quantity=line.quantity,
        unit_price=purchase.unit_price,
        subtotal=purchase.subtotal,
        ships=purchase.ships,
    )
    writes.insert(item)
    for component in line.product.components.all() if purchase.ships else ():
        minor = OrderItem(
            order=order,
            line_type=LineType.MINOR,
            parent=item,
            product_id=component.product_id,
            quantity=component.quantity * line.quantity,
            unit_price=nothing,
            subtotal=nothing,
        )
        writes.insert(minor)
    return item


def _subscribe(
    context: Context,
    order: Order,
    quote: Quote,
    items: Sequence[OrderItem],
    method: StoredPayment | None,
) -> list[Installment]:
    """Have the hooks create the subscriptions. Returns the first installments, unsaved."""
    lines = zip(quote.purchases, items, quote.shares, strict=True)
    subscribed = [(purchase, item, amounts) for purchase, item, amounts in lines if item.term]
    purchases = [purchase for purchase, _item, _amounts in subscribed]
    subscriptions = context.hooks.on_order(context, order, purchases, method)
    installments = []
    for subscription, (purchase, item, amounts) in zip(subscriptions, subscribed, strict=True):
        item.subscription, item.due_date = subscription, order.order_date
        item.cycle = 1 if purchase.is_first_delivery else None
        item.save(update_fields=("subscription", "due_date", "cycle"))
        item.minor_items.filter(order=order).update(
            subscription=subscription, due_date=item.due_date
        )
        if (price := purchase.first_installment) is not None:
            cycle = Cycle(subscription, order.order_date, None, 1, price, item.quantity)
            installments.append(new_installment(cycle, 1, _without_upfront(amounts, cycle)))
    return installments


def _without_upfront(line: Breakdown, cycle: Cycle) -> Breakdown:
    """Installment 1's part of its line. The rest is the upfront price."""
    subtotal = rounded(cycle.unit_price, cycle.quantity)
    upfront = line.subtotal.amount - subtotal.amount
    weights: list[Decimal] = [subtotal.amount, upfront] if upfront else [subtotal.amount]
    extras = (share(extra, weights)[0] for extra in (line.shipping, line.tax, line.adjustment))
    return Breakdown(subtotal, *extras)
