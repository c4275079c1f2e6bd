"""What customers and the warehouse do, through the same services as real ones."""

from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction

from orders.models import Account, OrderStatus, Role, Storefront
from orders.money import rounded
from payments.models import PURCHASE_ORDER, PaymentStatus, StoredPayment
from subscriptions.demo.customers import Customer
from subscriptions.errors import RefusedError
from subscriptions.models import FINAL_STATUSES, Subscription
from subscriptions.services import Context, When, changes
from subscriptions.services.checkout import Checkout, CheckoutLine, place_order
from subscriptions.services.fulfilment import update_order
from subscriptions.services.payments import refund


def act(storefront: Storefront, now: datetime, customer: Customer, day: int) -> None:
    """Whatever this customer does on that day."""
    if day == customer.joins:
        _check_out(_sign_in(storefront, now, customer), customer)
    if customer.new_card and day == customer.new_card[0]:
        context = _sign_in(storefront, now, customer)
        token = f"{customer.new_card[1]}:{customer.number}"  # The sandbox counts per token.
        card = _payment_method(context, "sandbox", token, "Mastercard 4444")
        for subscription in _running(context):
            context.hooks.update_subscription_payment(context, subscription, card)
    if customer.cancels and day == customer.cancels[0]:
        context = _sign_in(storefront, now, customer)
        for subscription in _running(context):
            context.hooks.cancel_subscription(
                context, subscription, When.PERIOD_END, customer.cancels[1]
            )
    if customer.pauses and day == customer.pauses[0]:
        context = _sign_in(storefront, now, customer)
        for subscription in _running(context):
            with suppress(RefusedError):  # Not every term allows it yet.
                changes.pause(context, subscription, context.today + timedelta(customer.pauses[1]))
    if day == customer.skips:
        context = _sign_in(storefront, now, customer)
        for subscription in _running(context):
            if subscription.order_next_date:
                with suppress(RefusedError):
                    changes.skip(context, subscription, subscription.order_next_date)
    if day == customer.complains:
        _make_amends(Context(storefront, now, staff=True), customer)


def deliver(context: Context) -> None:
    """The warehouse takes three days."""
    ordered_by = context.today - timedelta(days=3)
    waiting = context.storefront.orders.filter(status=OrderStatus.SUBMITTED)
    with transaction.atomic():
        for order in waiting.filter(order_date__lte=ordered_by):
            update_order(context, order, status=OrderStatus.DELIVERED, tracking=f"EX{order.number}")


def _make_amends(context: Context, customer: Customer) -> None:
    paid = context.storefront.payments.filter(
        account__number=customer.account_number, status=PaymentStatus.SUCCEEDED, charge=None
    )
    if last := paid.order_by("pk").last():
        half = rounded(last.amount, Decimal("0.5"))
        refund(context, last, half, reason="A bag arrived torn", request_key="demo")


@transaction.atomic
def _sign_in(storefront: Storefront, now: datetime, customer: Customer) -> Context:
    account, _ = Account.objects.get_or_create(
        number=customer.account_number,
        defaults={"name": customer.name, "may_pay_on_account": bool(customer.purchase_order)},
    )
    user = User.objects.filter(username=customer.email).first()
    user = user or User.objects.create_user(customer.email, customer.email)
    account.memberships.get_or_create(user=user, defaults={"role": Role.MANAGER})
    return Context(storefront, now, user, account, customer.locale, customer.currency)


def _check_out(context: Context, customer: Customer) -> None:
    terms = {term.code: term for term in context.storefront.terms.select_related("product")}
    lines = [
        CheckoutLine(terms[code].product, quantity, terms[code])
        for code, quantity in customer.cart.items()
    ]
    if customer.purchase_order:
        method = _payment_method(context, PURCHASE_ORDER, customer.purchase_order)
    else:
        method = _payment_method(context, "sandbox", "ok", "Visa 4242")
    checkout = Checkout(key="demo", lines=lines, ship_to=customer.address, stored_payment=method)
    place_order(context, checkout)


def _payment_method(context: Context, kind: str, token: str, name: str = "") -> StoredPayment:
    method, _ = context.storefront.stored_payments.get_or_create(
        account=context.account, payment_type=kind, token=token, display_name=name
    )
    return method


def _running(context: Context) -> list[Subscription]:
    own = Subscription.objects.current().filter(
        storefront=context.storefront, account=context.account
    )
    return list(own.filter(cancel_on=None).exclude(status__in=FINAL_STATUSES))
