"""Forms that belong to no model, in the back office's look."""

from typing import Any

from django import forms
from unfold import widgets

from orders.fields import DECIMAL_PLACES, MAX_DIGITS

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


class AmountField(forms.DecimalField):
    widget = AmountInput

    def __init__(self, **options: Any) -> None:
        limits = {"min_value": 0, "max_digits": MAX_DIGITS, "decimal_places": DECIMAL_PLACES}
        super().__init__(localize=True, **limits | options)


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
