"""Tokens are made by `create_api_token`. Here they are listed, and revoked by deleting them."""

from typing import Any

import knox.admin
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from subscriptions.admin.base import NoAdding, Page, ReadOnly
from subscriptions.models import ApiToken, IdempotentRequest

# Knox's own page would make tokens for any user, superusers included.
admin.site.unregister(knox.admin.models.AuthToken)


@admin.register(ApiToken)
class ApiTokenAdmin(NoAdding, Page):
    list_display = ("__str__", "user", "name", "read_only", "created", "expiry")
    list_filter = ("read_only",)
    list_select_related = ("user",)
    search_fields = ("name", "token_key", "user__username")
    ordering = ("-created",)
    fields = ("name", "user", "read_only", "created", "expiry")
    readonly_fields = ("user", "read_only", "created", "expiry")
    actions = ("revoke",)

    @admin.action(description="Revoke selected API tokens", permissions=("delete",))
    def revoke(self, request: HttpRequest, tokens: QuerySet[Any]) -> None:
        count = tokens.count()
        self.log_deletions(request, tokens)
        tokens.delete()
        self.message_user(request, f"Tokens revoked: {count}.")


@admin.register(IdempotentRequest)
class IdempotentRequestAdmin(ReadOnly, Page):
    """Without the answer, which can hold what only its caller may see."""

    list_display = fields = ("key", "user", "created_at", "status")
    list_select_related = ("user",)
    search_fields = ("key", "user__username")
    ordering = ("-created_at",)
