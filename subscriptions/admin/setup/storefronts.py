import re
from typing import Any
from zoneinfo import available_timezones

from django import forms
from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest
from unfold import widgets

from orders.models import Storefront
from subscriptions.admin.base import NoDeleting, Page
from subscriptions.scope import scope_of
from subscriptions.storefronts import open_storefront


class _ListField(forms.Field):
    """Values between commas."""

    widget = widgets.UnfoldAdminTextInputWidget

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def to_python(self, value: str | None) -> Any:
        return re.findall(r"[^\s,;]+", value or "")


class CurrenciesField(_ListField):
    def to_python(self, value: str | None) -> list[str]:
        return list(dict.fromkeys(code.upper() for code in super().to_python(value)))


class DaysField(_ListField):
    def to_python(self, value: str | None) -> list[int | str]:
        """What is no number is left for the model to refuse."""
        words = super().to_python(value)
        return [int(word) if re.fullmatch("[0-9]{1,9}", word) else word for word in words]


class ProcessorsField(forms.Field):
    widget = widgets.UnfoldAdminTextareaWidget({"rows": 2})

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, dict):
            return "\n".join(f"{kind}: {name}" for kind, name in value.items())
        return value

    def to_python(self, value: str | None) -> dict[str, str]:
        processors = {}
        for line in filter(str.strip, (value or "").splitlines()):
            kind, _, name = (part.strip() for part in line.partition(":"))
            if not (kind and name and kind.isprintable()) or kind in processors:
                raise forms.ValidationError(
                    "Give each payment type one line, such as card: stripe."
                )
            processors[kind] = name
        return processors


def _choices(names: Any) -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(names)]


class StorefrontForm(forms.ModelForm[Storefront]):
    currencies = CurrenciesField(help_text="Such as USD, EUR. The first is the default.")
    time_zone = forms.ChoiceField(
        choices=lambda: _choices(available_timezones()),
        initial="UTC",
        widget=widgets.UnfoldAdminSelectWidget,
        help_text="Deliveries and payments fall due at its midnight.",
    )
    retry_days = DaysField(
        label="Retry a declined payment after",
        required=False,
        help_text="Days after the first decline, such as 1, 3, 7, 14. Blank for no retries.",
    )
    processors = ProcessorsField(
        required=False,
        help_text="Only for a payment type that is not named after its processor. "
        "One a line, such as card: stripe.",
    )
    hooks = forms.ChoiceField(
        choices=lambda: _choices(settings.PERENNIAL_HOOKS),
        widget=widgets.UnfoldAdminSelectWidget,
        help_text="The shop's own rules, as its developer registered them.",
    )

    class Meta:
        labels = {  # noqa: RUF012 (Django reads it once)
            "slug": "Short name",
            "default_locale": "Language",
            "catch_up": "After missed runs",
            "merge": "Ship and charge together",
        }
        help_texts = {  # noqa: RUF012
            "slug": "In addresses and commands, such as eu-shop. It cannot be changed.",
            "default_locale": "Such as en or de-CH, for shoppers who have not chosen one.",
            "sandbox": "A sandbox moves no real money. This cannot be changed.",
        }


@admin.register(Storefront)
class StorefrontAdmin(NoDeleting, Page):
    form = StorefrontForm
    list_display = ("name", "slug", "sells_in", "time_zone", "payments")
    fixed_fields = ("slug", "sandbox")
    fieldsets = (
        (
            None,
            {"fields": ("name", "slug", "sandbox", "currencies", "time_zone", "default_locale")},
        ),
        ("Billing", {"fields": ("merge", "catch_up", "retry_days")}),
        ("For developers", {"fields": ("processors", "hooks")}),
    )
    #: What staff who only read see in place of the stored JSON.
    _IN_WORDS = {"currencies": "sells_in", "retry_days": "retries", "processors": "routes"}  # noqa: RUF012

    def has_add_permission(self, request: HttpRequest) -> bool:
        return not scope_of(request.user).limited and super().has_add_permission(request)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj is None or self.has_change_permission(request, obj):
            return self.fieldsets
        return [
            (title, {"fields": [self._IN_WORDS.get(str(name), name) for name in part["fields"]]})
            for title, part in self.fieldsets
        ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return (*super().get_readonly_fields(request, obj), *self._IN_WORDS.values())

    def sells_in(self, storefront: Storefront) -> str:
        return ", ".join(storefront.currencies)

    def payments(self, storefront: Storefront) -> str:
        return "Sandbox" if storefront.sandbox else "Live"

    @admin.display(description="Retry a declined payment after")
    def retries(self, storefront: Storefront) -> str:
        days = ", ".join(map(str, storefront.retry_days))
        return f"{days} days" if days else "Never"

    @admin.display(description="Processors")
    def routes(self, storefront: Storefront) -> str:
        return ProcessorsField().prepare_value(storefront.processors) or "By payment type"

    def save_model(
        self, request: HttpRequest, obj: Storefront, form: StorefrontForm, change: bool
    ) -> None:
        if change:
            obj.save(update_fields=form.changed_data)
        else:
            open_storefront(obj)
