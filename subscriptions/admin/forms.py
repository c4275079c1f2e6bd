"""Forms that belong to no model, in the back office's look."""

import re
from decimal import Decimal
from typing import Any

from django import forms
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
    """Takes a decimal point or comma, and refuses what could be either or a thousands mark."""

    widget = AmountInput

    def __init__(self, **options: Any) -> None:
        limits = {"min_value": 0, "max_digits": MAX_DIGITS, "decimal_places": DECIMAL_PLACES}
        options = limits | options | {"localize": True}
        super().__init__(**options)

    # The stubs give it the return type of `IntegerField`, which Django derives it from.
    def to_python(self, value: Any) -> Decimal | None:  # type: ignore[override]
        text = str(value or "").strip()
        reaches_thousands = (self.max_digits or MAX_DIGITS) - (self.decimal_places or 0) > 3
        if reaches_thousands and (parts := _THOUSANDS_OR_DECIMALS.fullmatch(text)):
            raise forms.ValidationError(
                f"“{text}” can be read in two ways. Write {parts[1]}{parts[2]} for the whole "
                f"number, or {parts[1]}.{parts[2]}0 for the decimal.",
                "ambiguous",
            )
        if not _NUMBER.fullmatch(text):
            message = "Enter a number such as 1234.50, with no thousands separator."
            raise forms.ValidationError(message, "invalid")
        return super().to_python(text.replace(",", "."))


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
