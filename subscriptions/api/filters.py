"""What the filters of every list share."""

from django import forms
from django.core.validators import MaxValueValidator
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema_field

from subscriptions.api.limits import MAX_NUMBER


@extend_schema_field({"type": "integer", "minimum": 1, "maximum": MAX_NUMBER})
class IdFilter(filters.NumberFilter):  # type: ignore[misc]  # django-filter has no type hints.
    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, **options: object) -> None:
        super().__init__(field_name, min_value=1, **options)

    def get_max_validator(self) -> MaxValueValidator:
        return MaxValueValidator(MAX_NUMBER)


class StorefrontFilters(filters.FilterSet):  # type: ignore[misc]  # As above.
    storefront = filters.CharFilter("storefront__slug", help_text="Its slug.")
