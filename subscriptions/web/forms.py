"""What the pages' forms share."""

import unicodedata
from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from orders.fields import COUNTRIES
from orders.models import ContactAddress
from orders.translations import babel_locale

#: Among payment methods, the choice of none.
ON_ACCOUNT = "account"


class ShopBoundField(forms.BoundField):
    """Rendered by `{{ field.as_field_group }}`, in the shop's own markup."""

    @property
    def template_name(self) -> str:
        return "shop/parts/field.html"


class ShopForm(forms.BaseForm):
    """List it first. `{{ form }}` then renders its errors and every field."""

    bound_field_class = ShopBoundField
    default_renderer = TemplatesSetting
    template_name = "shop/parts/form.html"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"label_suffix": "", **kwargs})


class DateField(forms.DateField):
    """The browser's own date picker, which speaks ISO in every language."""

    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")


def countries() -> list[tuple[str, str]]:
    names = babel_locale(get_language() or "en").territories
    named = sorted(((code, names.get(code, code)) for code in COUNTRIES), key=_without_accents)
    return [("", str(_("Choose a country"))), *named]


def _without_accents(choice: tuple[str, str]) -> str:
    return unicodedata.normalize("NFD", choice[1])


_AUTOCOMPLETE = {
    "name": "name",
    "company": "organization",
    "address1": "address-line1",
    "address2": "address-line2",
    "postal_code": "postal-code",
    "city": "address-level2",
    "state": "address-level1",
    "country": "country",
    "daytime_phone": "tel",
}


class AddressForm(ShopForm, forms.ModelForm[ContactAddress]):
    """`save(commit=False)` gives the address. Never bind it to a row that an order owns."""

    country = forms.ChoiceField(label=_("Country"), choices=countries)

    class Meta:
        model = ContactAddress
        fields = tuple(_AUTOCOMPLETE)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.required = name in ("name", "address1", "city", "country")
            field.widget.attrs["autocomplete"] = _AUTOCOMPLETE[name]
        self.fields["state"].help_text = _("Where there is one, its code, such as ME.")
