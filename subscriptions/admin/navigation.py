"""The sidebar: each link for those who may open it."""

from typing import Any

from django.apps import apps
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse

# A link is a title, an icon, and a model's label or an `OfficeView`'s route.
_GROUPS = {
    "": [("Dashboard", "dashboard", "admin:index")],
    "Customers": [
        ("Subscriptions", "autorenew", "subscriptions.Subscription"),
        ("Orders", "package_2", "orders.Order"),
        ("Payments", "payments", "payments.TransactionPayment"),
        ("Accounts", "group", "orders.Account"),
    ],
}


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    groups = []
    for title, links in _GROUPS.items():
        items = [
            {"title": name, "icon": icon, "link": url}
            for name, icon, target in links
            if (url := _url(request, target))
        ]
        if items:
            groups.append({"title": title, "items": items})
    return groups


def _url(request: HttpRequest, target: str) -> str:
    if ":" in target:
        return reverse(target)
    model = apps.get_model(target)
    if not admin.site.get_model_admin(model).has_view_or_change_permission(request):
        return ""
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
