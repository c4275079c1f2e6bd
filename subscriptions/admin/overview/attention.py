"""The "needs attention" queue: each row with what is wrong, its remedy, and where to apply it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from orders.models import Storefront
from payments.models import TransactionPayment
from subscriptions import wording
from subscriptions.errors import FailureCode
from subscriptions.models import EventType, Subscription, WebhookEndpoint
from subscriptions.reports import attention

MOST_ROWS = 5

_NEW_CARD = "Ask the customer for another payment method."
_REMEDIES: dict[str, str] = {
    FailureCode.PRODUCT_DISABLED: "Swap the product, or enable it again. Then retry.",
    FailureCode.ADDRESS_INCOMPLETE: "Complete the shipping address.",
    FailureCode.PAYMENT_MISSING: "Give it a payment method, or let the account pay on account.",
    FailureCode.NO_ACCOUNT_TERMS: "Let the account pay on account and retry, or give it a card.",
    FailureCode.PAYMENT_REMOVED: _NEW_CARD,
    FailureCode.PAYMENT_EXPIRED: _NEW_CARD,
    FailureCode.NO_PROCESSOR: "Name a processor in the storefront's settings. Then retry.",
    FailureCode.DECLINED: "Retry once the customer has funds, or ask for another payment method.",
    FailureCode.HARD_DECLINED: _NEW_CARD,
    FailureCode.ACTION_REQUIRED: "Ask the customer to pay through the link in their email.",
}
_ANY_OTHER_REMEDY = "Have the cause put right. Then retry."
_NO_USE_RETRYING = (
    FailureCode.PAYMENT_REMOVED,
    FailureCode.PAYMENT_EXPIRED,
    FailureCode.HARD_DECLINED,
    FailureCode.ACTION_REQUIRED,
)


@dataclass(frozen=True, slots=True)
class Row:
    name: str
    detail: str
    url: str
    problem: str
    remedy: str
    retry_url: str = ""


@dataclass(frozen=True, slots=True)
class Queue:
    title: str
    count: int
    rows: list[Row]
    list_url: str


def queues(request: HttpRequest, storefront: Storefront) -> Iterator[Queue]:
    """Those that are not empty, and that the user may see. Money at risk comes first."""
    # The kinds differ in their model: hence `Any`.
    kinds: list[tuple[str, QuerySet[Any], Callable[[Any], Row], str]] = [
        (
            "Paid, but the order is not written",
            attention.unwritten_orders(storefront).select_related("account"),
            _unwritten,
            "needs_staff__exact=1",
        ),
        (
            "Payments in doubt",
            attention.payments_in_doubt(storefront, storefront.now()).select_related("account"),
            _in_doubt,
            "closed_at__isnull=True",
        ),
        (
            "Payments to check at the gateway",
            attention.other_payment_alerts(storefront).select_related("account"),
            _alert,
            "needs_staff__exact=1",
        ),
        (
            "Subscriptions stopped by an error",
            attention.stopped_subscriptions(storefront).prefetch_related("account"),
            lambda subscription: _stopped(request, subscription),
            "status__exact=error",
        ),
        ("Failing webhooks", attention.failing_webhooks(storefront), _failing, ""),
    ]
    for title, rows, describe, query in kinds:
        opts = rows.model._meta
        if admin.site.get_model_admin(rows.model).has_view_permission(request) and (
            count := rows.count()
        ):
            page = reverse(f"admin:{opts.app_label}_{opts.model_name}_changelist")
            url = f"{page}?storefront__id__exact={storefront.pk}&{query}".rstrip("&")
            yield Queue(title, count, [describe(row) for row in rows[:MOST_ROWS]], url)


def _stopped(request: HttpRequest, s: Subscription) -> Row:
    remedy = _REMEDIES.get(s.failure_code, _ANY_OTHER_REMEDY)
    may_retry = request.user.has_perm("subscriptions.change_subscription")
    may_retry &= s.failure_code not in _NO_USE_RETRYING
    return Row(
        s.reference,
        s.account.name,
        reverse("admin:subscriptions_subscription_change", args=[s.pk]),
        s.last_recurring_failure,
        remedy,
        reverse("admin:subscriptions_subscription_retry", args=[s.pk]) if may_retry else "",
    )


def _unwritten(payment: TransactionPayment) -> Row:
    remedy = "Have the cause put right. The next run writes the order, and charges nothing."
    return _payment_row(payment, "Its order could not be written.", remedy)


def _in_doubt(payment: TransactionPayment) -> Row:
    remedy = "Each run asks the gateway again. To settle it now, look it up there and mark it."
    if payment.needs_staff:
        remedy = "Look it up at the gateway, then mark it as paid or as not taken."
    return _payment_row(payment, "It is not known whether the money moved.", remedy)


def _alert(payment: TransactionPayment) -> Row:
    remedy = "Put it right at the gateway, then dismiss the alert."
    return _payment_row(payment, "The gateway and the books disagree.", remedy)


def _payment_row(payment: TransactionPayment, usual_problem: str, remedy: str) -> Row:
    alerts = payment.events.filter(type=EventType.PAYMENT_NEEDS_STAFF).order_by("pk")
    alert = alerts.last() if payment.needs_staff else None
    return Row(
        f"{payment.get_kind_display()} of {wording.money(payment.amount)}",
        f"{payment.account.name}, {wording.day(payment.date)}",
        reverse("admin:payments_transactionpayment_change", args=[payment.pk]),
        alert.data.get("reason", usual_problem) if alert else usual_problem,
        remedy,
    )


def _failing(endpoint: WebhookEndpoint) -> Row:
    problem = f"Failed attempts since the last success: {endpoint.failures:,}."
    remedy = "Check the receiver. Deliveries are tried again by themselves."
    if not endpoint.enabled:
        problem, remedy = endpoint.disabled_reason, "Repair the receiver, then enable it again."
    url = reverse("admin:subscriptions_webhookendpoint_change", args=[endpoint.pk])
    return Row(urlsplit(endpoint.url).netloc, endpoint.description, url, problem, remedy)
