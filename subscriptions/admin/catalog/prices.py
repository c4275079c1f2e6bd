from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html

from orders.models import PriceList, PriceListItem
from orders.money import Money
from subscriptions import wording
from subscriptions.admin.base import Page
from subscriptions.admin.catalog.choices import StorefrontPage
from subscriptions.admin.exports import Exportable
from subscriptions.admin.links import list_of
from subscriptions.admin.safeguards import WholeRowForm

PRICED_TWICE = "This list already has that price from the same day. Change it, or date this one."


def in_its_currency(price: PriceListItem, amount: Decimal | None) -> str | None:
    return None if amount is None else wording.money(Money(amount, price.price_list.currency))


def price_list_label(price_list: PriceList) -> str:
    return f"{price_list} ({price_list.currency}, {price_list.storefront})"


def name_price_lists(field: Any) -> None:
    """Storefronts tend to give their lists the same names."""
    field.queryset = field.queryset.select_related("storefront").order_by("storefront", "name")
    field.label_from_instance = price_list_label


@admin.register(PriceList)
class PriceListAdmin(StorefrontPage):
    list_display = ("name", "storefront", "currency", "audience", "prices", "enabled")
    list_filter = ("storefront", "enabled")
    list_select_related = ("storefront", "account_group")
    search_fields = ("name",)
    ordering = ("storefront", "name")
    fields = (
        *("storefront", "name", "currency", "account_group", "enabled"),
        *("effective_start", "effective_end"),
    )
    fixed_fields = ("storefront", "currency")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        counted: QuerySet[Any] = super().get_queryset(request).annotate(price_count=Count("items"))
        return counted

    @admin.display(description="For", ordering="account_group")
    def audience(self, price_list: PriceList) -> str:
        return str(price_list.account_group or "Everyone")

    @admin.display(ordering="price_count")
    def prices(self, price_list: Any) -> str:
        url = list_of(PriceListItem, price_list__id__exact=price_list.pk)
        return format_html('<a class="office-link" href="{}">{}</a>', url, price_list.price_count)


class PriceForm(WholeRowForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "price_list" in self.fields:
            name_price_lists(self.fields["price_list"])

    def clean(self) -> None:
        super().clean()
        price, entered = self.instance, self.cleaned_data
        if self.errors or not entered["enabled"]:
            return
        rivals = PriceListItem.objects.filter(
            price_list=entered.get("price_list", price.price_list_id),
            product=entered.get("product", price.product_id),
            term=price.term_id,
            effective_start=entered["effective_start"],
            enabled=True,
        )
        if rivals.exclude(pk=price.pk).exists():
            raise forms.ValidationError(PRICED_TWICE)


@admin.register(PriceListItem)
class PriceAdmin(Exportable, Page):
    """Adds one-time prices only: those of a term are added on its own page."""

    form = PriceForm
    list_display = (
        *("product", "bought_as", "price_list", "price", "upfront"),
        *("effective_start", "effective_end", "enabled"),
    )
    list_filter = ("price_list__storefront", "price_list", "enabled")
    list_select_related = ("product", "term__parent", "price_list")
    search_fields = ("product__sku", "product__name")
    ordering = ("product", "pk")
    readonly_fields = ("bought_as",)
    fixed_fields = ("price_list", "product")

    def get_fields(self, request: HttpRequest, obj: Any = None) -> tuple[Any, ...]:
        upfront = ("upfront_price",) if obj and (obj.term or obj.upfront_price is not None) else ()
        return (
            *("price_list", "product", "bought_as", "recurring_price", *upfront, "enabled"),
            *("effective_start", "effective_end"),
        )

    def bought_as(self, price: PriceListItem) -> str:
        if price.term and price.term.parent:
            return f"{price.term.parent}, phase {price.term.sequence}"
        return str(price.term or "One-time purchase")

    @admin.display(ordering="recurring_price")
    def price(self, price: PriceListItem) -> str | None:
        return in_its_currency(price, price.recurring_price)

    @admin.display(ordering="upfront_price")
    def upfront(self, price: PriceListItem) -> str | None:
        return in_its_currency(price, price.upfront_price)
