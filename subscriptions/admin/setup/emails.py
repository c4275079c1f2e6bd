from django.contrib import admin

from subscriptions.admin.base import NoAdding, Page, ReadOnly
from subscriptions.models import Email, NoticeMark


@admin.register(Email)
class EmailAdmin(NoAdding, Page):
    """Deleting is left on, since deleting a user takes their emails along."""

    list_display = ("due_at", "kind", "user", "subject", "status", "attempts", "problem")
    list_filter = ("storefront", "status", "kind")
    list_select_related = ("user",)
    search_fields = ("user__email", "subject")
    readonly_fields = tuple(field.name for field in Email._meta.fields)


@admin.register(NoticeMark)
class NoticeMarkAdmin(ReadOnly, Page):
    list_display = ("subscription", "kind", "date")
    list_filter = ("kind",)
    list_select_related = ("subscription",)
    search_fields = ("subscription__reference",)
