"""What every API view starts from."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, TypeVar, cast
from uuid import uuid4

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.utils.cache import add_never_cache_headers
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from orders.models import Account, Storefront
from subscriptions.api import idempotency, limits
from subscriptions.api.errors import invalid
from subscriptions.api.visibility import Visible
from subscriptions.context import Context
from subscriptions.models import IdempotentRequest
from subscriptions.web.base import language_of

Row = TypeVar("Row", bound=Model)


class ApiView(GenericAPIView[Any]):
    """Checks the token and the limits, and honours `Idempotency-Key`, before a handler runs."""

    #: The time stamp behind `updated_since`. Blank for a list that does not offer it.
    sync_field = ""
    #: The field to blame for a refusal, by its code. Otherwise `invalid_x` blames `x`.
    refusal_fields: Mapping[str, str] = {}

    _claimed: IdempotentRequest | None = None

    @property
    def user(self) -> User:
        return cast("User", self.request.user)

    @cached_property
    def visible(self) -> Visible:
        return Visible(self.user)

    @cached_property
    def request_key(self) -> str:
        """For a service that acts once per key. A repeated `Idempotency-Key` gives the same."""
        return f"api-{(self._claimed.pk if self._claimed else uuid4()).hex}"

    def context_for(
        self, storefront: Storefront, account: Account | None = None, currency: str = ""
    ) -> Context:
        return Context(
            storefront,
            storefront.now(),
            self.user,
            account,
            locale=language_of(self.request, storefront),
            currency=currency,
            staff=self.user.is_staff,
        )

    def validated(self, serializer_class: type[Serializer[Any]], **options: Any) -> Any:
        """The request's body, or a 400."""
        # An empty body can arrive as an HTML form, in which a missing flag would mean false.
        body = dict(self.request.data)
        serializer = serializer_class(data=body, context=self.get_serializer_context(), **options)
        for name in self.request.query_params:
            # Left unread, `refund/?amount=1.00` would refund everything.
            if name in serializer.fields and name not in body:
                raise invalid(name, "Send this in the JSON body, not in the query string.")
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data

    def named(self, field: str, rows: QuerySet[Row], **lookup: object) -> Row:
        """The row that a field of the body names. A hidden one reads like a missing one."""
        row = rows.filter(**lookup).first()
        if row is None:
            raise invalid(field, f"There is no such {rows.model._meta.verbose_name}.", "not_found")
        return row

    def require_staff(self, permission: str) -> None:
        if not (self.user.is_staff and self.user.has_perm(permission)):
            raise PermissionDenied(f"This is for staff with the permission {permission}.")

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        limits.check_request(request, kwargs)
        self._claimed = idempotency.claim(request, self.user)

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, idempotency.AlreadyAnswered):
            return exc.response
        return super().handle_exception(exc)

    def finalize_response(
        self, request: Request, response: Response, *args: Any, **kwargs: Any
    ) -> Response:
        if self._claimed:
            idempotency.finish(self._claimed, response)
        add_never_cache_headers(response)
        return super().finalize_response(request, response, *args, **kwargs)
