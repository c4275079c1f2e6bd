"""What the admin pages of every app share."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.options import BaseModelAdmin
from django.db import models
from django.http import HttpRequest

from orders.models import AccountGroup, PriceList, Storefront

_SMALL_TABLES = (Storefront, AccountGroup, PriceList)

# These classes serve every model, so they name none: hence `Any`.


class _Fields(BaseModelAdmin[Any]):
    """Numbers in the user's own spelling, and no dropdown over a table that grows."""

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.raw_id_fields = [  # type: ignore[misc]  # The stubs allow it only on the class.
            field.name
            for field in self.opts.fields
            if field.is_relation and field.related_model not in _SMALL_TABLES
        ]

    def formfield_for_dbfield(
        self, db_field: "models.Field[Any, Any]", request: HttpRequest, **kwargs: Any
    ) -> forms.Field | None:
        if isinstance(db_field, models.DecimalField):
            kwargs["localize"] = True
        return super().formfield_for_dbfield(db_field, request, **kwargs)


class Page(_Fields, admin.ModelAdmin[Any]):
    fixed_fields: tuple[str, ...] = ()
    """Chosen when a row is added, and read-only from then on."""

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return (*self.readonly_fields, *(self.fixed_fields if obj else ()))


class Inline(_Fields, admin.TabularInline[Any, Any]):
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
