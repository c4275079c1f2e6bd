"""What a request may hold, checked before any view sees it."""

import json
import re
from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework.exceptions import NotFound, ParseError
from rest_framework.parsers import BaseParser
from rest_framework.request import Request
from rest_framework.settings import api_settings
from rest_framework.throttling import UserRateThrottle

from subscriptions.api.errors import LengthRequiredError, TooLargeError, invalid

MAX_BODY_BYTES = 256 * 1024
MAX_DEPTH = 10
#: The largest whole number that a database takes.
MAX_NUMBER = 2**63 - 1

_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
_TOO_DEEP = f"The body may nest {MAX_DEPTH} levels deep at most."


class Throttle(UserRateThrottle):
    """Per user, so that more tokens do not buy more requests."""

    def get_rate(self) -> str:
        return f"{settings.API_REQUESTS_PER_MINUTE}/minute"


class JSONParser(BaseParser):
    """Takes one object, in UTF-8, with only such values as every database can store."""

    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        try:
            data = json.loads(stream.read().decode(), parse_int=_whole_number)
        except RecursionError:
            raise ParseError(_TOO_DEEP) from None
        except ValueError as error:
            raise ParseError(f"The body is not JSON in UTF-8: {error}") from error
        if not isinstance(data, dict):
            raise ParseError("The body must be a JSON object.")
        _check(data, ())
        return data


def check_request(request: Request, path_values: Mapping[str, object]) -> None:
    for value in path_values.values():
        if _UNSTORABLE.search(str(value)) or (isinstance(value, int) and value > MAX_NUMBER):
            raise NotFound
    for name, values in request.query_params.lists():
        _check(" ".join((name, *values)), (name,))
    # Django reads such a body as empty, and an empty body refunds everything.
    if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
        raise LengthRequiredError
    try:
        too_large = len(request.body) > MAX_BODY_BYTES
    except RequestDataTooBig:
        too_large = True
    if too_large:
        raise TooLargeError(f"The body may have {MAX_BODY_BYTES} bytes at most.")


def _whole_number(digits: str) -> int:
    """Cut short where it is too large anyway, since Python refuses to read thousands of digits."""
    return int(digits[:30])


def _check(value: object, path: tuple[str, ...]) -> None:
    field = ".".join(path) or api_settings.NON_FIELD_ERRORS_KEY
    if isinstance(value, dict | list):
        if len(path) >= MAX_DEPTH:
            raise ParseError(_TOO_DEEP)
        for name, inner in value.items() if isinstance(value, dict) else enumerate(value):
            _check(name, path)
            _check(inner, (*path, str(name)))
    elif isinstance(value, str) and _UNSTORABLE.search(value):
        raise invalid(field, "Text may not hold a NUL or half of a surrogate pair.")
    elif isinstance(value, int | float) and not abs(value) <= MAX_NUMBER:
        raise invalid(field, "This number is out of range.")
