"""What the OpenAPI schema says of every route, so that no view has to repeat it."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import Direction, OpenApiParameter, OpenApiResponse

from subscriptions.api import idempotency
from subscriptions.api.errors import ErrorSerializer

_ERRORS = {
    "400": "Bad input. `details` names the fields.",
    "401": "The token is missing, unknown, expired or revoked.",
    "403": "The token or its user may not do this.",
    "404": "There is no such thing, or the user may not see it.",
    "429": "Too many requests. Wait for `Retry-After` seconds.",
}
_WRITE_ERRORS = {
    "409": "The present state forbids this. `code` says why.",
    "411": "The body came in chunks, without a `Content-Length`.",
    "413": "The body is too large.",
    "415": "The body is not `application/json`.",
}
_IDEMPOTENCY_KEY = OpenApiParameter(
    idempotency.HEADER,
    {"type": "string", "pattern": idempotency.KEY_PATTERN},
    OpenApiParameter.HEADER,
    description="A repeat under the same key gets the first answer, and does not act again.",
)


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "subscriptions.api.authentication.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        return [_IDEMPOTENCY_KEY] if self.method == "POST" else []

    def _get_response_bodies(self, direction: Direction = "response") -> dict[str, Any]:
        errors = _ERRORS if self.method == "GET" else _ERRORS | _WRITE_ERRORS
        bodies = {
            status: self._get_response_for_code(  # type: ignore[no-untyped-call]
                OpenApiResponse(ErrorSerializer, text), status, direction=direction
            )
            for status, text in errors.items()
        }
        return dict(sorted((bodies | super()._get_response_bodies(direction)).items()))
