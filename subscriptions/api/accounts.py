"""Buying companies and people."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django_filters import rest_framework as filters
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework import serializers
from rest_framework.generics import ListAPIView, RetrieveAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from orders.models import Account, AccountGroup
from subscriptions.api import examples
from subscriptions.api.base import ApiView
from subscriptions.api.errors import ConflictError
from subscriptions.api.fields import IdField, Input
from subscriptions.api.filters import IdFilter


@examples.example("A café", examples.ACCOUNT)
class AccountSerializer(serializers.ModelSerializer[Account]):
    class Meta:
        model = Account
        fields = ("id", "number", "name", "parent", "group", "may_pay_on_account", "tax_exempt")


class NewAccountSerializer(Input):
    number = serializers.CharField(max_length=254, help_text="Yours to choose, and unique.")
    name = serializers.CharField(max_length=200)
    # The serializer takes declared fields off its class, so `Field.parent` is not shadowed.
    parent = IdField(required=False, allow_null=True)  # type: ignore[assignment]
    group = IdField(required=False, allow_null=True, help_text="For its price lists.")
    may_pay_on_account = serializers.BooleanField(default=False)
    tax_exempt = serializers.BooleanField(default=False)


class AccountFilters(filters.FilterSet):  # type: ignore[misc]  # django-filter has no type hints.
    number = filters.CharFilter()
    parent = IdFilter()


class _Accounts(ApiView):
    queryset = Account.objects.none()
    serializer_class = AccountSerializer

    def get_queryset(self) -> QuerySet[Account]:
        return self.visible.accounts()


class AccountList(_Accounts, ListAPIView[Any]):
    """List accounts."""

    filterset_class = AccountFilters

    @extend_schema(
        request=NewAccountSerializer,
        responses={201: AccountSerializer},
        examples=[
            OpenApiExample("A café", {"number": "C-1042", "name": "Mill Café"}, request_only=True)
        ],
    )
    def post(self, request: Request) -> Response:
        """Create an account, for staff to sell to."""
        self.require_staff("orders.add_account")
        body = self.validated(NewAccountSerializer)
        if body.get("parent"):
            body["parent"] = self.named("parent", self.visible.accounts(), pk=body["parent"])
        if body.get("group"):
            body["group"] = self.named("group", AccountGroup.objects.all(), pk=body["group"])
        account, is_new = Account.objects.get_or_create(number=body.pop("number"), defaults=body)
        if not is_new:
            raise ConflictError("An account has this number already.", "account_exists")
        return Response(self.get_serializer(account).data, 201)


class AccountDetail(_Accounts, RetrieveAPIView[Any]):
    """Read an account."""


urlpatterns = [
    path("accounts/", AccountList.as_view(), name="accounts"),
    path("accounts/<int:pk>/", AccountDetail.as_view(), name="account"),
]
