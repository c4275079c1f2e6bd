"""Installments, payments, orders and refunds, against each other."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import (
    Count,
    DecimalField,
    Exists,
    F,
    FloatField,
    Model,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Sum,
)
from django.db.models.functions import Abs, Cast, Coalesce
from django.db.models.lookups import GreaterThan

from orders.models import Order, OrderItem, OrderStatus, Storefront
from payments.models import (
    OPEN_STATUSES,
    SETTLED_STATUSES,
    PaymentKind,
    PaymentStatus,
    TransactionPayment,
)
from subscriptions.audit.counts import SETTLED, line_of_installment
from subscriptions.audit.findings import Finding, Kind, spell, subscription_name
from subscriptions.models import Installment, InstallmentStatus, Status, Subscription

_NOT_FAILED = (*OPEN_STATUSES, *SETTLED_STATUSES)
# SQLite adds decimals as floats. This is half of the last place that is stored.
_FLOAT_ERROR = 0.00005
_INSTALLMENT = ("subscription__reference", "subscription__generation", "number")


def check(storefront: Storefront) -> Iterator[Finding]:
    installments = Installment.objects.filter(subscription__storefront=storefront).order_by("pk")
    payments = TransactionPayment.objects.filter(storefront=storefront).order_by("pk")
    charges = payments.filter(kind=PaymentKind.CHARGE)
    orders = Order.objects.filter(storefront=storefront).order_by("pk")
    yield from _installment_statuses(installments)
    yield from _paid_deliveries(installments)
    yield from _charges_and_installments(charges)
    yield from _charges_and_orders(charges)
    yield from _orders_and_lines(orders)
    yield from _orders_and_installments(orders)
    yield from _checkouts(orders)
    yield from _checkouts_and_subscriptions(storefront)
    yield from _refunds(charges)


def _installment_statuses(installments: QuerySet[Installment]) -> Iterator[Finding]:
    agreeing = (
        Q(status=InstallmentStatus.PAID, payment__status=PaymentStatus.SUCCEEDED)
        | Q(status=InstallmentStatus.ON_ACCOUNT, payment__status=PaymentStatus.ON_ACCOUNT)
        | Q(status=InstallmentStatus.OPEN, payment__status__in=OPEN_STATUSES)
        | (Q(status=InstallmentStatus.FAILED) & ~Q(payment__status__in=_NOT_FAILED))
    )
    needs_none = Q(status=InstallmentStatus.ON_ACCOUNT) | Q(total__lte=0)
    wrong = installments.filter((~Q(payment=None) & ~agreeing) | (Q(payment=None) & ~needs_none))
    for reference, generation, number, status, payment, outcome in wrong.values_list(
        *_INSTALLMENT, "status", "payment", "payment__status"
    ):
        other = f"payment {payment} is {outcome}" if payment else "it has no payment"
        problem = f"Installment {number} is {status}, but {other}."
        yield Finding(Kind.INSTALLMENT_STATUS, subscription_name(reference, generation), problem)


def _paid_deliveries(installments: QuerySet[Installment]) -> Iterator[Finding]:
    unordered = Q(cycle__isnull=False) & ~Exists(line_of_installment())
    wrong = installments.filter(unordered | Q(holds=True), status__in=SETTLED)
    for reference, generation, number, holds in wrong.values_list(*_INSTALLMENT, "holds"):
        name = subscription_name(reference, generation)
        if holds:
            problem = f"Installment {number} is settled, and still waits for its order."
            yield Finding(Kind.ORDER_UNWRITTEN, name, problem)
        else:
            problem = f"Installment {number} is settled, but no order has its delivery."
            yield Finding(Kind.PAID_NOT_ORDERED, name, problem)


def _charges_and_installments(charges: QuerySet[TransactionPayment]) -> Iterator[Finding]:
    """A checkout also takes upfront and one-time prices, which are not installments."""
    shares = Installment.objects.filter(payment=OuterRef("pk"), currency=OuterRef("currency"))
    at_checkout = Q(order__recurring=False)
    wrong = charges.annotate(shares=_sum(shares, "payment", "total")).filter(
        _exceeds("shares", "amount") | (~at_checkout & _differs("shares", "amount"))
    )
    for pk, currency, amount, total in wrong.values_list("pk", "currency", F("amount"), "shares"):
        problem = (
            f"It is for {spell(amount, currency)}, "
            f"but its installments come to {spell(total, currency)}."
        )
        yield Finding(Kind.PAYMENT_AMOUNT, f"payment {pk}", problem)


def _charges_and_orders(charges: QuerySet[TransactionPayment]) -> Iterator[Finding]:
    for_orders = charges.filter(order__isnull=False)
    wrong = for_orders.filter(
        ~Q(currency=F("order__currency"))
        | _exceeds("amount", "order__total")
        | (_differs("amount", "order__total") & ~_invoiced_elsewhere("order"))
    )
    for pk, currency, amount, number, order_currency, total in wrong.values_list(
        "pk", "currency", F("amount"), "order__number", "order__currency", F("order__total")
    ):
        problem = (
            f"It is for {spell(amount, currency)}, "
            f"but order {number} comes to {spell(total, order_currency)}."
        )
        yield Finding(Kind.PAYMENT_AMOUNT, f"payment {pk}", problem)
    taken = for_orders.filter(status__in=_NOT_FAILED).order_by("order__number")
    counted = taken.values("order__number").annotate(times=Count("pk"))
    for number, times in counted.filter(times__gt=1).values_list("order__number", "times"):
        problem = f"It has {times} open or settled charges."
        yield Finding(Kind.CHARGED_TWICE, f"order {number}", problem)


def _orders_and_lines(orders: QuerySet[Order]) -> Iterator[Finding]:
    lines = OrderItem.objects.filter(order=OuterRef("pk"))
    wrong = orders.annotate(lines=_sum(lines, "order", "subtotal")).filter(
        _differs("lines", "subtotal")
    )
    for number, currency, subtotal, total in wrong.values_list(
        "number", "currency", F("subtotal"), "lines"
    ):
        problem = (
            f"Its subtotal is {spell(subtotal, currency)}, "
            f"but its lines come to {spell(total, currency)}."
        )
        yield Finding(Kind.ORDER_AMOUNT, f"order {number}", problem)


def _orders_and_installments(orders: QuerySet[Order]) -> Iterator[Finding]:
    """A recurring order totals what its own cycles settled: nothing, if the plan includes it."""
    paid_lines = OrderItem.objects.filter(
        order=OuterRef("pk"),
        subscription__installments__cycle=F("cycle"),
        subscription__installments__status__in=SETTLED,
    )
    wrong = (
        orders.filter(~_invoiced_elsewhere("pk"), recurring=True)
        .annotate(settled=_sum(paid_lines, "order", "subscription__installments__total"))
        .filter(_differs("settled", "total"))
    )
    for number, currency, total, settled in wrong.values_list(
        "number", "currency", F("total"), "settled"
    ):
        problem = (
            f"It comes to {spell(total, currency)}, "
            f"but {spell(settled, currency)} was settled for it."
        )
        yield Finding(Kind.ORDER_AMOUNT, f"order {number}", problem)


def _checkouts(orders: QuerySet[Order]) -> Iterator[Finding]:
    charges = TransactionPayment.objects.filter(order=OuterRef("pk"), kind=PaymentKind.CHARGE)
    is_open = Exists(charges.filter(status__in=OPEN_STATUSES))
    is_paid = Exists(charges.filter(status__in=SETTLED_STATUSES))
    pending, void = Q(status=OrderStatus.PENDING), Q(status=OrderStatus.VOID)
    released = ~pending & ~void & ~Q(status=OrderStatus.CANCELLED)
    for wrong, but in (
        (pending & ~is_open, "no payment for it is in progress"),
        (void & (is_open | is_paid), "its payment has not failed"),
        (released & Exists(charges) & ~is_paid, "its payment is not settled"),
    ):
        for number, status in orders.filter(wrong, recurring=False).values_list("number", "status"):
            yield Finding(Kind.CHECKOUT_STATUS, f"order {number}", f"It is {status}, but {but}.")


def _checkouts_and_subscriptions(storefront: Storefront) -> Iterator[Finding]:
    waiting, order_waiting = Q(status=Status.PENDING), Q(original_order__status=OrderStatus.PENDING)
    unpaid = (order_waiting & ~waiting) | Q(original_order__status=OrderStatus.VOID)
    wrong = Subscription.objects.filter(
        (waiting & ~order_waiting) | (unpaid & ~Q(status=Status.CANCELLED)),
        storefront=storefront,
        parent=None,
    )
    for reference, generation, status, order_status in wrong.order_by("reference").values_list(
        "reference", "generation", "status", "original_order__status"
    ):
        problem = f"It is {status}, but its checkout is {order_status or 'missing'}."
        yield Finding(Kind.CHECKOUT_STATUS, subscription_name(reference, generation), problem)


def _refunds(charges: QuerySet[TransactionPayment]) -> Iterator[Finding]:
    refunds = TransactionPayment.objects.filter(charge=OuterRef("pk"), status__in=_NOT_FAILED)
    wrong = charges.annotate(given=_sum(refunds, "charge", "amount")).filter(
        _differs("given", "refunded") | (~Q(status__in=SETTLED_STATUSES) & Exists(refunds))
    )
    for pk, status, currency, amount, refunded, given in wrong.values_list(
        "pk", "status", "currency", F("amount"), F("refunded"), "given"
    ):
        if status not in SETTLED_STATUSES:
            but = f"it is {status}"
        elif round(given, 4) > amount:
            but = f"it took only {spell(amount, currency)}"
        else:
            but = f"it has {spell(refunded, currency)} down as refunded"
        problem = f"Its refunds come to {spell(given, currency)}, but {but}."
        yield Finding(Kind.REFUND_AMOUNT, f"payment {pk}", problem)


def _invoiced_elsewhere(order: str) -> Exists:
    """Whether the order has a line of a subscription that has no installments."""
    lines = OrderItem.objects.filter(order=OuterRef(order), subscription__isnull=False)
    return Exists(lines.filter(subscription__installment_anchor=None))


def _sum(rows: QuerySet[Model], by: str, column: str) -> Coalesce:
    number = DecimalField[Decimal, Decimal]()
    summed = rows.order_by().values(by).annotate(sum=Sum(column, output_field=number))
    return Coalesce(Subquery(summed.values("sum")), Decimal(0), output_field=number)


def _exceeds(one: str, other: str) -> Q:
    return Q(GreaterThan(_difference(one, other), _FLOAT_ERROR))


def _differs(one: str, other: str) -> Q:
    return Q(GreaterThan(Abs(_difference(one, other)), _FLOAT_ERROR))


def _difference(one: str, other: str) -> Cast:
    return Cast(F(one) - F(other), FloatField())
