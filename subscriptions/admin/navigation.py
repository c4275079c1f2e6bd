"""The sidebar: each link for those who may open it."""

from collections.abc import Callable
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse

from subscriptions.admin.jobs.imports import importable_kinds
from subscriptions.admin.links import list_of
from subscriptions.admin.overview.forecast import ForecastView

# A link is a title, an icon, and a model's label or a route.
_GROUPS = {
    "": [
        ("Dashboard", "dashboard", "admin:index"),
        ("Forecast", "trending_up", "office:forecast"),
    ],
    "Customers": [
        ("Subscriptions", "autorenew", "subscriptions.Subscription"),
        ("Orders", "package_2", "orders.Order"),
        ("Payments", "payments", "payments.TransactionPayment"),
        ("Accounts", "group", "orders.Account"),
    ],
    "Catalogue": [
        ("Products", "inventory_2", "orders.Product"),
        ("Terms", "event_repeat", "subscriptions.SubProdTerm"),
        ("Price lists", "list_alt", "orders.PriceList"),
        ("Prices", "sell", "orders.PriceListItem"),
        ("Account groups", "groups", "orders.AccountGroup"),
        ("Shipping rates", "local_shipping", "orders.ShippingRate"),
        ("Tax rates", "percent", "orders.TaxRate"),
    ],
    "Jobs": [
        ("Runs", "play_circle", "subscriptions.Run"),
        ("Import", "upload_file", "office:import"),
    ],
    "Records": [
        ("Installments", "receipt_long", "subscriptions.Installment"),
        ("Payment methods", "credit_card", "payments.StoredPayment"),
        ("Events", "history", "subscriptions.Event"),
        ("Emails", "mail", "subscriptions.Email"),
        ("Consents", "handshake", "subscriptions.Consent"),
    ],
    "Settings": [
        ("Storefronts", "storefront", "orders.Storefront"),
        ("Users", "person", "auth.User"),
        ("Roles", "badge", "auth.Group"),
        ("Webhook endpoints", "webhook", "subscriptions.WebhookEndpoint"),
        ("Webhook deliveries", "outbox", "subscriptions.WebhookDelivery"),
        ("API tokens", "key", "subscriptions.ApiToken"),
        ("Schedule", "schedule", "django_celery_beat.PeriodicTask"),
    ],
}
_MAY_OPEN: dict[str, Callable[[HttpRequest], object]] = {
    "admin:index": lambda request: True,
    "office:forecast": lambda request: request.user.has_perms(ForecastView.permissions),
    "office:import": lambda request: importable_kinds(request.user),
}
_FOLDED = ("Records", "Settings")


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    groups = []
    for title, links in _GROUPS.items():
        items = [
            {"title": name, "icon": icon, "link": url}
            for name, icon, target in links
            if (url := _url(request, target))
        ]
        if items:
            groups.append({"title": title, "items": items, "collapsible": title in _FOLDED})
    return groups


def _url(request: HttpRequest, target: str) -> str:
    """Blank if the user may not open it."""
    if target in _MAY_OPEN:
        return reverse(target) if _MAY_OPEN[target](request) else ""
    model = apps.get_model(target)
    if not admin.site.get_model_admin(model).has_view_or_change_permission(request):
        return ""
    return list_of(model)
