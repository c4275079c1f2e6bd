"""Tokens are made by `create_api_token`. Here they are listed, and revoked by deleting them."""

from typing import Any

import knox.admin
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from orders.admin_base import NoAdding, Page
from subscriptions.models import ApiToken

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
