from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminCheckboxSelectMultipleWidget

from orders.models import Order
from subscriptions import webhooks
from subscriptions.admin.base import Inline, Page, ReadOnly
from subscriptions.admin.forms import Form
from subscriptions.admin.links import page_of
from subscriptions.admin.overview.attention import NeedsAttention
from subscriptions.admin.views import ActionView
from subscriptions.errors import RefusedError
from subscriptions.models import (
    DeliveryStatus,
    Event,
    EventType,
    Subscription,
    WebhookAttempt,
    WebhookDelivery,
    WebhookEndpoint,
)


class EndpointForm(forms.ModelForm[WebhookEndpoint]):
    event_types = forms.MultipleChoiceField(
        choices=[(name, name) for name in EventType.values],
        required=False,
        widget=UnfoldAdminCheckboxSelectMultipleWidget,
        help_text=WebhookEndpoint._meta.get_field("event_types").help_text,
    )


class RestartEndpoint(ActionView):
    permissions = ("subscriptions.change_webhookendpoint",)
    title = "Try the endpoint again"
    button = "Try again"

    @cached_property
    def endpoint(self) -> WebhookEndpoint:
        endpoint: WebhookEndpoint = self.find(WebhookEndpoint.objects.all(), pk=self.kwargs["pk"])
        return endpoint

    def get_back_url(self) -> str:
        return page_of(self.endpoint)

    def effect(self, form: Form) -> Sequence[str]:
        effect = [] if self.endpoint.enabled else [f"{self.endpoint} is switched on."]
        effect.append("Its waiting deliveries are due at once, each with a full round of retries.")
        if self.endpoint.deliveries.filter(status=DeliveryStatus.FAILED).exists():
            effect.append("Those that were given up on stay failed. Resend them from their list.")
        return effect

    def act(self, form: Form) -> str:
        webhooks.restart_endpoint(self.endpoint)
        page = admin.site.get_model_admin(WebhookEndpoint)
        page.log_change(self.request, self.endpoint, "Tried again.")
        return "The endpoint is being tried again."


@admin.register(WebhookEndpoint)
class WebhookEndpointAdmin(Page):
    form = EndpointForm
    list_display = ("__str__", "description", "storefront", "enabled", "failing_since")
    list_filter = ("storefront", "enabled", NeedsAttention)
    list_select_related = ("storefront",)
    search_fields = ("url", "description")
    fixed_fields = ("storefront",)
    fields = ("storefront", "url", "description", "enabled", "event_types")
    change_form_outer_before_template = "admin/setup/endpoint_state.html"
    verbs = (("restart", RestartEndpoint),)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        if (endpoint := context["original"]) and endpoint.failing_since:
            attempts = WebhookAttempt.objects.filter(delivery__endpoint=endpoint)
            context["last_problem"] = attempts.values_list("problem", flat=True).last()
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(
        self, request: HttpRequest, obj: WebhookEndpoint, form: EndpointForm, change: bool
    ) -> None:
        if change:
            webhooks.change_endpoint(obj, form.changed_data)
        else:
            webhooks.add_endpoint(obj)
            message = f"Copy the signing secret now, as it is not shown again: {obj.secret}"
            self.message_user(request, message, messages.WARNING)

    def get_deleted_objects(
        self, objs: Any, request: HttpRequest
    ) -> tuple[list[str], dict[str, int], set[str], list[str]]:
        """Its log goes with it, and is too long to list."""
        counts = {
            "webhook endpoints": len(objs),
            "webhook deliveries": WebhookDelivery.objects.filter(endpoint__in=objs).count(),
        }
        return [str(endpoint) for endpoint in objs], counts, set(), []

    def delete_model(self, request: HttpRequest, obj: WebhookEndpoint) -> None:
        webhooks.remove_endpoint(obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[WebhookEndpoint]) -> None:
        for endpoint in queryset:
            webhooks.remove_endpoint(endpoint)


class AttemptInline(ReadOnly, Inline):
    model = WebhookAttempt
    hide_title = True
    verbose_name = "attempt"

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Whoever may open a delivery may read its log."""
        return True


@admin.register(WebhookDelivery)
class WebhookDeliveryAdmin(ReadOnly, Page):
    list_display = ("event__type", "created_at", "endpoint", "status", "next_attempt_at")
    list_filter = ("status", "endpoint")
    list_select_related = ("event", "endpoint")
    search_fields = ("event__subscription__reference", "event__order__number")
    inlines = (AttemptInline,)
    actions = ("resend",)
    search_help_text = "A subscription's reference or an order's number"

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        if not (name := search_term.strip()):
            return queryset, False
        subscriptions = Subscription.objects.filter(reference__iexact=name)
        orders = Order.objects.filter(number__iexact=name)
        # As lists, since a database cannot use its indexes for one subquery or another.
        about = Q(subscription__in=list(subscriptions)) | Q(order__in=list(orders))
        return queryset.filter(event__in=Event.objects.filter(about)), False

    def has_resend_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("subscriptions.change_webhookendpoint")

    @admin.action(description="Resend the selected deliveries", permissions=["resend"])
    def resend(self, request: HttpRequest, queryset: QuerySet[WebhookDelivery]) -> None:
        queued, refusals = 0, set()
        for delivery in queryset.order_by("pk"):
            try:
                webhooks.resend(delivery)
            except RefusedError as error:
                refusals.add(f"{delivery.endpoint}: {error.message}")
            else:
                queued += 1
        for refusal in sorted(refusals):
            self.message_user(request, refusal, messages.ERROR)
        if queued:
            self.message_user(request, f"Queued again: {queued:,}.")
