from collections.abc import Collection
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Prefetch, QuerySet
from django.http import HttpRequest

from orders.models import KitComponent, PriceListItem, Product, ProductI18n, ProductType
from subscriptions.admin.base import Inline, Page
from subscriptions.admin.cards import badge
from subscriptions.admin.catalog.prices import in_its_currency
from subscriptions.admin.catalog.terms import plan_in_words
from subscriptions.admin.exports import Exportable
from subscriptions.admin.safeguards import KeptWhileUsed, Shared
from subscriptions.models import SubProdTerm, Subscription, SubscriptionComponent
from subscriptions.scope import scope_of


class ProductForm(forms.ModelForm[Product]):
    class Meta:
        help_texts = {  # noqa: RUF012 (Django reads it once)
            "status": "A disabled product cannot be bought, and stops its subscriptions with an "
            "error. To stop only new sales, disable its terms and prices."
        }


class KitComponentInline(Inline):
    model = KitComponent
    fk_name = "kit"
    hide_title = True
    verbose_name = "component"
    verbose_name_plural = "Components, if it is a kit"


class ProductTranslationInline(Inline):
    model = ProductI18n
    hide_title = True
    verbose_name = "translation"


@admin.register(Product)
class ProductAdmin(Exportable, KeptWhileUsed, Shared, Page):
    form = ProductForm
    list_display = ("sku", "name", "type", "state")
    list_display_links = ("sku", "name")
    list_filter = ("type", "status")
    search_fields = ("sku", "name")
    fields = ("sku", "name", "status", "short_description", "long_description")
    inlines = (KitComponentInline, ProductTranslationInline)
    change_form_outer_before_template = "admin/catalog/product_offers.html"

    @admin.display(description="Status", ordering="status")
    def state(self, product: Product) -> str:
        return badge(product.status, product.get_status_display())

    def uses(self, row: Product) -> Collection[tuple[QuerySet[Any], str]]:
        with_kits = [
            row.pk,
            *KitComponent.objects.filter(product=row).values_list("kit", flat=True),
        ]
        return (
            (PriceListItem.objects.filter(product__in=with_kits), "price_list__storefront"),
            (SubProdTerm.objects.filter(product__in=with_kits), "storefront"),
            (Subscription.objects.filter(product__in=with_kits), "storefront"),
            (SubscriptionComponent.objects.filter(product=row), "subscription__storefront"),
        )

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        product = form.instance
        product.type = ProductType.KIT if product.components.exists() else ProductType.PRODUCT
        product.save(update_fields=["type"])

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        may_see = request.user.has_perms(
            ("subscriptions.view_subprodterm", "orders.view_pricelistitem")
        )
        if may_see and (product := context["original"]):
            context["offers"] = self._offers(request, product)
        return super().render_change_form(request, context, *args, **kwargs)

    def _offers(self, request: HttpRequest, product: Product) -> dict[str, Any]:
        scope = scope_of(request.user)
        prices = scope.narrow(
            product.prices.select_related("price_list__storefront").order_by("pk")
        )
        terms = scope.narrow(product.terms.filter(parent=None).select_related("storefront"))

        def shown(rows: QuerySet[PriceListItem]) -> list[tuple[PriceListItem, str | None]]:
            return [(price, in_its_currency(price, price.recurring_price)) for price in rows]

        return {
            "terms": [
                (term, plan_in_words(term), shown(term.prices.all()))
                for term in terms.prefetch_related(Prefetch("prices", prices))
            ],
            "one_time": shown(prices.filter(term=None)),
        }
