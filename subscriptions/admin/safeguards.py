"""What keeps an edit or a deletion from reaching further than staff can see."""

from collections.abc import Collection
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.deletion import get_candidate_relations_to_delete
from django.http import HttpRequest
from django.utils.text import capfirst, get_text_list

from subscriptions.admin.base import ModelAdmin
from subscriptions.scope import scope_of

# These classes serve many models, so they name none: hence `Any`.


class WholeRowForm(forms.ModelForm[Any]):
    """Django passes over a constraint that involves a read-only field. The database does not."""

    def full_clean(self) -> None:
        super().full_clean()
        if self.is_bound and not self.errors:
            try:
                self.instance.validate_constraints()
            except ValidationError as error:
                self.add_error(None, ValidationError(error.messages))


def kept_by(row: models.Model) -> list[str]:
    """The kinds of row that forbid deleting this one, such as “subscriptions”."""
    relations: Any = get_candidate_relations_to_delete(row._meta)
    kinds = (
        str(relation.related_model._meta.verbose_name_plural)
        for relation in relations
        if relation.on_delete is models.PROTECT
        and relation.related_model._base_manager.filter(
            models.Q((relation.field.name, row))
        ).exists()
    )
    return sorted(set(kinds))


class KeptWhileUsed(ModelAdmin):
    """Says why in a line. Django would load and name every row in the way, of any storefront."""

    instead_of_deleting = "Disable it instead."

    def get_deleted_objects(
        self, objs: Any, request: HttpRequest
    ) -> tuple[list[str], dict[str, int], set[str], list[str]]:
        reasons = [
            f"{capfirst(get_text_list(kinds, 'and'))} refer to “{row}”. {self.instead_of_deleting}"
            for row in objs
            if (kinds := kept_by(row))
        ]
        if reasons:
            return [], {}, set(), reasons
        if not all(self.has_delete_permission(request, row) for row in objs):
            return [], {}, {str(self.opts.verbose_name)}, []
        return super().get_deleted_objects(objs, request)


class Shared(ModelAdmin):
    """Rows of no one storefront. Limited staff only read those that other storefronts use."""

    change_form_before_template = "admin/office/shared.html"

    def uses(self, row: Any) -> Collection[tuple[models.QuerySet[Any], str]]:
        """What depends on the row, each with the path to its storefront."""
        raise NotImplementedError

    def is_used_elsewhere(self, request: HttpRequest, row: Any) -> bool:
        ours = scope_of(request.user).storefront_ids
        if ours is None or row is None:
            return False
        if "_used_elsewhere" not in vars(row):  # One page asks for permission many times.
            vars(row)["_used_elsewhere"] = any(
                rows.exclude(**{f"{path}__in": ours}).exists() for rows, path in self.uses(row)
            )
        return bool(vars(row)["_used_elsewhere"])

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        allowed = super().has_change_permission(request, obj)
        return allowed and not self.is_used_elsewhere(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        allowed = super().has_delete_permission(request, obj)
        return allowed and not self.is_used_elsewhere(request, obj)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        would_change = self.has_change_permission(request)
        context["shared"] = would_change and self.is_used_elsewhere(request, context["original"])
        return super().render_change_form(request, context, *args, **kwargs)
