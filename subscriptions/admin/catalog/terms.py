from django.contrib import admin

from subscriptions.admin.base import Inline, Page
from subscriptions.models import SubProdTerm, SubProdTermI18n


class TermTranslationInline(Inline):
    model = SubProdTermI18n
    fields = ("locale", *SubProdTermI18n.TRANSLATED)


@admin.register(SubProdTerm)
class TermAdmin(Page):
    list_display = ("name", "code", "product", "storefront", "parent", "enabled")
    list_filter = ("storefront", "enabled")
    list_select_related = ("product", "storefront", "parent")
    search_fields = ("code", "name", "product__sku", "product__name")
    inlines = (TermTranslationInline,)
    fieldsets = (
        (None, {"fields": ("storefront", "product", "code", "name", "parent", "sequence")}),
        ("On offer", {"fields": ("enabled", ("effective_start", "effective_end"))}),
        (
            "Schedules",
            {
                "fields": (
                    ("order_frequency", "order_frequency_uom", "order_count"),
                    ("installment_frequency", "installment_frequency_uom", "installment_count"),
                    "ignore_installment_frequency",
                    "timing",
                    "trial_days",
                )
            },
        ),
        ("Rules", {"fields": ("auto_renew", "minimum_installments", "allow_skip", "allow_pause")}),
        ("Names", {"fields": SubProdTerm.TRANSLATED}),
    )
