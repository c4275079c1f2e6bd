"""Bearer tokens."""

from typing import TYPE_CHECKING

from django.contrib.auth.models import User
from knox.auth import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from subscriptions.models import ApiToken

if TYPE_CHECKING:
    from rest_framework.views import APIView


class BearerAuthentication(TokenAuthentication):  # type: ignore[misc]  # Knox has no type hints.
    def authenticate_credentials(self, token: bytes) -> tuple[User, ApiToken]:
        try:
            if token.isalnum():
                user, stored = super().authenticate_credentials(token)
                return user, stored.apitoken
        except (AuthenticationFailed, ApiToken.DoesNotExist):
            pass
        raise AuthenticationFailed("The token is unknown, expired or revoked.", "invalid_token")


class TokenAllowsMethod(BasePermission):
    message = "This token is read-only."
    code = "read_only_token"

    def has_permission(self, request: Request, view: "APIView") -> bool:
        token = request.auth
        if not isinstance(token, ApiToken):
            return False
        return request.method in SAFE_METHODS or not token.read_only
