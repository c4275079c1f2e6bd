from django.contrib import admin

from payments.models import StoredPayment, TransactionPayment
from subscriptions.admin.base import NoDeleting, Page, ReadOnly, SavesOnlyChanges


@admin.register(StoredPayment)
class StoredPaymentAdmin(NoDeleting, SavesOnlyChanges, Page):
    list_display = ("__str__", "account", "payment_type", "enabled", "hard_declined")
    list_filter = ("storefront", "enabled", "hard_declined")
    search_fields = ("account__number", "account__name", "display_name")
    readonly_fields = ("hard_declined",)
    fixed_fields = ("storefront", "account", "payment_type", "token")


@admin.register(TransactionPayment)
class PaymentAdmin(ReadOnly, Page):
    list_display = ("id", "date", "account", "kind", "status", "amount", "code")
    list_filter = ("storefront", "status", "kind", "needs_staff")
    search_fields = ("=key", "=processor_reference", "account__number", "account__name")
