"""Storefronts are registered by `subscriptions`, which schedules their runs."""

from django.contrib import admin

from orders import models
from orders.admin_base import Inline, NoAdding, NoDeleting, Page, ReadOnly, SavesOnlyChanges


class MembershipInline(Inline):
    model = models.Membership


class InvitationInline(ReadOnly, Inline):
    model = models.Invitation


class SavedAddressInline(ReadOnly, Inline):
    model = models.SavedAddress


@admin.register(models.Account)
class AccountAdmin(Page):
    list_display = ("number", "name", "group", "may_pay_on_account", "tax_exempt")
    list_filter = ("group", "may_pay_on_account")
    list_select_related = ("group",)
    search_fields = ("number", "name")
    inlines = (MembershipInline, InvitationInline, SavedAddressInline)


@admin.register(models.AccountGroup)
class AccountGroupAdmin(Page):
    search_fields = ("name",)


@admin.register(models.ContactAddress)
class AddressAdmin(ReadOnly, Page):
    list_display = ("__str__", "city", "country")
    search_fields = ("name", "company", "address1", "city", "postal_code")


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


class OrderItemInline(ReadOnly, Inline):
    model = models.OrderItem
    fields = ("line_type", "quantity", "unit_price", "subtotal", "subscription", "due_date")


@admin.register(models.Order)
class OrderAdmin(NoAdding, NoDeleting, SavesOnlyChanges, Page):
    list_display = ("number", "order_date", "account", "status", "recurring", "total")
    list_filter = ("storefront", "status", "recurring")
    search_fields = ("number", "account__number", "account__name")
    readonly_fields = (
        "number",
        "storefront",
        "account",
        "user",
        "status",
        "order_date",
        "recurring",
        "ship_to",
        "bill_to",
        "subtotal",
        "shipping",
        "tax",
        "adjustment",
        "total",
    )
    fields = (*readonly_fields, "tracking", "note")
    inlines = (OrderItemInline,)
