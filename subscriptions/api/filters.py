"""What the filters of every list share."""

import re
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator
from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field

from orders.models import Account
from subscriptions.api.errors import invalid
from subscriptions.api.limits import MAX_NUMBER
from subscriptions.api.visibility import Visible

_FLAGS = {"": None, "true": True, "1": True, "false": False, "0": False}


@extend_schema_field({"type": "integer", "minimum": 1, "maximum": MAX_NUMBER})
class IdFilter(filters.NumberFilter):  # type: ignore[misc]  # django-filter has no type hints.
    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, **options: object) -> None:
        super().__init__(field_name, min_value=1, **options)

    def get_max_validator(self) -> MaxValueValidator:
        return MaxValueValidator(MAX_NUMBER)


class _FlagField(forms.Field):
    def to_python(self, value: str | None) -> bool | None:
        try:
            return _FLAGS[(value or "").lower()]
        except KeyError:
            raise forms.ValidationError("Give true or false.", "invalid") from None


@extend_schema_field({"type": "boolean"})
class FlagFilter(filters.Filter):  # type: ignore[misc]  # As above.
    """django-filter's own takes what it cannot read for no filter at all."""

    field_class = _FlagField


class StorefrontFilters(filters.FilterSet):  # type: ignore[misc]  # As above.
    storefront = filters.CharFilter("storefront__slug", help_text="Its slug.")


class OwnerFilters(StorefrontFilters):
    """For rows that belong to an account."""

    account = filters.CharFilter(
        method="of_account", help_text="Its number or its id. Refused if that names two accounts."
    )
    account_id = IdFilter("account")
    account_number = filters.CharFilter("account__number")

    def of_account(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        visible = Visible(self.request.user)
        accounts = (
            visible.in_scope(Account.objects.all()) if visible.user.is_staff else visible.accounts()
        )
        account = account_named(text, accounts)
        return rows.filter(account=account) if account else rows.none()


def account_named(text: str, accounts: QuerySet[Account]) -> Account | None:
    """By its number or its id, which a query string cannot tell apart."""
    named = Q(number=text)
    if re.fullmatch("[1-9][0-9]{0,17}", text):
        named |= Q(pk=int(text))
    found = list(accounts.filter(named))
    if len(found) > 1:
        message = "This names two accounts. Use account_number or account_id."
        raise invalid("account", message, "ambiguous")
    return found[0] if found else None
