"""Dropdowns for the codes that the catalogue stores as text."""

from typing import Any

from babel import Locale
from django import forms
from django.db import models
from django.http import HttpRequest
from unfold.widgets import UnfoldAdminSelectWidget

from orders.fields import COUNTRIES
from subscriptions.admin.base import Page
from subscriptions.admin.safeguards import WholeRowForm
from subscriptions.admin.storefront_choice import implied_storefront
from subscriptions.scope import scope_of


def country_name(code: str) -> str:
    return str(Locale("en").territories.get(code, code))


class StorefrontPage(Page):
    """For rows of one storefront. Its currencies and the countries are chosen, not typed."""

    form = WholeRowForm

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        implied = implied_storefront(request)
        initial = {"storefront": implied.pk} if implied else {}
        return initial | super().get_changeform_initial_data(request)

    def formfield_for_dbfield(
        self, db_field: "models.Field[Any, Any]", request: HttpRequest, **kwargs: Any
    ) -> forms.Field | None:
        if db_field.name == "country":
            choices = [(code, country_name(code)) for code in sorted(COUNTRIES, key=country_name)]
        elif db_field.name == "currency":
            storefronts = scope_of(request.user).storefronts()
            codes = {code for storefront in storefronts for code in storefront.currencies}
            choices = [(code, code) for code in sorted(codes)]
        else:
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        choices.insert(0, ("", "Select value"))
        return forms.ChoiceField(choices=choices, widget=UnfoldAdminSelectWidget)
