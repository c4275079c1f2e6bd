"""The parts from which the presentation hooks build their maps."""

import re

from orders.models import Account, ContactAddress, Order, Product
from orders.money import Money, rounded
from orders.translations import babel_locale
from payments.models import StoredPayment, TransactionPayment
from subscriptions.drafts import Map
from subscriptions.errors import FailureCode
from subscriptions.models import Installment, Subscription
from subscriptions.models.conditions import Conditions

_ADDRESS_FIELDS = [field.name for field in ContactAddress._meta.fields]
_STATE_CODE = re.compile(r"[A-Z0-9]{1,3}")


def conditions_map(row: Conditions) -> Map:
    """Combined installments show the order schedule's period as their own."""
    frequency, unit = row.installment_period or (None, "")
    return row.conditions() | {
        "installment_frequency": frequency,
        "installment_frequency_uom": unit,
    }


def progress_map(subscription: Subscription) -> Map:
    s, plan = subscription, subscription.plan()
    orders, installments = (
        None if schedule is None else "finished" if schedule.finished else s.status
        for schedule in (plan.orders, plan.installments)
    )
    ordering = not s.is_final and plan.orders and plan.orders.running
    charging = not s.is_final and plan.installments and plan.installments.running
    return {
        "start_date": s.start_date,
        "trial_end": s.trial_end,
        "term_end": s.term_end,
        "expires_on": s.expires_on,
        "order_status": orders,
        "order_next_date": s.order_next_date if ordering else None,
        "order_last_date": s.order_last_date,
        "orders_delivered": s.orders_delivered,
        "order_count_remaining": s.order_count_remaining,
        "installment_status": installments,
        "installment_next_date": s.installment_next_date if charging else None,
        "installment_last_date": s.installment_last_date,
        "installments_settled": s.installments_settled,
        "installment_count_remaining": s.installment_count_remaining,
        "skipped_dates": s.skipped,
        "paused_on": s.paused_on,
        "paused_until": s.paused_until,
        "cancel_on": s.cancel_on,
        "ended_on": s.ended_on,
        "retry_date": s.retry_date,
        "failure_code": s.failure_code,
        # The label, since the stored reason can hold a hook's exception.
        "failure": str(FailureCode(s.failure_code).label)
        if s.failure_code in FailureCode.values
        else "",
    }


def pending_map(subscription: Subscription, locale: str) -> Map:
    """Changes that wait for the balance, or for their date. Each value may be None."""
    product, term = subscription.pending_product, subscription.pending_term
    return {
        "quantity": subscription.pending_quantity,
        "product": subscription.pending_product_id,
        "product_details": product_map(product, locale) if product else None,
        "sku": product.sku if product else None,
        "term": term.code if term else None,
        "price": subscription.pending_price,
        "new_price": subscription.new_price,
        "new_price_on": subscription.new_price_on,
    }


def subtotal(subscription: Subscription) -> Money:
    return rounded(subscription.recurring_price, subscription.quantity)


def phase_map(phase: Subscription) -> Map:
    return {
        "id": phase.pk,
        "sequence": phase.sequence,
        "recurring_price": phase.recurring_price,
        "installment_count": phase.installment_count,
        "installment_count_remaining": phase.installment_count_remaining,
        "auto_renew": phase.auto_renew,
    }


def account_map(account: Account) -> Map:
    return {
        "id": account.pk,
        "number": account.number,
        "name": account.name,
        "group": account.group_id,
    }


def product_map(product: Product, locale: str) -> Map:
    return {
        "id": product.pk,
        "sku": product.sku,
        "type": product.type,
        "status": product.status,
        **product.texts(locale),
    }


def address_map(address: ContactAddress | None, locale: str) -> Map | None:
    if address is None:
        return None
    return {name: getattr(address, name) for name in _ADDRESS_FIELDS} | {
        "state_code": address.state if _STATE_CODE.fullmatch(address.state) else "",
        "country_name": babel_locale(locale).territories.get(address.country, address.country),
        "lines": address.lines,
    }


def stored_payment_map(method: StoredPayment | None) -> Map | None:
    """Without its token."""
    if method is None:
        return None
    return {
        "id": method.pk,
        "payment_type": method.payment_type,
        "display_name": str(method),
        "expiry_month": method.expiry_month,
        "expiry_year": method.expiry_year,
        "enabled": method.enabled,
    }


def order_map(order: Order) -> Map:
    return {
        "id": order.pk,
        "number": order.number,
        "status": order.status,
        "order_date": order.order_date,
        "recurring": order.recurring,
        "subtotal": order.subtotal,
        "total": order.total,
        "tracking": order.tracking,
    }


def installment_map(installment: Installment) -> Map:
    return {
        "generation": installment.subscription.generation,
        "number": installment.number,
        "due_date": installment.due_date,
        "status": installment.status,
        "settled_on": installment.settled_on,
        "total": installment.total,
        "payment": installment.payment_id,
    }


def payment_map(payment: TransactionPayment) -> Map:
    """Without its token, or the processor's own words."""
    return {
        "id": payment.pk,
        "date": payment.date,
        "status": payment.status,
        "payment_type": payment.payment_type,
        "amount": payment.amount,
        "refunded": payment.refunded,
    }
