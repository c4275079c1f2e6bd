"""The one shape of every error."""

import logging
from collections.abc import Iterator, Mapping
from typing import Any

from django.core import exceptions as django_errors
from django.http import Http404
from rest_framework import exceptions, serializers
from rest_framework.response import Response
from rest_framework.settings import api_settings

from subscriptions.errors import RefusedError, storable

logger = logging.getLogger(__name__)

_INVALID = "invalid_"
_LONGEST_TEXT = 1000


class FieldErrorSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(
        allow_null=True, help_text="Such as `lines.0.quantity`. Null for the body as a whole."
    )
    code = serializers.CharField()
    message = serializers.CharField()


class ErrorDetailSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="Stable, for programs.")
    message = serializers.CharField(help_text="For people. Its wording may change.")
    details = FieldErrorSerializer(many=True, help_text="Empty unless the status is 400.")


class ErrorSerializer(serializers.Serializer[Any]):
    error = ErrorDetailSerializer()


class ConflictError(exceptions.APIException):
    status_code = 409


class LengthRequiredError(exceptions.APIException):
    status_code = 411
    default_code = "length_required"
    default_detail = "Send the body with a Content-Length, not in chunks."


class TooLargeError(exceptions.APIException):
    status_code = 413
    default_code = "body_too_large"


def invalid(field: str, message: str, code: str = "invalid") -> exceptions.ValidationError:
    """A 400 that names `field`, to be raised."""
    return exceptions.ValidationError({field: [message]}, code)


def handle(error: Exception, context: dict[str, Any]) -> Response:
    """Django REST framework's exception handler."""
    known = _translate(error, getattr(context["view"], "refusal_fields", {}))
    response = Response(status=known.status_code)
    for header, name in (("WWW-Authenticate", "auth_header"), ("Retry-After", "wait")):
        if value := getattr(known, name, None):
            response[header] = str(value)
    if isinstance(known, exceptions.ValidationError):
        details = list(_flatten(known.detail, ()))
        first = details[0]
        code = error.code if isinstance(error, RefusedError) else "invalid_input"
        message = ": ".join(filter(None, (first["field"], first["message"])))
    else:
        details, code, message = [], str(known.get_codes()), str(known.detail)
    message = storable(message, _LONGEST_TEXT)
    response.data = {"error": {"code": code, "message": message, "details": details}}
    return response


def _translate(error: Exception, refusal_fields: Mapping[str, str]) -> exceptions.APIException:
    match error:
        case RefusedError(code=code) if code in refusal_fields or code.startswith(_INVALID):
            field = refusal_fields.get(code, code.removeprefix(_INVALID))
            return invalid(field, error.message, code)
        case RefusedError():
            return ConflictError(error.message, error.code)
        case django_errors.ValidationError():
            return exceptions.ValidationError(serializers.as_serializer_error(error))
        case django_errors.PermissionDenied():
            return exceptions.PermissionDenied(str(error) or None)
        case Http404() | django_errors.ObjectDoesNotExist():
            return exceptions.NotFound()
        case django_errors.SuspiciousOperation():
            return exceptions.ParseError("The request is malformed, or has too many parameters.")
        case exceptions.APIException():
            return error
    logger.error("An API request failed.", exc_info=error)
    return exceptions.APIException("Something went wrong on the shop's side.", "server_error")


def _flatten(detail: object, path: tuple[str, ...]) -> Iterator[dict[str, str | None]]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            whole = name in (api_settings.NON_FIELD_ERRORS_KEY, django_errors.NON_FIELD_ERRORS)
            yield from _flatten(inner, path if whole else (*path, str(name)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield {
            "field": storable(".".join(path), _LONGEST_TEXT) or None,
            "code": getattr(detail, "code", None) or "invalid",
            "message": storable(str(detail), _LONGEST_TEXT),
        }
