"""What a storefront sells, priced for the buyer."""

from functools import cached_property

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from orders.models import Account
from subscriptions.api import shapes
from subscriptions.api.base import ApiView
from subscriptions.api.errors import invalid
from subscriptions.api.fields import IdField
from subscriptions.api.filters import account_named
from subscriptions.api.maps import as_json
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.services.options import offered_products, products_on_sale


@extend_schema_field(
    PolymorphicProxySerializer(
        "Option", [shapes.TermOptionSerializer, shapes.OneTimeOptionSerializer], None
    )
)
class OptionField(serializers.JSONField):
    pass


class ProductOnSaleSerializer(shapes.ProductSerializer):
    options = serializers.ListField(child=OptionField())


class OptionListSerializer(serializers.Serializer[Map]):
    results = serializers.ListField(child=OptionField())
    next = serializers.CharField(allow_null=True, help_text="Always null.")


class BuyerSerializer(serializers.Serializer[Map]):
    account = serializers.CharField(
        required=False,
        help_text="The number or id of the account to price for. By default, a shopper's only one.",
    )
    account_id = IdField(required=False)
    account_number = serializers.CharField(required=False)
    currency = serializers.CharField(required=False, help_text="By default, the storefront's.")


class CatalogView(ApiView):
    filter_backends = ()

    @cached_property
    def context(self) -> Context:
        storefront = get_object_or_404(self.visible.storefronts(), slug=self.kwargs["slug"])
        query = BuyerSerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        currency = query.validated_data.get("currency", "")
        if currency and currency not in storefront.currencies:
            raise invalid("currency", f"Choose from: {', '.join(storefront.currencies)}.")
        return self.context_for(storefront, self._account(query.validated_data), currency)

    def product(self, sku: str) -> Map:
        on_sale = list(products_on_sale(self.context).filter(sku=sku))
        if found := offered_products(self.context, on_sale):
            return found[0]
        raise Http404

    def _account(self, query: Map) -> Account | None:
        accounts = self.visible.accounts()
        if "account_id" in query:
            return self.named("account_id", accounts, pk=query["account_id"])
        if "account_number" in query:
            return self.named("account_number", accounts, number=query["account_number"])
        if "account" in query:
            if account := account_named(query["account"], accounts):
                return account
            raise invalid("account", "There is no such account.", "not_found")
        if self.user.is_staff:
            return None
        own = list(Account.objects.filter(memberships__user=self.user)[:2])
        return own[0] if len(own) == 1 else None


class ProductList(CatalogView):
    @extend_schema(
        operation_id="products_list",
        tags=["products"],
        parameters=[BuyerSerializer],
        responses=ProductOnSaleSerializer(many=True),
    )
    def get(self, request: Request, slug: str) -> Response:
        """The products on sale, in the language of `Accept-Language`."""
        page = self.paginate_queryset(products_on_sale(self.context)) or []
        return self.get_paginated_response(as_json(offered_products(self.context, list(page))))


class ProductDetail(CatalogView):
    @extend_schema(
        operation_id="products_retrieve",
        tags=["products"],
        parameters=[BuyerSerializer],
        responses=ProductOnSaleSerializer,
    )
    def get(self, request: Request, slug: str, sku: str) -> Response:
        """One product, with the ways to buy it."""
        return Response(as_json(self.product(sku)))


class OptionList(CatalogView):
    @extend_schema(
        operation_id="products_subscription_options",
        tags=["products"],
        parameters=[BuyerSerializer],
        responses=OptionListSerializer,
    )
    def get(self, request: Request, slug: str, sku: str) -> Response:
        """The product's terms, and then its one-time purchase."""
        return Response({"results": as_json(self.product(sku)["options"]), "next": None})


_PRODUCTS = "storefronts/<slug:slug>/products/"
# A SKU may hold a slash.
urlpatterns = [
    path(_PRODUCTS, ProductList.as_view(), name="products"),
    path(
        f"{_PRODUCTS}<path:sku>/subscription-options/",
        OptionList.as_view(),
        name="subscription-options",
    ),
    path(f"{_PRODUCTS}<path:sku>/", ProductDetail.as_view(), name="product"),
]
