"""An attempt's key, its lease, and the request and result that pass through it."""

import hashlib
import json
from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone

from orders.models import Storefront
from orders.money import rounded, zero
from payments.models import PaymentStatus, TransactionPayment
from payments.processors import ChargeRequest, RefundRequest

LEASE = timedelta(minutes=15)
# Longer than the slowest answer that a processor may give.
_LAST_SEND_BEFORE_EXPIRY = timedelta(minutes=5)


def idempotency_key(storefront: Storefront, *what: object) -> str:
    """Derived from what is paid for and the attempt's number, so a restored backup repeats it."""
    digest = hashlib.sha256(json.dumps([storefront.uid.hex, *what]).encode())
    return f"perennial-{digest.hexdigest()[:40]}"


def open_attempt(
    payment: TransactionPayment, storefront: Storefront, now: datetime, key: str
) -> None:
    """Make an unsaved payment a new attempt, leased to the caller."""
    payment.storefront_id, payment.key = storefront.pk, key
    payment.status, payment.refunded = PaymentStatus.OPEN, zero(payment.currency)
    payment.date, payment.created_at, payment.closed_at = storefront.date_of(now), now, None
    payment.lease_number = 0
    take_lease(payment, now)


def take_lease(payment: TransactionPayment, now: datetime) -> None:
    payment.leased_at, payment.lease_expires_at = now, timezone.now() + LEASE
    payment.lease_number += 1


def lease_has_run_out(storefront: Storefront, now: datetime) -> Q:
    """On the wall clock, or on a sandbox's test clock."""
    run_out = Q(lease_expires_at__lte=timezone.now())
    return run_out | Q(leased_at__lte=now - LEASE) if storefront.sandbox else run_out


def may_still_send(payment: TransactionPayment) -> bool:
    """Whether an answer would come before anyone else may take the attempt over."""
    return timezone.now() < payment.lease_expires_at - _LAST_SEND_BEFORE_EXPIRY


def charge_request(payment: TransactionPayment, now: datetime) -> ChargeRequest:
    return ChargeRequest(
        key=payment.key,
        amount=rounded(payment.amount),
        token=payment.token,
        now=now,
        description=payment.description,
        metadata=payment.metadata,
        reference=payment.processor_reference,
        return_url=payment.return_url,
    )


def request_for(payment: TransactionPayment, now: datetime) -> ChargeRequest | RefundRequest:
    if payment.charge is None:
        return charge_request(payment, now)
    return RefundRequest(
        key=payment.key,
        amount=rounded(payment.amount),
        charge=charge_request(payment.charge, now),
        now=now,
        reference=payment.processor_reference,
    )
