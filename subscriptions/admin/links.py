"""The addresses of a model's pages."""

from collections.abc import Callable

from django.db.models import Model
from django.http import HttpRequest, HttpResponseBase
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html


def route_name(model: type[Model], verb: str) -> str:
    """As the admin names its own routes, without the namespace."""
    return f"{model._meta.app_label}_{model._meta.model_name}_{verb}"


def route(
    model: type[Model], verb: str, view: Callable[..., HttpResponseBase], prefix: str = ""
) -> URLPattern:
    """For `page_of` if the prefix takes a row's id, and otherwise for `page_for`."""
    return path(f"{prefix}{verb.replace('_', '-')}/", view, name=route_name(model, verb))


def page_of(row: Model, verb: str = "change") -> str:
    return reverse(f"admin:{route_name(type(row), verb)}", args=[row.pk])


def page_for(model: type[Model], verb: str, **query: object) -> str:
    """A page that is about no one row."""
    texts = {name: str(value) for name, value in query.items()}
    return reverse(f"admin:{route_name(model, verb)}", query=texts)


def list_of(model: type[Model], **filters: object) -> str:
    return page_for(model, "changelist", **filters)


def may_view(request: HttpRequest, model: type[Model]) -> bool:
    return request.user.has_perm(f"{model._meta.app_label}.view_{model._meta.model_name}")


def link(request: HttpRequest, row: Model | None, text: str = "") -> str:
    """Plain text for someone who may not open it."""
    if row is None:
        return ""
    if not may_view(request, type(row)):
        return text or str(row)
    return format_html('<a href="{}">{}</a>', page_of(row), text or row)
