"""An account's ways to pay. A gateway's token goes in, and never comes out."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView, RetrieveAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from payments.card_numbers import refuse_card_number
from payments.models import PURCHASE_ORDER, StoredPayment
from subscriptions.api import examples
from subscriptions.api.base import ApiView
from subscriptions.api.errors import invalid
from subscriptions.api.fields import AccountField, Input
from subscriptions.api.filters import FlagFilter, OwnerFilters
from subscriptions.services import payment_methods


@examples.example("A card", examples.STORED_PAYMENT)
class StoredPaymentSerializer(serializers.ModelSerializer[StoredPayment]):
    storefront = serializers.CharField(source="storefront.slug")
    display_name = serializers.CharField(source="__str__")
    # Declared, or the schema would take their bounds from whichever database is in use.
    expiry_month = serializers.IntegerField(allow_null=True)
    expiry_year = serializers.IntegerField(allow_null=True)

    class Meta:
        model = StoredPayment
        fields = (
            *("id", "storefront", "account", "payment_type", "display_name", "expiry_month"),
            *("expiry_year", "end_date", "is_default", "enabled", "hard_declined"),
        )


class NewStoredPaymentSerializer(Input):
    storefront = serializers.SlugField()
    account = AccountField()
    payment_type = serializers.CharField(max_length=40, help_text="Such as stripe, po or sandbox.")
    token = serializers.CharField(
        max_length=255,
        validators=[refuse_card_number],
        help_text="The gateway's token, or the purchase order's number. Never a card number.",
    )
    display_name = serializers.CharField(
        max_length=100, required=False, validators=[refuse_card_number], help_text="Cards only."
    )
    expiry_month = serializers.IntegerField(
        min_value=1, max_value=12, allow_null=True, required=False
    )
    expiry_year = serializers.IntegerField(
        min_value=1900, max_value=9998, allow_null=True, required=False
    )
    end_date = serializers.DateField(
        allow_null=True, required=False, help_text="Its last valid day."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        attrs = {name: value for name, value in attrs.items() if value is not None}
        expiry = {"expiry_month", "expiry_year"}
        for_cards = sorted(attrs.keys() & {*expiry, "display_name"})
        if for_cards and attrs["payment_type"] == PURCHASE_ORDER:
            raise invalid(for_cards[0], "This is for cards, not for purchase orders.")
        if len(missing := expiry - attrs.keys()) == 1:
            raise invalid(missing.pop(), "Give both the month and the year.", "required")
        return attrs


class StoredPaymentFilters(OwnerFilters):
    enabled = FlagFilter()


class _StoredPayments(ApiView):
    queryset = StoredPayment.objects.none()
    serializer_class = StoredPaymentSerializer

    def get_queryset(self) -> QuerySet[StoredPayment]:
        return self.visible.stored_payments().select_related("storefront")


class StoredPaymentList(_StoredPayments, ListAPIView[Any]):
    """List payment methods, removed ones included."""

    filterset_class = StoredPaymentFilters
    refusal_fields = {"invalid_number": "token", "invalid_date": "end_date"}  # noqa: RUF012 (read only)

    @extend_schema(
        request=NewStoredPaymentSerializer,
        responses={201: StoredPaymentSerializer},
        examples=[
            OpenApiExample(
                name,
                {"storefront": "shop", "account": 1, "payment_type": kind, "token": token},
                request_only=True,
            )
            for name, kind, token in (
                ("A test card", "sandbox", "ok"),
                ("A purchase order", PURCHASE_ORDER, "PO-1042"),
            )
        ],
    )
    def post(self, request: Request) -> Response:
        """Add a purchase order or a gateway's token. Only staff may add a real gateway's."""
        body = self.validated(NewStoredPaymentSerializer)
        storefront = self.named(
            "storefront", self.visible.storefronts(), slug=body.pop("storefront")
        )
        account = self.named("account", self.visible.accounts(), **body.pop("account"))
        context = self.context_for(storefront, account)
        if body["payment_type"] == PURCHASE_ORDER:
            method = payment_methods.add_purchase_order(
                context, account, body["token"], end_date=body.get("end_date")
            )
        else:
            method = payment_methods.add_token(context, account, StoredPayment(**body))
        return Response(self.get_serializer(method).data, 201)


class StoredPaymentDetail(_StoredPayments, RetrieveAPIView[Any]):
    """Read a payment method."""

    def delete(self, request: Request, pk: int) -> Response:
        """Remove a payment method. Subscriptions that use it fail until they get another."""
        method = self.get_object()
        payment_methods.remove_payment_method(self.context_for(method.storefront), method)
        return Response(status=204)


urlpatterns = [
    path("stored-payments/", StoredPaymentList.as_view(), name="stored-payments"),
    path("stored-payments/<int:pk>/", StoredPaymentDetail.as_view(), name="stored-payment"),
]
