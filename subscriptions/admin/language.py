"""The back office's own words are English only, so the words that it borrows must be too."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils import translation

Handler = Callable[[HttpRequest], HttpResponseBase]


def english_middleware(get_response: Handler) -> Handler:
    """Name it after `LocaleMiddleware`, whose choice it replaces."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if request.path.startswith(reverse("admin:index")):
            translation.activate("en")
        return get_response(request)

    return middleware
