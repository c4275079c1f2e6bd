"""Forms that belong to no model, in the back office's look."""

import re
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.formats import get_format
from unfold import widgets

from orders.fields import DECIMAL_PLACES, MAX_DIGITS

_NUMBER = re.compile(r"[-+]?\d*([.,]\d*)?")
_THOUSANDS_OR_DECIMALS = re.compile(r"([-+]?[1-9]\d{0,2})[.,](\d{3})")

# The first that matches counts.
_CLASSES: dict[type[forms.Widget], list[str]] = {
    forms.CheckboxInput: widgets.CHECKBOX_CLASSES,
    forms.RadioSelect: widgets.RADIO_CLASSES,
    forms.Select: widgets.SELECT_CLASSES,
    forms.Textarea: widgets.TEXTAREA_CLASSES,
    forms.Widget: widgets.INPUT_CLASSES,
}


class AmountInput(forms.TextInput):
    """Text, since a browser's number field ignores the page's language."""

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        look = {"class": " ".join(widgets.INPUT_CLASSES), "inputmode": "decimal"}
        super().__init__(look | (attrs or {}))

    def format_value(self, value: Any) -> str | None:
        """Two places or four: three could be taken for thousands when they come back."""
        if isinstance(value, Decimal) and int(value.as_tuple().exponent) < -2:
            value = round(value, 2 if value == round(value, 2) else DECIMAL_PLACES)
        return super().format_value(value)


class AmountField(forms.DecimalField):
    """Refuses whatever an English and a German reader would take for different amounts."""

    widget = AmountInput

    def __init__(self, **options: Any) -> None:
        limits = {"min_value": 0, "max_digits": MAX_DIGITS, "decimal_places": DECIMAL_PLACES}
        super().__init__(**limits | options | {"localize": True})

    def to_python(self, value: Any) -> Decimal | None:
        text, mark = str(value or "").strip(), get_format("DECIMAL_SEPARATOR")
        reaches_thousands = (self.max_digits or MAX_DIGITS) - (self.decimal_places or 0) > 3
        if reaches_thousands and (parts := _THOUSANDS_OR_DECIMALS.fullmatch(text)):
            raise forms.ValidationError(
                f"“{text}” can be read in two ways. Write {parts[1]}{parts[2]} for the whole "
                f"number, or {parts[1]}{mark}{parts[2]}0 for the decimal.",
                "ambiguous",
            )
        if not _NUMBER.fullmatch(text) or ("," in text and mark != ","):
            message = f"Enter a number such as 1234{mark}50, with no thousands separator."
            raise forms.ValidationError(message, "invalid")
        return super().to_python(value)


class DateField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"), **options)


class Form(forms.Form):
    """Fields may be added after `__init__`, since each gets its look when it is shown."""

    def visible_fields(self) -> list[forms.BoundField]:
        for field in self.fields.values():
            look = next(css for kind, css in _CLASSES.items() if isinstance(field.widget, kind))
            field.widget.attrs.setdefault("class", " ".join(look))
        return super().visible_fields()
