"""Unfold's search for a page by its name, which crashes on a page number that it does not have."""

from typing import Any

from django.contrib import admin
from django.core.paginator import InvalidPage
from django.http import Http404, HttpRequest, HttpResponse


def page_search(request: HttpRequest) -> HttpResponse:
    site: Any = admin.site  # Unfold has no type hints.
    try:
        response: HttpResponse = site.search(request)
    except InvalidPage as error:
        raise Http404(error) from error
    return response
