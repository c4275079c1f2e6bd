from django.contrib import admin

from orders import models
from subscriptions.admin.base import Inline, Page


class KitComponentInline(Inline):
    model = models.KitComponent
    fk_name = "kit"


class ProductTranslationInline(Inline):
    model = models.ProductI18n


@admin.register(models.Product)
class ProductAdmin(Page):
    list_display = ("sku", "name", "type", "status")
    list_filter = ("type", "status")
    search_fields = ("sku", "name")
    inlines = (KitComponentInline, ProductTranslationInline)


@admin.register(models.PriceList)
class PriceListAdmin(Page):
    list_display = ("name", "storefront", "currency", "account_group", "enabled")
    list_filter = ("storefront", "enabled")
    list_select_related = ("storefront", "account_group")
    fixed_fields = ("storefront", "currency")


@admin.register(models.PriceListItem)
class PriceAdmin(Page):
    list_display = ("product", "term", "price_list", "recurring_price", "upfront_price", "enabled")
    list_filter = ("price_list", "enabled")
    list_select_related = ("product", "term", "price_list")
    search_fields = ("product__sku", "product__name")


@admin.register(models.ShippingRate)
class ShippingRateAdmin(Page):
    list_display = ("country", "storefront", "amount", "free_above")
    list_filter = ("storefront",)
    fixed_fields = ("currency",)


@admin.register(models.TaxRate)
class TaxRateAdmin(Page):
    list_display = ("country", "state", "storefront", "percent", "taxes_shipping")
    list_filter = ("storefront",)
