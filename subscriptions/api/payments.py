"""Charges and refunds."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView, RetrieveAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from payments.models import PaymentKind, PaymentStatus, TransactionPayment
from subscriptions.api import examples
from subscriptions.api.base import ApiView
from subscriptions.api.fields import Input, MoneyField
from subscriptions.api.filters import IdFilter, OwnerFilters
from subscriptions.services.payments import REFUND, refund


@examples.example("A charge", examples.PAYMENT)
class PaymentSerializer(serializers.ModelSerializer[TransactionPayment]):
    """One attempt to charge or to refund."""

    storefront = serializers.CharField(source="storefront.slug")
    amount = MoneyField()
    refunded = MoneyField(help_text="Refunds of this charge, open ones included.")
    processor_reference = serializers.SerializerMethodField(help_text="Blank except for staff.")

    class Meta:
        model = TransactionPayment
        fields = (
            *("id", "storefront", "account", "order", "kind", "charge", "status", "date"),
            *("amount", "refunded", "payment_type", "stored_payment", "processor_reference"),
            *("created_at", "closed_at", "updated_at"),
        )

    def get_processor_reference(self, payment: TransactionPayment) -> str:
        request = self.context.get("request")
        return payment.processor_reference if request and request.user.is_staff else ""


class RefundSerializer(Input):
    amount = MoneyField(required=False, help_text="By default, all that is left.")
    reason = serializers.CharField(max_length=200, allow_blank=True, required=False)


class PaymentFilters(OwnerFilters):
    order = IdFilter()
    charge = IdFilter(help_text="The refunds of this charge.")
    kind = filters.ChoiceFilter(choices=PaymentKind.choices)
    status = filters.ChoiceFilter(choices=PaymentStatus.choices)


class _Payments(ApiView):
    queryset = TransactionPayment.objects.none()
    serializer_class = PaymentSerializer

    def get_queryset(self) -> QuerySet[TransactionPayment]:
        return self.visible.payments().select_related("storefront")


class PaymentList(_Payments, ListAPIView[Any]):
    """List charges and refunds, failed ones included."""

    filterset_class = PaymentFilters
    sync_field = "updated_at"


class PaymentDetail(_Payments, RetrieveAPIView[Any]):
    """Read a charge or a refund."""


class Refund(_Payments):
    @extend_schema(
        request=RefundSerializer,
        responses={201: PaymentSerializer},
        examples=[
            OpenApiExample(
                "A part",
                {"amount": {"amount": "4.10", "currency": "USD"}, "reason": "Torn bag"},
                request_only=True,
            ),
            OpenApiExample("A refund", examples.REFUND, response_only=True),
        ],
    )
    def post(self, request: Request, pk: int) -> Response:
        """Refund a charge. The answer is the refund: its `status` says whether money moved."""
        charge = self.get_object()
        self.require_staff(REFUND)
        body, context = self.validated(RefundSerializer), self.context_for(charge.storefront)
        given = refund(context, charge, request_key=self.request_key, **body)
        return Response(self.get_serializer(given).data, 201)


urlpatterns = [
    path("payments/", PaymentList.as_view(), name="payments"),
    path("payments/<int:pk>/", PaymentDetail.as_view(), name="payment"),
    path("payments/<int:pk>/refund/", Refund.as_view(), name="refund"),
]
