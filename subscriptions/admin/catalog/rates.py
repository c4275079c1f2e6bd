from django.contrib import admin

from orders.models import ShippingRate, TaxRate
from subscriptions import wording
from subscriptions.admin.catalog.choices import StorefrontPage, country_name
from subscriptions.admin.exports import Exportable


@admin.register(ShippingRate)
class ShippingRateAdmin(Exportable, StorefrontPage):
    list_display = ("destination", "storefront", "per_order", "free")
    list_filter = ("storefront",)
    list_select_related = ("storefront",)
    ordering = ("country", "currency")
    fields = ("storefront", "country", "currency", "amount", "free_above")
    fixed_fields = ("storefront", "currency")

    @admin.display(ordering="country")
    def destination(self, rate: ShippingRate) -> str:
        return country_name(rate.country)

    @admin.display(ordering="amount")
    def per_order(self, rate: ShippingRate) -> str:
        return wording.money(rate.amount)

    @admin.display(description="Free above")
    def free(self, rate: ShippingRate) -> str | None:
        return None if rate.free_above is None else wording.money(rate.free_above)


@admin.register(TaxRate)
class TaxRateAdmin(Exportable, StorefrontPage):
    list_display = ("destination", "state", "storefront", "rate", "taxes_shipping")
    list_filter = ("storefront",)
    list_select_related = ("storefront",)
    ordering = ("country", "state")
    fields = ("storefront", "country", "state", "percent", "taxes_shipping")
    fixed_fields = ("storefront",)

    @admin.display(ordering="country")
    def destination(self, rate: TaxRate) -> str:
        return country_name(rate.country)

    @admin.display(ordering="percent")
    def rate(self, rate: TaxRate) -> str:
        return f"{rate.percent.normalize():f}%"
