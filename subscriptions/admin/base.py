"""What every model's page starts from."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, cast

from django import forms
from django.contrib import admin
from django.contrib.admin.options import BaseModelAdmin
from django.contrib.admin.utils import get_fields_from_path
from django.contrib.auth.models import User
from django.db import models
from django.http import HttpRequest
from django.urls import URLPattern

from orders.models import AccountGroup, PriceList, Storefront
from subscriptions.admin.forms import AmountField, AmountInput
from subscriptions.admin.links import route
from subscriptions.admin.views import OfficeView
from subscriptions.context import Context
from subscriptions.scope import scope_of

# Unfold has no type hints, and adds to Django's classes without changing their methods.
if TYPE_CHECKING:
    ModelAdmin = admin.ModelAdmin[Any]
    TabularInline = admin.TabularInline[Any, Any]
else:
    from unfold.admin import ModelAdmin, TabularInline

_SMALL_TABLES = (Storefront, AccountGroup, PriceList)

# These classes serve every model, so they name none: hence `Any`.


def staff_context(request: HttpRequest, storefront: Storefront, **details: Any) -> Context:
    return Context(storefront, storefront.now(), cast("User", request.user), staff=True, **details)


class Scoped(BaseModelAdmin[Any]):
    """Shows and offers only the rows of the user's storefronts."""

    def get_queryset(self, request: HttpRequest) -> models.QuerySet[Any]:
        return scope_of(request.user).narrow(super().get_queryset(request))

    def formfield_for_foreignkey(
        self, db_field: "models.ForeignKey[Any]", request: HttpRequest, **kwargs: Any
    ) -> forms.ModelChoiceField[Any] | None:
        field = super().formfield_for_foreignkey(db_field, request, **kwargs)
        if field is not None and field.queryset is not None:
            field.queryset = scope_of(request.user).narrow(field.queryset)
        return field

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._reached(request) and super().has_view_permission(request, obj)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._reached(request) and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self._reached(request) and super().has_delete_permission(request, obj)

    def _reached(self, request: HttpRequest) -> bool:
        return scope_of(request.user).reaches(self.model)


class _Fields(Scoped):
    """Numbers in the user's own spelling, and no dropdown over a table that grows."""

    def get_autocomplete_fields(self, request: HttpRequest) -> tuple[str, ...]:
        return tuple(
            field.name
            for field in self.opts.fields
            if field.is_relation and field.related_model not in _SMALL_TABLES
        )

    def formfield_for_dbfield(
        self, db_field: "models.Field[Any, Any]", request: HttpRequest, **kwargs: Any
    ) -> forms.Field | None:
        if isinstance(db_field, models.DecimalField):
            kwargs |= {"form_class": AmountField, "widget": AmountInput}
        return super().formfield_for_dbfield(db_field, request, **kwargs)


class _ScopedChoices(admin.RelatedFieldListFilter):
    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> list[Any]:
        rows = scope_of(request.user).narrow(field.related_model._default_manager.all())
        return [(row.pk, str(row)) for row in rows]


class Page(_Fields, ModelAdmin):
    fixed_fields: tuple[str, ...] = ()
    """Chosen when a row is added, and read-only from then on."""

    verbs: Sequence[tuple[str, type[OfficeView]]] = ()
    """A row's further pages, by the last word of their routes' names."""

    list_per_page = 50
    show_facets = admin.ShowFacets.NEVER  # It and the full count each read the whole table.
    show_full_result_count = False

    def get_urls(self) -> list[URLPattern]:
        own = (route(self.model, verb, view.as_view(), "<int:pk>/") for verb, view in self.verbs)
        return [*own, *super().get_urls()]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self._reached(request) and super().has_add_permission(request)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return (*self.readonly_fields, *(self.fixed_fields if obj else ()))

    def get_list_filter(self, request: HttpRequest) -> list[Any]:
        filters: Sequence[Any] = super().get_list_filter(request)
        return [(name, _ScopedChoices) if self._is_relation(name) else name for name in filters]

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """PostgreSQL cannot even look for a NUL."""
        return "\0" not in value and super().lookup_allowed(lookup, value, request)

    def get_search_results(
        self, request: HttpRequest, queryset: models.QuerySet[Any], search_term: str
    ) -> tuple[models.QuerySet[Any], bool]:
        """A list's search box refuses a NUL, but an autocomplete passes it on."""
        return super().get_search_results(request, queryset, search_term.replace("\0", " "))

    def _is_relation(self, name: object) -> bool:
        return isinstance(name, str) and get_fields_from_path(self.model, name)[-1].is_relation


class Inline(_Fields, TabularInline):
    extra = 0


class NoAdding:
    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class NoDeleting:
    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ReadOnly(NoAdding, NoDeleting):
    """For what only the engine and the services write."""

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class SavesOnlyChanges:
    """For rows that a run writes too: saving the whole row could undo what it just wrote."""

    def save_model(
        self, request: HttpRequest, obj: Any, form: forms.ModelForm[Any], change: bool
    ) -> None:
        stamps = [field.name for field in obj._meta.fields if getattr(field, "auto_now", False)]
        obj.save(update_fields=[*form.changed_data, *stamps] if change else None)
