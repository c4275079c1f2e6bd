"""The list of subscriptions, and the routes to everything about them."""

from collections.abc import Callable
from typing import Any
from uuid import UUID

from django.contrib import admin
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import URLPattern, path
from django.utils.html import format_html

from orders.money import rounded
from subscriptions.admin.base import NoDeleting, Page
from subscriptions.admin.exports import Exportable
from subscriptions.admin.failures import failure_of
from subscriptions.admin.links import route_name
from subscriptions.admin.subscriptions import bulk, finding, words
from subscriptions.admin.subscriptions.actions import ACTIONS
from subscriptions.admin.subscriptions.actions.base import PERMISSIONS, BulkAction
from subscriptions.admin.subscriptions.detail import DetailView
from subscriptions.admin.subscriptions.phone_order import PhoneOrderView
from subscriptions.admin.subscriptions.single import ChangeView
from subscriptions.models import Status, Subscription, SubscriptionQuerySet
from subscriptions.scope import scope_of
from subscriptions.services.maps import progress_map
from subscriptions.wording import day, every, money

_IN_BULK = [action for action in ACTIONS if isinstance(action, BulkAction)]


def _for_the_list(action: BulkAction) -> Callable[..., HttpResponse]:
    @admin.action(description=action.title, permissions=["amend"])
    def select(page: object, request: HttpRequest, rows: Any) -> HttpResponse:
        return bulk.select(request, action, rows)

    select.__name__ = action.verb
    return select


def _two_lines(first: object, second: object) -> str:
    return format_html(
        '<div class="subscription-cell">{}<div class="text-subtle text-xs">{}</div></div>',
        first,
        second,
    )


@admin.register(Subscription)
class SubscriptionAdmin(NoDeleting, Exportable, Page):
    list_display = ("name", "customer", "goods", "state", "next_date", "amount")
    list_filter = (
        finding.StatusFilter,
        "storefront",
        finding.FailureFilter,
        finding.ComingFilter,
        finding.PaymentFilter,
        finding.ProductFilter,
    )
    list_select_related = False
    search_fields = ("reference",)  # It turns the box on; `get_search_results` does the work.
    search_help_text = "Reference, name, email, SKU or order number"
    ordering = ("-updated_at", "-id")
    actions = tuple(map(_for_the_list, _IN_BULK))

    class Media:
        css = {"all": ("office/subscriptions.css",)}  # noqa: RUF012 (never changed)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """No field is edited. Changes go through the services."""
        return False

    def has_amend_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perms(PERMISSIONS)

    def get_queryset(self, request: HttpRequest) -> SubscriptionQuerySet:
        # Prefetched, since joins would be made for every row that a later page passes over.
        rows = Subscription.objects.sold().with_phases().order_by(*self.ordering)
        return scope_of(request.user).narrow(
            rows.prefetch_related("account", "product", "storefront")
        )

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        if request.resolver_match and request.resolver_match.url_name == "autocomplete":
            queryset = queryset.exclude(status=Status.RENEWED)
        if text := search_term.replace("\0", "").strip()[:254]:
            queryset = queryset.filter(finding.matching(scope_of(request.user), text))
        return queryset, False

    def get_urls(self) -> list[URLPattern]:
        one, many = ChangeView.as_view(), bulk.BulkView.as_view()
        return [
            *(
                path(
                    f"bulk/{a.slug}/", many, {"action": a}, route_name(self.model, f"bulk_{a.verb}")
                )
                for a in _IN_BULK
            ),
            *(
                path(f"<uuid:pk>/{a.slug}/", one, {"action": a}, route_name(self.model, a.verb))
                for a in ACTIONS
            ),
            *super().get_urls(),
        ]

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> Any:
        return PhoneOrderView.as_view()(request)

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> Any:
        try:
            pk = UUID(object_id)
        except ValueError:
            raise Http404 from None
        return DetailView.as_view()(request, pk=pk)

    @admin.display(description="Reference", ordering="reference")
    def name(self, s: Subscription) -> str:
        return _two_lines(s.reference, s.storefront.slug)

    @admin.display(description="Customer")
    def customer(self, s: Subscription) -> str:
        return _two_lines(s.account.name, s.account.number)

    @admin.display(description="Product")
    def goods(self, s: Subscription) -> str:
        return _two_lines(f"{s.quantity} × {s.product.name}", s.product.sku)

    @admin.display(description="Status")
    def state(self, s: Subscription) -> str:
        note = ""
        if s.is_failing:
            note = failure_of(s).name
        elif s.cancel_on and not s.is_final:
            note = f"Ends {day(s.cancel_on)}"
        elif s.paused_until:
            note = f"Until {day(s.paused_until)}"
        return _two_lines(words.status_badge(s), note)

    @admin.display(description="Next")
    def next_date(self, s: Subscription) -> str:
        if s.is_failing:
            return _two_lines(day(s.retry_date), "Retry") if s.retry_date else "On hold"
        progress = progress_map(s)
        dates = {"Delivery": "order_next_date", "Payment": "installment_next_date"}
        due = [(progress[key], what) for what, key in dates.items() if progress[key]]
        return _two_lines(day(min(due)[0]), min(due)[1]) if due else "–"

    @admin.display(description="Amount")
    def amount(self, s: Subscription) -> str:
        period = s.installment_period or s.order_period
        return _two_lines(
            money(rounded(s.current_price, s.quantity)), every(*period) if period else ""
        )
