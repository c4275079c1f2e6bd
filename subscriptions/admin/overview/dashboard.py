"""The start page. Each part is there only for those who may see what it is made from."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import dropwhile
from typing import Any

from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest
from django.utils import timezone

from orders.models import PriceList, Product, ShippingRate, Storefront, TaxRate
from orders.money import Money, zero
from subscriptions import wording
from subscriptions.admin.links import list_of
from subscriptions.admin.overview.attention import queues
from subscriptions.admin.overview.charts import Chart
from subscriptions.admin.storefront_choice import switcher
from subscriptions.models import Status, SubProdTerm
from subscriptions.reports.recovery import Fate
from subscriptions.reports.runs import run_is_overdue, whole_runs
from subscriptions.reports.standing import standing
from subscriptions.reports.trends import Period, Trends, trends

_MOST_REASONS = 6


@dataclass(frozen=True, slots=True)
class Shelf:
    """A part of the catalogue."""

    title: str
    count: int
    url: str


def dashboard(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    """Unfold's `DASHBOARD_CALLBACK`."""
    shops, may = switcher(request), request.user.has_perm
    context |= {"title": "Dashboard", "switcher": shops}
    if (storefront := shops.chosen) is None:
        return context
    today = storefront.date_of(storefront.now())
    context |= {"storefront": storefront, "today": today}
    context["queues"] = list(queues(request, storefront))
    if may("subscriptions.view_run"):
        context["runs"] = {
            "latest": storefront.runs.order_by("-started_at").first(),
            "whole": whole_runs(storefront).first(),
            "overdue": run_is_overdue(storefront, timezone.now()),
        }
    if may("subscriptions.view_subscription"):
        context |= _figures(storefront, today, money=may("payments.view_transactionpayment"))
    else:
        context["shelves"] = list(_shelves(request, storefront))
        if may("subscriptions.view_subprodterm"):
            unpriced = storefront.terms.filter(parent=None, prices=None)
            context["unpriced"] = unpriced.select_related("product")[:20]
    return context


def _figures(storefront: Storefront, today: date, *, money: bool) -> dict[str, Any]:
    now = standing(storefront, today)
    year = trends(storefront, today, now)
    reasons = year.reasons
    commonest = reasons.most_common(_MOST_REASONS)
    if others := reasons.total() - sum(count for _, count in commonest):
        commonest.append(("Other reasons", others))
    earned = {code for level in year.levels.values() for code in level.mrr}
    currencies = list(dict.fromkeys((storefront.default_currency, *sorted(earned))))
    months = list(dropwhile(_is_blank, year.months))
    figures = {
        "standing": now,
        "recent": year.recent,
        "months": months[::-1],
        "reasons": commonest,
        "reasons_total": reasons.total(),
        "active_change": year.recent.opening and now.active - year.recent.opening.active,
        "level_charts": _level_charts(year, currencies if money else []),
        "churn_chart": _churn_chart(months),
    }
    if money:
        figures["revenues"] = _revenues(currencies, now.mrr, year.recent)
        figures["declines_chart"] = _declines_chart(months)
    return figures


def _is_blank(month: Period) -> bool:
    return not (month.closing or month.churn or any(t.count for t in month.declines.values()))


def _revenues(
    currencies: list[str], mrr: dict[str, Money], recent: Period
) -> list[tuple[Money, Money | None]]:
    """Each currency's, with its change over the recent days."""
    revenues = []
    for code in currencies:
        amount, before = mrr.get(code, zero(code)), recent.opening
        revenues.append((amount, amount - before.mrr.get(code, zero(code)) if before else None))
    return revenues


def _level_charts(year: Trends, currencies: list[str]) -> list[Chart]:
    days, levels = [wording.day(day) for day in year.levels], year.levels.values()
    charts = [
        Chart(
            f"Monthly recurring revenue, {code}",
            "line",
            days,
            {code: [level.mrr[code].amount if code in level.mrr else 0 for level in levels]},
        )
        for code in currencies
    ]
    active = {"Active": [level.active for level in levels]}
    return [*charts, Chart("Active subscriptions", "line", days, active, ["#6366f1"])]


def _churn_chart(months: list[Period]) -> Chart:
    series = {
        status.value.capitalize(): [month.ended[status] for month in months]
        for status in (Status.CANCELLED, Status.EXPIRED)
    }
    return Chart("Churn", "bar", _names(months), series, ["#f43f5e", "#94a3b8"])


def _declines_chart(months: list[Period]) -> Chart:
    series = {fate.capitalize(): [month.declines[fate].count for month in months] for fate in Fate}
    colours = ["#10b981", "#f59e0b", "#f43f5e"]
    return Chart("Declined payments", "bar", _names(months), series, colours)


def _names(months: list[Period]) -> list[str]:
    return [f"{month.first:%b %Y}" for month in months]


def _shelves(request: HttpRequest, storefront: Storefront) -> Iterator[Shelf]:
    counts: dict[type[Model], int] = {
        Product: Product.objects.count(),
        SubProdTerm: storefront.terms.filter(parent=None).count(),
        PriceList: storefront.price_lists.count(),
        ShippingRate: storefront.shipping_rates.count(),
        TaxRate: storefront.tax_rates.count(),
    }
    for model, count in counts.items():
        if admin.site.get_model_admin(model).has_view_permission(request):
            yield Shelf(str(model._meta.verbose_name_plural).capitalize(), count, list_of(model))
