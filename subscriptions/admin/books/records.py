from django.contrib import admin

from subscriptions.admin.base import Page, ReadOnly
from subscriptions.admin.books.exports import Exportable
from subscriptions.models import (
    Consent,
    Event,
    Installment,
)


@admin.register(Installment)
class InstallmentAdmin(ReadOnly, Page):
    list_display = ("subscription", "number", "due_date", "status", "total")
    list_filter = ("status",)
    list_select_related = ("subscription",)
    search_fields = ("subscription__reference",)


@admin.register(Consent)
class ConsentAdmin(ReadOnly, Exportable, Page):
    list_display = ("order", "user", "agreed_at")
    list_select_related = ("order", "user")
    search_fields = ("order__number",)


@admin.register(Event)
class EventAdmin(ReadOnly, Page):
    list_display = ("occurred_at", "type", "subscription", "order", "payment", "actor")
    list_filter = ("storefront", "type")
    list_select_related = ("subscription", "order", "payment", "actor")
    search_fields = ("subscription__reference", "order__number")
