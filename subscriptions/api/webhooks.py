"""Webhook endpoints and their deliveries, for staff."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from subscriptions import webhooks
from subscriptions.api.base import ApiView
from subscriptions.api.fields import Input
from subscriptions.api.filters import IdFilter, StorefrontFilters
from subscriptions.models import (
    DeliveryStatus,
    EventType,
    WebhookAttempt,
    WebhookDelivery,
    WebhookEndpoint,
)

_CHOSEN = {
    "storefront": "eu",
    "url": "https://erp.example.com/hooks",
    "description": "Warehouse",
    "event_types": ["order.placed"],
}
_ENDPOINT = {"id": 1, **_CHOSEN, "enabled": True, "disabled_reason": "", "failing_since": None}
_ENDPOINT["created_at"] = "2027-03-01T09:00:00Z"
_EXAMPLE = OpenApiExample("A warehouse", _ENDPOINT, response_only=True)


class WebhookEndpointSerializer(Input, serializers.ModelSerializer[WebhookEndpoint]):
    storefront = serializers.CharField(source="storefront.slug", read_only=True)
    event_types = serializers.ListField(
        child=serializers.ChoiceField(EventType.choices),
        required=False,
        max_length=200,
        help_text="Empty for every type, including those added later.",
    )

    class Meta:
        model = WebhookEndpoint
        fields: tuple[str, ...] = (
            *("id", "storefront", "url", "description", "event_types", "enabled"),
            *("disabled_reason", "failing_since", "created_at"),
        )


class NewWebhookEndpointSerializer(WebhookEndpointSerializer):
    storefront = serializers.CharField(source="storefront.slug", help_text="Its slug.")
    secret = serializers.CharField(read_only=True, help_text="It is not shown again.")

    class Meta(WebhookEndpointSerializer.Meta):
        fields = (*WebhookEndpointSerializer.Meta.fields, "secret")


class WebhookAttemptSerializer(serializers.ModelSerializer[WebhookAttempt]):
    class Meta:
        model = WebhookAttempt
        fields = read_only_fields = ("sent_at", "duration_ms", "status_code", "answer", "problem")


class WebhookDeliverySerializer(serializers.ModelSerializer[WebhookDelivery]):
    webhook_id = serializers.CharField(help_text="Its `webhook-id` header.")
    event_type = serializers.ChoiceField(EventType.choices, source="event.type")
    attempts = WebhookAttemptSerializer(many=True)

    class Meta:
        model = WebhookDelivery
        read_only_fields = ("id", "event", "status", "next_attempt_at", "created_at", "body")
        fields = (*read_only_fields, "webhook_id", "event_type", "attempts")


class _DeliveryFilters(filters.FilterSet):  # type: ignore[misc]  # django-filter has no type hints.
    status = filters.ChoiceFilter(choices=DeliveryStatus.choices)
    event = IdFilter()


class _EndpointView(ApiView):
    queryset = WebhookEndpoint.objects.select_related("storefront")
    serializer_class = WebhookEndpointSerializer
    lookup_url_kwarg = "id"

    def get_queryset(self) -> QuerySet[WebhookEndpoint]:
        return self.visible.for_staff(super().get_queryset())


class EndpointList(ListModelMixin, _EndpointView):
    filterset_class = StorefrontFilters

    @extend_schema(summary="List webhook endpoints", examples=[_EXAMPLE])
    def get(self, request: Request) -> Response:
        self.require_staff("subscriptions.view_webhookendpoint")
        return self.list(request)

    @extend_schema(
        summary="Add a webhook endpoint",
        request=NewWebhookEndpointSerializer,
        responses={201: NewWebhookEndpointSerializer},
        examples=[
            OpenApiExample("A warehouse", _CHOSEN, request_only=True),
            OpenApiExample("Added", {**_ENDPOINT, "secret": "whsec_…"}, response_only=True),
        ],
    )
    def post(self, request: Request) -> Response:
        """It hears of what happens from now on. Only this answer has its signing secret."""
        self.require_staff("subscriptions.add_webhookendpoint")
        fields = self.validated(NewWebhookEndpointSerializer)
        storefront = self.named(
            "storefront", self.visible.storefronts(), **fields.pop("storefront")
        )
        endpoint = WebhookEndpoint(storefront=storefront, **fields)
        webhooks.add_endpoint(endpoint)
        return Response(NewWebhookEndpointSerializer(endpoint).data, 201)


class EndpointDetail(_EndpointView):
    @extend_schema(summary="Read a webhook endpoint", examples=[_EXAMPLE])
    def get(self, request: Request, **route: int) -> Response:
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(
        summary="Change a webhook endpoint",
        examples=[OpenApiExample("Switch it off", {"enabled": False}, request_only=True), _EXAMPLE],
    )
    def patch(self, request: Request, **route: int) -> Response:
        """Switching it on, or a new `url`, sends what was waiting."""
        endpoint = self.get_object()
        self.require_staff("subscriptions.change_webhookendpoint")
        changes = self.validated(WebhookEndpointSerializer, partial=True)
        for name, value in changes.items():
            setattr(endpoint, name, value)
        webhooks.change_endpoint(endpoint, changes)
        return Response(self.get_serializer(endpoint).data)

    @extend_schema(summary="Delete a webhook endpoint")
    def delete(self, request: Request, **route: int) -> Response:
        """With its deliveries. To keep their log, switch it off instead."""
        endpoint = self.get_object()
        self.require_staff("subscriptions.delete_webhookendpoint")
        webhooks.remove_endpoint(endpoint)
        return Response(status=204)


class _DeliveryView(ApiView):
    queryset = WebhookDelivery.objects.select_related("event").prefetch_related("attempts")
    serializer_class = WebhookDeliverySerializer
    lookup_url_kwarg = "delivery"

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        endpoint = self.visible.for_staff(WebhookEndpoint.objects.all()).get(pk=self.kwargs["id"])
        return super().filter_queryset(queryset.filter(endpoint=endpoint))


class DeliveryList(ListModelMixin, _DeliveryView):
    filterset_class = _DeliveryFilters

    @extend_schema(summary="List an endpoint's deliveries, with their attempts")
    def get(self, request: Request, **route: int) -> Response:
        return self.list(request)


class Resend(_DeliveryView):
    @extend_schema(
        summary="Resend a delivery", request=None, responses={202: WebhookDeliverySerializer}
    )
    def post(self, request: Request, **route: int) -> Response:
        """Queues it again, with the same id and body. While the endpoint is off, this is a 409."""
        delivery = self.get_object()
        self.require_staff("subscriptions.change_webhookendpoint")
        webhooks.resend(delivery)
        return Response(self.get_serializer(delivery).data, 202)


urlpatterns = [
    path("webhook-endpoints/", EndpointList.as_view(), name="webhook-endpoints"),
    path("webhook-endpoints/<int:id>/", EndpointDetail.as_view(), name="webhook-endpoint"),
    path(
        "webhook-endpoints/<int:id>/deliveries/", DeliveryList.as_view(), name="webhook-deliveries"
    ),
    path(
        "webhook-endpoints/<int:id>/deliveries/<int:delivery>/resend/",
        Resend.as_view(),
        name="webhook-resend",
    ),
]
