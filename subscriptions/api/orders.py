"""Orders, for their buyers and for a warehouse."""

from typing import Any

from django.db.models import Prefetch, QuerySet
from django.urls import path
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView, RetrieveAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from orders.models import Order, OrderItem, OrderStatus
from subscriptions.api import examples
from subscriptions.api.base import ApiView
from subscriptions.api.fields import AddressSerializer, Input, MoneyField
from subscriptions.api.filters import FlagFilter, OwnerFilters
from subscriptions.services.fulfilment import update_order


class OrderLineSerializer(serializers.ModelSerializer[OrderItem]):
    """A kit is a major line, and its contents are minor lines that name it as `parent`."""

    sku = serializers.CharField(source="product.sku")
    name = serializers.CharField(source="product.name")
    unit_price = MoneyField()
    subtotal = MoneyField()
    # Declared, or the schema would take their bounds from whichever database is in use.
    quantity = serializers.IntegerField()
    cycle = serializers.IntegerField(
        allow_null=True, help_text="Which of the subscription's deliveries this is."
    )

    class Meta:
        model = OrderItem
        fields = (
            *("id", "line_type", "parent", "sku", "name", "quantity", "unit_price", "subtotal"),
            *("ships", "subscription", "cycle", "due_date"),
        )


@examples.example("A recurring order", examples.ORDER)
class OrderSerializer(serializers.ModelSerializer[Order]):
    """Ship an order only while it is `submitted`, and only the lines with `ships`."""

    storefront = serializers.CharField(source="storefront.slug")
    subtotal = MoneyField()
    shipping = MoneyField()
    tax = MoneyField()
    adjustment = MoneyField()
    total = MoneyField()
    ship_to = AddressSerializer(allow_null=True)
    bill_to = AddressSerializer(allow_null=True)
    lines = OrderLineSerializer(source="items", many=True)

    class Meta:
        model = Order
        fields = (
            *("id", "number", "storefront", "account", "status", "order_date", "recurring"),
            *("subtotal", "shipping", "tax", "adjustment", "total", "ship_to", "bill_to"),
            *("lines", "locale", "note", "tracking", "updated_at"),
        )


class OrderUpdateSerializer(Input):
    status = serializers.ChoiceField(OrderStatus.choices, required=False)
    tracking = serializers.CharField(max_length=200, allow_blank=True, required=False)


class OrderFilters(OwnerFilters):
    number = filters.CharFilter()
    status = filters.ChoiceFilter(choices=OrderStatus.choices)
    recurring = FlagFilter()


class _Orders(ApiView):
    queryset = Order.objects.none()
    serializer_class = OrderSerializer

    def get_queryset(self) -> QuerySet[Order]:
        lines = Prefetch("items", OrderItem.objects.select_related("product"))
        orders = self.visible.orders().select_related("storefront", "ship_to", "bill_to")
        return orders.prefetch_related(lines)


class OrderList(_Orders, ListAPIView[Any]):
    """List orders, with their lines and addresses."""

    filterset_class = OrderFilters
    sync_field = "updated_at"


class OrderDetail(_Orders, RetrieveAPIView[Any]):
    """Read an order."""

    @extend_schema(
        request=OrderUpdateSerializer,
        examples=[
            OpenApiExample(
                "Shipped", {"status": "shipped", "tracking": "1Z999AA1"}, request_only=True
            )
        ],
    )
    def patch(self, request: Request, pk: int) -> Response:
        """Report an order shipped, delivered or cancelled. Cancelling refunds nothing."""
        order = self.get_object()
        self.require_staff("orders.change_order")
        changes = self.validated(OrderUpdateSerializer)
        update_order(self.context_for(order.storefront), order, **changes)
        return self.retrieve(request)


urlpatterns = [
    path("orders/", OrderList.as_view(), name="orders"),
    path("orders/<int:pk>/", OrderDetail.as_view(), name="order"),
]
