from django.contrib import admin
from django.http import HttpRequest

from subscriptions.admin.base import NoAdding, Page, ReadOnly
from subscriptions.admin.exports import Exportable
from subscriptions.models import Email, NoticeMark


@admin.register(Email)
class EmailAdmin(Exportable, NoAdding, Page):
    """Deleting is left on, since deleting a user takes their emails along."""

    list_display = ("due_at", "kind", "recipient", "subject", "status", "problem")
    list_filter = ("storefront", "status", "kind")
    list_select_related = ("user",)
    search_fields = ("user__email",)
    search_help_text = "The recipient's email"
    fields = readonly_fields = (
        *("storefront", "kind", "recipient", "subject", "status"),
        *("due_at", "sent_at", "attempts", "next_attempt_at", "problem"),
    )

    def has_change_permission(self, request: HttpRequest, obj: Email | None = None) -> bool:
        return False

    def recipient(self, email: Email) -> str:
        return email.address or email.user.email


@admin.register(NoticeMark)
class NoticeMarkAdmin(ReadOnly, Page):
    list_display = ("subscription", "kind", "date")
    list_filter = ("kind",)
    list_select_related = ("subscription",)
    search_fields = ("subscription__reference",)
