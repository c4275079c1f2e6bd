"""The "needs attention" queue: each row with what is wrong, its remedy, and where to apply it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import Model, Q, QuerySet
from django.http import HttpRequest

from orders.models import Storefront
from payments.models import TransactionPayment
from subscriptions import wording
from subscriptions.admin.failures import failure_of
from subscriptions.admin.links import list_of, page_of
from subscriptions.models import Status, Subscription, WebhookEndpoint
from subscriptions.reports import attention
from subscriptions.scope import scope_of

MOST_ROWS = 5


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


@dataclass(frozen=True, slots=True)
class _Kind:
    # The kinds differ in their model: hence `Any`.
    title: str
    model: type[Model]
    rows: Callable[[Storefront], QuerySet[Any]]
    describe: Callable[[HttpRequest, Any], Row]


class NeedsAttention(admin.SimpleListFilter):
    """Narrows a list to one of the dashboard's queues."""

    title = "need for attention"
    parameter_name = "attention"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [
            (name, kind.title) for name, kind in _KINDS.items() if kind.model is model_admin.model
        ]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if (name := self.value()) is None:
            return queryset
        if name not in dict(self.lookup_choices):
            raise IncorrectLookupParameters(name)
        waiting = Q()
        for storefront in scope_of(request.user).storefronts():
            waiting |= Q(pk__in=_KINDS[name].rows(storefront).values("pk"))
        return queryset.filter(waiting)


def queues(request: HttpRequest, storefront: Storefront) -> Iterator[Queue]:
    """Those that are not empty, and that the user may see."""
    for name, kind in _KINDS.items():
        page, rows = admin.site.get_model_admin(kind.model), kind.rows(storefront)
        if page.has_view_permission(request) and (count := rows.count()):
            narrowed = {"status__exact": Status.ERROR} if name == "stopped" else {"attention": name}
            url = list_of(kind.model, storefront__id__exact=storefront.pk, **narrowed)
            shown = [kind.describe(request, row) for row in rows[:MOST_ROWS]]
            yield Queue(kind.title, count, shown, url)


def _stopped(request: HttpRequest, s: Subscription) -> Row:
    failure = failure_of(s)
    may_retry = request.user.has_perm("subscriptions.change_subscription")
    return Row(
        s.reference,
        s.account.name,
        page_of(s),
        s.last_recurring_failure,
        failure.remedy,
        page_of(s, "retry") if may_retry and failure.verbs[0] == "retry" else "",
    )


def _unwritten(request: HttpRequest, payment: TransactionPayment) -> Row:
    remedy = "Have the cause put right. The next run writes the order, and charges nothing."
    return _payment_row(payment, "Its order could not be written.", remedy)


def _in_doubt(request: HttpRequest, payment: TransactionPayment) -> Row:
    remedy = "Each run asks the processor again. To settle it now, look it up there and mark it."
    if payment.needs_staff:
        remedy = "Look it up at the processor, then mark it as paid or as not taken."
    return _payment_row(payment, "It is not known whether the money moved.", remedy)


def _alert(request: HttpRequest, payment: TransactionPayment) -> Row:
    remedy = "Put it right at the processor, then dismiss the alert."
    return _payment_row(payment, "The processor and the books disagree.", remedy)


def _payment_row(payment: TransactionPayment, usual_problem: str, remedy: str) -> Row:
    return Row(
        f"{payment.get_kind_display()} of {wording.money(payment.amount)}",
        f"{payment.account.name}, {wording.day(payment.date)}",
        page_of(payment),
        attention.alert_reason(payment) or usual_problem,
        remedy,
    )


def _failing(request: HttpRequest, endpoint: WebhookEndpoint) -> Row:
    problem = f"Failed attempts since the last success: {endpoint.failures:,}."
    remedy = "Check the receiver. Deliveries are tried again by themselves."
    if not endpoint.enabled:
        problem, remedy = endpoint.disabled_reason, "Repair the receiver, then enable it again."
    host = urlsplit(endpoint.url).netloc
    return Row(host, endpoint.description, page_of(endpoint), problem, remedy)


#: Money at risk comes first.
_KINDS = {
    "unwritten": _Kind(
        "Paid, but the order is not written",
        TransactionPayment,
        lambda shop: attention.unwritten_orders(shop).select_related("account"),
        _unwritten,
    ),
    "doubt": _Kind(
        "Payments in doubt",
        TransactionPayment,
        lambda shop: attention.payments_in_doubt(shop, shop.now()).select_related("account"),
        _in_doubt,
    ),
    "alert": _Kind(
        "Payments to check at the processor",
        TransactionPayment,
        lambda shop: attention.other_payment_alerts(shop).select_related("account"),
        _alert,
    ),
    "stopped": _Kind(
        "Subscriptions stopped by an error",
        Subscription,
        lambda shop: attention.stopped_subscriptions(shop).prefetch_related("account"),
        _stopped,
    ),
    "failing": _Kind("Failing webhooks", WebhookEndpoint, attention.failing_webhooks, _failing),
}
