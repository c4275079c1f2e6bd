"""Where a form may send a visitor back to."""

from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme


def next_path(request: HttpRequest) -> str:
    """The request's `next` if it is a path on this site, else nothing."""
    path = request.POST.get("next", request.GET.get("next", ""))
    plain = path.startswith("/") and path.isprintable()
    return path if plain and url_has_allowed_host_and_scheme(path, None) else ""
