"""A term, its phases and the prices of both, entered together.

A price names its phase by number, since that phase may be as unsaved as the price.
"""

from collections import Counter
from typing import Any

from django import forms
from django.db.models import Q
from unfold.forms import PaginationInlineFormSet
from unfold.widgets import UnfoldAdminIntegerFieldWidget

from orders.models import PriceListItem
from orders.models.prices import UPFRONT_IS_THE_TERMS
from subscriptions.admin.catalog.prices import PRICED_TWICE, name_price_lists
from subscriptions.admin.safeguards import WholeRowForm, kept_by
from subscriptions.models import SubProdTerm
from subscriptions.models.terms import MAX_CODE_LENGTH, PHASE_SUFFIX


class TermForm(WholeRowForm):
    class Meta:
        labels = {  # noqa: RUF012 (Django reads it once)
            "sequence": "Position on the product page",
            "effective_start": "From",
            "effective_end": "Until",
            "order_frequency": "Deliver every",
            "order_frequency_uom": "Unit",
            "order_count": "Deliveries",
            "ignore_installment_frequency": "Pay on the delivery dates",
            "installment_frequency": "Or pay every",
            "installment_frequency_uom": "Unit",
            "installment_count": "Installments",
            "auto_renew": "Renews automatically",
        }
        help_texts = {  # noqa: RUF012
            "ignore_installment_frequency": "With neither this nor a schedule below, each "
            "delivery is invoiced elsewhere.",
            "installment_count": "Blank for open-ended, or on the delivery dates, for one each.",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        term = self.instance
        if term.combined and term.installment_count == term.order_count:
            self.initial["installment_count"] = None  # So that it follows a change of the other.

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if len(code) > MAX_CODE_LENGTH or PHASE_SUFFIX in code:
            raise forms.ValidationError(
                f"Use at most {MAX_CODE_LENGTH} characters, and not “{PHASE_SUFFIX}”."
            )
        return code

    def clean(self) -> None:
        super().clean()
        entered = self.cleaned_data
        if entered.get("ignore_installment_frequency") and not entered.get("installment_count"):
            entered["installment_count"] = entered.get("order_count")


class PhaseForm(forms.ModelForm[SubProdTerm]):
    class Meta:
        labels = {  # noqa: RUF012 (Django reads it once)
            "sequence": "Phase number",
            "installment_count": "Installments",
            "auto_renew": "Again after each renewal",
        }
        help_texts = {"installment_count": "How many are charged at this phase's price."}  # noqa: RUF012

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance._state.adding:
            self.initial["sequence"] = None
        self.fields["installment_count"].required = True


class _Rows(PaginationInlineFormSet):  # type: ignore[misc]  # Unfold has no type hints.
    @property
    def kept(self) -> list[Any]:
        """The forms whose rows exist once this is saved."""
        return [
            form
            for form in self.forms
            if (form.instance.pk or form.has_changed()) and not self._should_delete_form(form)
        ]


class PhaseFormSet(_Rows):
    def clean(self) -> None:
        kept = self.kept
        for form in self.initial_forms:
            if form.instance.pk and form not in kept and kept_by(form.instance):
                raise forms.ValidationError(
                    f"Subscriptions refer to phase {form.instance.sequence}. Disable it instead."
                )
        super().clean()
        if any(form.errors for form in kept):
            return
        phases = [form.instance for form in kept]
        numbers = Counter(phase.sequence for phase in phases)
        if len(numbers) < len(phases):
            raise forms.ValidationError(
                f"Two phases have the number {numbers.most_common()[0][0]}."
            )
        counts = [phase.installment_count for phase in phases if phase.enabled]
        if problem := self.instance.phases_problem(counts):
            raise forms.ValidationError(problem)

    def save_new(self, form: PhaseForm, commit: bool = True) -> SubProdTerm:
        self.instance.adopt(form.instance, self.instance.modifiers.all())
        return form.save(commit)


class TermPriceForm(forms.ModelForm[PriceListItem]):
    phase = forms.IntegerField(
        required=False,
        widget=UnfoldAdminIntegerFieldWidget({"placeholder": "Regular"}),
        help_text="A phase's number, or blank for the regular price.",
    )

    class Meta:
        labels = {  # noqa: RUF012 (Django reads it once)
            "upfront_price": "Upfront",
            "effective_start": "From",
            "effective_end": "Until",
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        term = self.instance.term
        #: The phase that it prices, or None for the term itself.
        self.priced_phase: SubProdTerm | None = term if term and term.parent_id else None
        self.initial["phase"] = self.priced_phase and self.priced_phase.sequence
        self.initial.pop("term", None)  # The hidden field holds the page's term, also for a phase.
        if "price_list" in self.fields:
            name_price_lists(self.fields["price_list"])
            self.fields["price_list"].widget = self.fields["price_list"].widget.widget  # No menu.


class TermPriceFormSet(_Rows):
    #: The same page's phases, which are cleaned and saved first. None without leave to see them.
    phases: PhaseFormSet | None = None

    def __init__(self, *args: Any, queryset: Any, **kwargs: Any) -> None:
        super().__init__(*args, queryset=queryset, **kwargs)
        if term := self.instance.pk:
            prices = queryset.filter(Q(term=term) | Q(term__parent=term))
            self.queryset = prices.select_related("term", "product", "price_list").order_by(
                "price_list", "term", "pk"
            )

    def add_fields(self, form: TermPriceForm, index: int | None) -> None:
        super().add_fields(form, index)
        if self.instance.pk and (field := form.fields.get("price_list")):
            lists: Any = field
            lists.queryset = lists.queryset.filter(storefront=self.instance.storefront_id)

    def clean(self) -> None:
        super().clean()
        if any(self.errors) or (self.phases and not self.phases.is_valid()):
            return
        phases = [form.instance for form in self.phases.kept] if self.phases else []
        seen, priced = set(), []
        for form in self.kept:
            if form.has_changed():
                self._find_phase(form, phases)
            price, phase = form.instance, form.priced_phase
            if form.errors or (phase and phase not in phases):
                continue  # The price of a deleted phase goes with it.
            priced.append(phase)
            key = (price.price_list_id, phase and phases.index(phase), price.effective_start)
            if price.enabled and key in seen:
                form.add_error("price_list", PRICED_TWICE)
            elif price.enabled:
                seen.add(key)
        unpriced = [phase.sequence for phase in phases if phase.enabled and phase not in priced]
        if unpriced and not any(form.errors for form in self.kept):
            raise forms.ValidationError(
                f"Phase {unpriced[0]} has no price. Add one with {unpriced[0]} as its phase."
            )

    def _find_phase(self, form: TermPriceForm, phases: list[SubProdTerm]) -> None:
        number = form.cleaned_data["phase"]
        if "phase" in form.changed_data:
            form.priced_phase = next((each for each in phases if each.sequence == number), None)
        if number is not None and form.priced_phase not in phases:
            form.add_error("phase", f"There is no phase {number}.")
        elif number is not None and form.instance.upfront_price is not None:
            form.add_error("upfront_price", UPFRONT_IS_THE_TERMS)

    def save_new(self, form: TermPriceForm, commit: bool = True) -> PriceListItem:
        form.instance.product = self.instance.product
        form.instance.term = form.priced_phase or self.instance
        return form.save(commit)

    def save_existing(
        self, form: TermPriceForm, obj: PriceListItem, commit: bool = True
    ) -> PriceListItem:
        return self.save_new(form, commit)
