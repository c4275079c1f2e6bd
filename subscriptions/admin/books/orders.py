from django.contrib import admin

from orders import models
from subscriptions.admin.base import Inline, NoAdding, NoDeleting, Page, ReadOnly, SavesOnlyChanges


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
