"""The client's address, when proxies stand in between."""

from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase

View = Callable[[HttpRequest], HttpResponseBase]


def client_address_middleware(get_response: View) -> View:
    """Put it in `REMOTE_ADDR`, where the login lockout and the API's throttle look.

    Each trusted proxy adds one address to the header. Any before those, the client made up.
    """

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if proxies := settings.TRUSTED_PROXIES:
            addresses = request.headers.get("X-Forwarded-For", "").split(",")
            with suppress(IndexError, ValueError):
                request.META["REMOTE_ADDR"] = str(ip_address(addresses[-proxies].strip()))
        return get_response(request)

    return middleware
