"""What a storefront sells, priced for the buyer."""

from functools import cached_property

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from orders.models import Account, Product
from subscriptions.api import shapes
from subscriptions.api.base import ApiView
from subscriptions.api.errors import invalid
from subscriptions.api.maps import as_json
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.services import maps
from subscriptions.services.options import products_on_sale, subscription_options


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
        help_text="The number of the account to price for. By default, a shopper's only one.",
    )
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
        return self.context_for(
            storefront, self._account(query.validated_data.get("account")), currency
        )

    def offered(self, products: list[Product]) -> list[Map]:
        """Without those of which the hooks offer nothing."""
        options = subscription_options(self.context, products)
        return [
            maps.product_map(product, self.context.locale) | {"options": options[product.pk]}
            for product in products
            if options[product.pk]
        ]

    def product(self, sku: str) -> Map:
        if found := self.offered(list(products_on_sale(self.context).filter(sku=sku))):
            return found[0]
        raise Http404

    def _account(self, number: str | None) -> Account | None:
        if number:
            return self.named("account", self.visible.accounts(), number=number)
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
        return self.get_paginated_response(as_json(self.offered(list(page))))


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
