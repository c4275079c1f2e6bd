from django.contrib import admin

from subscriptions.admin.base import Page, ReadOnly
from subscriptions.models import (
    Run,
)


@admin.register(Run)
class RunAdmin(ReadOnly, Page):
    list_display = ("__str__", "storefront", "as_of", "stage", "status", "finished_at")
    list_filter = ("storefront", "status")
