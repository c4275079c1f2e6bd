from django import forms
from django.contrib import admin
from django.http import HttpRequest

from orders.models import Storefront
from subscriptions.admin.base import NoDeleting, Page
from subscriptions.storefronts import open_storefront


class StorefrontForm(forms.ModelForm[Storefront]):
    """An emptied JSON field arrives as None, which these columns do not take."""

    def clean_processors(self) -> object:
        return self.cleaned_data["processors"] or {}

    def clean_retry_days(self) -> object:
        return self.cleaned_data["retry_days"] or []


@admin.register(Storefront)
class StorefrontAdmin(NoDeleting, Page):
    form = StorefrontForm
    list_display = ("slug", "name", "time_zone", "sandbox")
    readonly_fields = ("clock_offset",)
    fixed_fields = ("slug", "sandbox")

    def save_model(
        self, request: HttpRequest, obj: Storefront, form: StorefrontForm, change: bool
    ) -> None:
        if change:
            obj.save(update_fields=form.changed_data)
        else:
            open_storefront(obj)
