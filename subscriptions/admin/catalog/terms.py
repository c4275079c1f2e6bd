from typing import Any

from django.contrib import admin
from django.db import transaction
from django.db.models import Case, DateField, Prefetch, QuerySet, When
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from unfold.widgets import UnfoldAdminTextInputWidget

from orders.models import PriceListItem
from subscriptions import wording
from subscriptions.admin.base import Inline, staff_context
from subscriptions.admin.catalog import term_forms
from subscriptions.admin.catalog.choices import StorefrontPage
from subscriptions.admin.catalog.preview import previews
from subscriptions.admin.catalog.prices import in_its_currency
from subscriptions.admin.exports import Exportable
from subscriptions.admin.safeguards import KeptWhileUsed
from subscriptions.models import SubProdTerm, SubProdTermI18n

_PREVIEW = "_preview"
_SCHEDULE = "admin/catalog/schedule.html"


def plan_in_words(term: SubProdTerm) -> str:
    frequency, unit = term.installment_period or (None, "")
    paid = {"installment_frequency": frequency, "installment_frequency_uom": unit}
    return " ".join(wording.plan(term.conditions() | paid))


class _DayInput(UnfoldAdminTextInputWidget):  # type: ignore[misc]  # Unfold has no type hints.
    """The browser's own, which fits in a table."""

    input_type = "date"

    def format_value(self, value: object) -> str:
        return str(value or "")


class PhaseInline(Inline):
    model = SubProdTerm
    form = term_forms.PhaseForm
    formset: Any = term_forms.PhaseFormSet
    fields = ("sequence", "installment_count", "auto_renew", "enabled")
    hide_title = True
    verbose_name = "phase"
    verbose_name_plural = "Price phases: the first installments, at prices of their own"


class TermPriceInline(Inline):
    model = PriceListItem
    form = term_forms.TermPriceForm
    formset: Any = term_forms.TermPriceFormSet
    fields = (
        *("price_list", "phase", "recurring_price", "upfront_price"),
        *("effective_start", "effective_end", "enabled"),
    )
    hide_title = True
    verbose_name = "price"
    verbose_name_plural = "Prices, for new subscribers"
    formfield_overrides = {DateField: {"widget": _DayInput}}  # noqa: RUF012 (Django copies it)

    def get_extra(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> int:
        return 0 if obj else 1

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        number = Case(When(term__parent__isnull=False, then="term__sequence"))
        prices: QuerySet[Any] = super().get_queryset(request).annotate(phase_number=number)
        return prices

    def phase(self, price: Any) -> str:
        """For staff who only read. The formset has pointed `price.term` at the page's term."""
        return "Regular" if price.phase_number is None else str(price.phase_number)


class TermTranslationInline(Inline):
    model = SubProdTermI18n
    fields = ("locale", *SubProdTermI18n.TRANSLATED)
    hide_title = True
    verbose_name = "translation"


@admin.register(SubProdTerm)
class TermAdmin(Exportable, KeptWhileUsed, StorefrontPage):
    form = term_forms.TermForm
    list_display = ("name", "product", "storefront", "plan", "regular_prices", "enabled")
    list_filter = ("storefront", "enabled")
    search_fields = ("code", "name", "product__sku", "product__name")
    ordering = ("product", "sequence", "pk")
    fixed_fields = ("storefront", "product", "code")
    inlines = (PhaseInline, TermPriceInline, TermTranslationInline)
    compressed_fields = False
    change_form_after_template = "admin/catalog/term_preview.html"
    fieldsets = (
        (None, {"fields": (("storefront", "product"), ("name", "code"))}),
        ("Deliveries", {"fields": (("order_frequency", "order_frequency_uom", "order_count"),)}),
        (
            "Payments",
            {
                "fields": (
                    "ignore_installment_frequency",
                    ("installment_frequency", "installment_frequency_uom", "installment_count"),
                    ("timing", "trial_days", "minimum_installments"),
                )
            },
        ),
        ("Rules", {"fields": (("auto_renew", "allow_skip", "allow_pause"),)}),
        ("On offer", {"fields": ("enabled", ("effective_start", "effective_end", "sequence"))}),
        ("Other names for shoppers", {"fields": SubProdTerm.TRANSLATED, "classes": ("collapse",)}),
    )

    class Media:
        css = {"all": ("office/catalog.css",)}  # noqa: RUF012 (Django reads it once)
        js = ("office/term_preview.js",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        prices = PriceListItem.objects.filter(enabled=True).select_related("price_list")
        terms = super().get_queryset(request).filter(parent=None)
        return terms.select_related("product", "storefront").prefetch_related(
            Prefetch("prices", prices.order_by("pk"), to_attr="enabled_prices")
        )

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        monthly = {"order_frequency": 1, "order_frequency_uom": "month"}
        usual = monthly | {"ignore_installment_frequency": True}
        return usual | super().get_changeform_initial_data(request)

    def plan(self, term: SubProdTerm) -> str:
        return plan_in_words(term)

    def regular_prices(self, term: Any) -> str | None:
        amounts = (in_its_currency(price, price.recurring_price) for price in term.enabled_prices)
        return " · ".join(filter(None, amounts)) or None

    def _create_formsets(self, request: HttpRequest, obj: Any, change: bool) -> Any:
        formsets, inlines = super()._create_formsets(request, obj, change)  # type: ignore[misc]  # Private, but the one place that has them all.
        by_model = {formset.model: formset for formset in formsets}
        if PriceListItem in by_model:
            by_model[PriceListItem].phases = by_model.get(SubProdTerm)
        return formsets, inlines

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        if _PREVIEW in request.POST:
            return render(request, _SCHEDULE, {"problems": _problems(context)})
        if request.method == "GET" and (term := context["original"]):
            context |= self._schedule(request, term)
        return super().render_change_form(request, context, *args, **kwargs)

    def response_add(
        self, request: HttpRequest, obj: Any, post_url_continue: str | None = None
    ) -> HttpResponse:
        if _PREVIEW in request.POST:
            return self._preview_and_undo(request, obj)
        return super().response_add(request, obj, post_url_continue)

    def response_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        if _PREVIEW in request.POST:
            return self._preview_and_undo(request, obj)
        return super().response_change(request, obj)

    def _preview_and_undo(self, request: HttpRequest, term: SubProdTerm) -> HttpResponse:
        """The admin has saved the page in a transaction, so this is just what saving would give."""
        response = render(request, _SCHEDULE, self._schedule(request, term) | {"unsaved": True})
        transaction.set_rollback(True)
        return response

    def _schedule(self, request: HttpRequest, term: SubProdTerm) -> dict[str, Any]:
        context = staff_context(request, term.storefront)
        return {"plan": plan_in_words(term), "previews": previews(context, term)}


def _problems(page: dict[str, Any]) -> list[str]:
    """Every error of the page, each after its field's label."""
    formsets = [inline.formset for inline in page["inline_admin_formsets"]]
    forms = [page["adminform"].form, *(form for formset in formsets for form in formset)]
    return [
        *(
            f"{form[name].label}: {error}" if name in form.fields else error
            for form in forms
            for name, errors in form.errors.items()
            for error in errors
        ),
        *(error for formset in formsets for error in formset.non_form_errors()),
    ]
