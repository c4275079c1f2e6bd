"""Cursor paging, by id, or with `updated_since` in the order of changes."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any
from uuid import UUID

from django.db.models import Q, QuerySet, UUIDField
from rest_framework import serializers
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from subscriptions.api.errors import invalid
from subscriptions.api.horizon import horizon
from subscriptions.api.limits import MAX_NUMBER

if TYPE_CHECKING:
    from rest_framework.views import APIView

PAGE_SIZE = 50
MAX_PAGE_SIZE = 200


class _Query(serializers.Serializer[Any]):
    cursor = serializers.CharField(required=False, max_length=200)
    page_size = serializers.IntegerField(min_value=1, max_value=MAX_PAGE_SIZE, default=PAGE_SIZE)
    updated_since = serializers.DateTimeField(required=False, default_timezone=UTC)


class CursorPaging(BasePagination):
    """A view offers `updated_since` by naming its time stamp in `sync_field`.

    The cursor is the last row's whole sort key. Django REST framework's own cursor counts an offset
    among equal stamps, which skips a row when one of them changes.
    """

    next_url: str | None = None

    def paginate_queryset(
        self, queryset: Any, request: Request, view: "APIView | None" = None
    ) -> list[Any]:
        query = _Query(data=request.query_params.dict())
        query.is_valid(raise_exception=True)
        size, since = query.validated_data["page_size"], query.validated_data.get("updated_since")
        stamp = getattr(view, "sync_field", "") if since else ""
        if since and not stamp:
            raise invalid("updated_since", "This list cannot be synced by time.")
        rows = _changed_since(queryset, stamp, since) if stamp else queryset.order_by("pk")
        if cursor := query.validated_data.get("cursor"):
            rows = rows.filter(_after(cursor, stamp, isinstance(rows.model._meta.pk, UUIDField)))
        page = list(rows[: size + 1])
        if len(page) > size:
            cursor = _cursor_at(page[size - 1], stamp)
            self.next_url = replace_query_param(request.build_absolute_uri(), "cursor", cursor)
        return page[:size]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.next_url})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        link = {"type": "string", "nullable": True, "example": None}
        return {
            "type": "object",
            "required": ["results", "next"],
            "properties": {
                "results": schema,
                "next": link | {"description": "The next page's address. Null on the last."},
            },
        }

    def get_schema_operation_parameters(self, view: "APIView") -> list[dict[str, Any]]:
        size = {"type": "integer", "minimum": 1, "maximum": MAX_PAGE_SIZE, "default": PAGE_SIZE}
        parameters: dict[str, tuple[str, dict[str, Any]]] = {
            "cursor": ("As found in `next`.", {"type": "string"}),
            "page_size": ("Rows per page.", size),
        }
        if getattr(view, "sync_field", ""):
            parameters["updated_since"] = (
                "Only rows changed at or after this time, in the order of their changes.",
                {"type": "string", "format": "date-time"},
            )
        return [
            {"name": name, "in": "query", "required": False, "description": text, "schema": schema}
            for name, (text, schema) in parameters.items()
        ]


def _changed_since(rows: QuerySet[Any], stamp: str, since: datetime) -> QuerySet[Any]:
    if limit := horizon():
        rows = rows.filter(**{f"{stamp}__lte": limit})
    return rows.filter(**{f"{stamp}__gte": since}).order_by(stamp, "pk")


def _cursor_at(row: Any, stamp: str) -> str:
    position = f"{row.pk} {getattr(row, stamp).isoformat() if stamp else ''}"
    return urlsafe_b64encode(position.encode()).decode().rstrip("=")


def _after(cursor: str, stamp: str, by_uuid: bool) -> Q:
    refusal = invalid("cursor", "This is not a cursor of this list. Follow `next`.")
    try:
        number, time = urlsafe_b64decode(f"{cursor}==").decode().split(" ")
        pk = UUID(number) if by_uuid else int(number)
        moment = time and datetime.fromisoformat(time).astimezone(UTC)
    except (ValueError, OverflowError):
        raise refusal from None
    if bool(moment) != bool(stamp) or (isinstance(pk, int) and not 0 <= pk <= MAX_NUMBER):
        raise refusal
    if not stamp:
        return Q(pk__gt=pk)
    # The first condition is the one that an index can seek to.
    return Q(**{f"{stamp}__gte": moment}) & (Q(**{f"{stamp}__gt": moment}) | Q(pk__gt=pk))
