from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from subscriptions.models.subscriptions import MAX_QUANTITY
from subscriptions.services.payment_methods import PaymentType
from subscriptions.web.forms import DateField, ShopForm

ONE_TIME = "once"


class SearchForm(ShopForm, forms.Form):
    q = forms.CharField(label=_("Search the products"), max_length=200, required=False)


class AddToCartForm(ShopForm, forms.Form):
    option = forms.ChoiceField(
        error_messages=dict.fromkeys(("required", "invalid_choice"), _("Choose a way to buy it."))
    )
    quantity = forms.IntegerField(
        label=_("Quantity"), min_value=1, max_value=MAX_QUANTITY, initial=1
    )
    start_date = DateField(
        label=_("First delivery"),
        required=False,
        help_text=_("For a subscription. Leave it empty to start today."),
    )

    def __init__(self, *args: Any, options: Sequence[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _offer(self.fields["option"], options)


class QuantityForm(ShopForm, forms.Form):
    quantity = forms.IntegerField(label=_("Quantity"), min_value=0, max_value=MAX_QUANTITY)


class PaymentForm(ShopForm, forms.Form):
    """`method` is a stored payment's id, `account`, or `new-` and a payment type."""

    method = forms.ChoiceField(
        error_messages=dict.fromkeys(("required", "invalid_choice"), _("Choose a way to pay."))
    )

    number = forms.CharField(label=_("Purchase order number"), max_length=200, required=False)

    def __init__(
        self, *args: Any, methods: Sequence[str], types: Sequence[PaymentType], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        _offer(self.fields["method"], [*methods, *(f"new-{each.code}" for each in types)])
        cards = {value: label for each in types for value, label in each.choices.items()}
        self.fields["test_card"] = forms.ChoiceField(
            label=_("How the test card behaves"), required=False, choices=list(cards.items())
        )


class ConsentForm(ShopForm, forms.Form):
    key = forms.SlugField(max_length=100)
    fingerprint = forms.CharField()
    agree = forms.BooleanField(error_messages={"required": _("Tick the box to agree.")})
    in_person = forms.BooleanField(required=False)


def _offer(field: forms.Field, values: Sequence[str]) -> None:
    """The page draws these choices itself."""
    if isinstance(field, forms.ChoiceField):
        field.choices = [(value, value) for value in values]
