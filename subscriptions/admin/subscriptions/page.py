from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from subscriptions.admin.base import Inline, Page, ReadOnly
from subscriptions.models import (
    Installment,
    Subscription,
    SubscriptionComponent,
)


class PhaseInline(ReadOnly, Inline):
    model = Subscription
    verbose_name_plural = "price phases"
    fields = ("sequence", "recurring_price", "installment_count", "installments_settled")
    ordering = ("sequence",)


class ComponentInline(ReadOnly, Inline):
    model = SubscriptionComponent
    verbose_name_plural = "kit components"


class InstallmentInline(ReadOnly, Inline):
    model = Installment
    fields = ("number", "due_date", "status", "total", "payment")
    ordering = ("pk",)


@admin.register(Subscription)
class SubscriptionAdmin(ReadOnly, Page):
    list_display = ("reference", "status", "account", "product", "order_next_date")
    list_filter = ("storefront", "status")
    search_fields = ("reference", "account__number", "account__name", "product__sku")
    ordering = ("reference", "storefront", "generation")
    inlines = (InstallmentInline, PhaseInline, ComponentInline)
    fieldsets = (
        (
            None,
            {
                "fields": (
                    "status",
                    "generation",
                    "storefront",
                    "account",
                    "user",
                    "original_order",
                    "product",
                    "term",
                    "quantity",
                    "recurring_price",
                    "upfront_price",
                    "stored_payment",
                    "agreed_shipping",
                    "agreed_tax",
                    "agreed_adjustment",
                    "ship_to",
                    "bill_to",
                )
            },
        ),
        (
            "Schedules",
            {
                "fields": (
                    "start_date",
                    "trial_end",
                    "term_end",
                    "timing",
                    "ignore_installment_frequency",
                    "auto_renew",
                    "order_frequency",
                    "order_frequency_uom",
                    "order_next_date",
                    "orders_delivered",
                    "order_count",
                    "order_last_date",
                    "installment_frequency",
                    "installment_frequency_uom",
                    "installment_next_date",
                    "installments_settled",
                    "installment_count",
                    "installment_last_date",
                )
            },
        ),
        (
            "Interruptions",
            {
                "fields": (
                    "last_recurring_failure",
                    "retry_date",
                    "paused_on",
                    "paused_until",
                    "cancel_on",
                    "cancel_reason",
                    "ended_on",
                )
            },
        ),
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[Subscription]:
        return super().get_queryset(request).filter(parent=None)
