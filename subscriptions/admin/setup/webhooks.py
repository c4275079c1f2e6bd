from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest

from subscriptions import webhooks
from subscriptions.admin.base import Inline, Page, ReadOnly
from subscriptions.errors import RefusedError
from subscriptions.models import EventType, WebhookAttempt, WebhookDelivery, WebhookEndpoint


class EndpointForm(forms.ModelForm[WebhookEndpoint]):
    event_types = forms.MultipleChoiceField(
        choices=[(name, name) for name in EventType.values],
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=WebhookEndpoint._meta.get_field("event_types").help_text,
    )


@admin.register(WebhookEndpoint)
class WebhookEndpointAdmin(Page):
    form = EndpointForm
    list_display = ("__str__", "description", "storefront", "enabled", "failing_since")
    list_filter = ("storefront", "enabled")
    list_select_related = ("storefront",)
    search_fields = ("url", "description")
    fixed_fields = ("storefront",)
    readonly_fields = ("disabled_reason", "failures", "failing_since")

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

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Whoever may open a delivery may read its log."""
        return True


@admin.register(WebhookDelivery)
class WebhookDeliveryAdmin(ReadOnly, Page):
    list_display = ("__str__", "created_at", "event", "endpoint", "status", "next_attempt_at")
    list_filter = ("status", "endpoint")
    list_select_related = ("event", "endpoint")
    search_fields = ("event__subscription__reference", "event__order__number")
    inlines = (AttemptInline,)
    actions = ("resend",)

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
