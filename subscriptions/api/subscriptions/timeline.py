"""What is going to happen to a subscription, and what has."""

from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from subscriptions.api.events import EventSerializer
from subscriptions.api.fields import MoneyField
from subscriptions.api.maps import amounts_map, as_json
from subscriptions.api.shapes import AmountsSerializer
from subscriptions.api.subscriptions.base import SubscriptionView
from subscriptions.drafts import Map
from subscriptions.models import Event
from subscriptions.services import outlook


class CountSerializer(s.Serializer[Map]):
    count = s.IntegerField(min_value=1, max_value=100, default=12)


class CycleSerializer(AmountsSerializer):
    date = s.DateField(help_text="The day on which it is served.")
    generation = s.IntegerField()
    delivery = s.IntegerField(allow_null=True, help_text="Its number, if goods ship.")
    installment = s.IntegerField(allow_null=True, help_text="Its number, if one is charged.")
    sku = s.CharField()
    quantity = s.IntegerField()
    unit_price = MoneyField()
    merged_total = MoneyField(help_text="Of the whole order or charge that it is part of.")


class CycleListSerializer(s.Serializer[Map]):
    results = CycleSerializer(many=True)
    next = s.CharField(allow_null=True, help_text="Always null.")


class Upcoming(SubscriptionView):
    @extend_schema(parameters=[CountSerializer], responses=CycleListSerializer)
    def get(self, request: Request, **path: UUID) -> Response:
        """The next deliveries and charges, through renewals, if every payment succeeds."""
        query = CountSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        cycles = [
            {
                "date": each.date,
                "generation": each.cycle.subscription.generation,
                "delivery": each.cycle.delivery,
                "installment": each.cycle.installment,
                "sku": each.cycle.subscription.product.sku,
                "quantity": each.cycle.quantity,
                "unit_price": each.cycle.unit_price,
                **amounts_map(each.amounts),
                "merged_total": each.merged_total,
            }
            for each in outlook.upcoming(self.context, self.subscription, **query.validated_data)
        ]
        return Response({"results": as_json(cycles), "next": None})


class TimelineEventSerializer(EventSerializer):
    """`actor` and `data` are only for staff who may view events."""

    description = s.CharField(source="get_type_display", help_text="In a shopper's words.")

    class Meta:
        model = Event
        fields = (*EventSerializer.Meta.fields, "description")


class Events(SubscriptionView):
    sync_field = "recorded_at"
    filter_backends = ()

    @extend_schema(responses=TimelineEventSerializer(many=True))
    def get(self, request: Request, **path: UUID) -> Response:
        """Its history across renewals, with its orders and payments, oldest first."""
        events = Event.objects.about(self.subscription).select_related("storefront")
        sees_all = self.visible.all_of(Event)
        page = self.paginate_queryset(events if sees_all else events.for_shoppers())
        hidden: Map = {} if sees_all else {"actor": None, "data": {}}
        shown = TimelineEventSerializer(page, many=True).data
        return self.get_paginated_response([event | hidden for event in shown])
