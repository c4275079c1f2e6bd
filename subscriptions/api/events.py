"""Everything that happened. For staff only, since details can quote a processor or a hook."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.generics import ListAPIView, RetrieveAPIView

from subscriptions.api import examples
from subscriptions.api.base import ApiView
from subscriptions.api.filters import IdFilter, StorefrontFilters
from subscriptions.models import Event, EventType


@examples.example("Shipped", examples.EVENT)
class EventSerializer(serializers.ModelSerializer[Event]):
    storefront = serializers.CharField(source="storefront.slug")

    class Meta:
        model = Event
        fields = (
            *("id", "type", "storefront", "occurred_at", "recorded_at", "actor"),
            *("subscription", "order", "payment", "data"),
        )


class EventFilters(StorefrontFilters):
    type = filters.ChoiceFilter(choices=EventType.choices)
    subscription = filters.UUIDFilter()
    order = IdFilter()
    payment = IdFilter()


class _Events(ApiView):
    queryset = Event.objects.none()
    serializer_class = EventSerializer

    def get_queryset(self) -> QuerySet[Event]:
        return self.visible.for_staff(Event.objects.select_related("storefront"))


class EventList(_Events, ListAPIView[Any]):
    """List events. `updated_since` goes by `recorded_at`."""

    filterset_class = EventFilters
    sync_field = "recorded_at"

    def get_queryset(self) -> QuerySet[Event]:
        self.require_staff("subscriptions.view_event")
        return super().get_queryset()


class EventDetail(_Events, RetrieveAPIView[Any]):
    """Read an event."""


urlpatterns = [
    path("events/", EventList.as_view(), name="events"),
    path("events/<int:pk>/", EventDetail.as_view(), name="event"),
]
