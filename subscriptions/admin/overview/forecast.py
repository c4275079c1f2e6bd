"""The forecast's page and its CSV."""

from collections import Counter
from datetime import date
from time import monotonic
from typing import Any

from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header

from subscriptions import wording
from subscriptions.admin.base import staff_context
from subscriptions.admin.overview.charts import Chart
from subscriptions.admin.storefront_choice import switcher
from subscriptions.admin.views import OfficeView
from subscriptions.context import Context
from subscriptions.reports.forecast import Expected, Forecast

#: How long one request works. A bigger shop's page shows its progress, and asks again.
SECONDS_AT_A_TIME = 2.0

_SPANS = {"28": "4 weeks", "91": "13 weeks", "182": "26 weeks", "364": "52 weeks"}
_USUAL_SPAN = "91"
_KEPT_SECONDS = 60 * 60
_SKUS_IN_CHART, _SKUS_IN_TABLE = 7, 100


class ForecastView(OfficeView):
    permissions = ("subscriptions.view_subscription", "payments.view_transactionpayment")
    template_name = "admin/overview/forecast.html"
    title = "Forecast"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        shops, days = switcher(request), request.GET.get("days", _USUAL_SPAN)
        if days not in _SPANS:
            raise Http404("The page offers no such span.")
        page: dict[str, Any] = {"switcher": shops, "spans": _SPANS, "days": days}
        if storefront := shops.chosen:
            context = staff_context(request, storefront)
            key = f"forecast:{storefront.uid}:{context.today}:{days}"
            page["url"] = f"{request.path}?storefront={storefront.pk}&days={days}"
            if "afresh" in request.GET:
                cache.delete(key)
                return redirect(page["url"])
            forecast = _carried_on(context, int(days), key)
            if forecast.complete and "csv" in request.GET:
                return _download(forecast, f"forecast-{storefront.slug}-{forecast.first}.csv")
            page |= {"storefront": storefront, "forecast": forecast, "kept": key in cache}
            if forecast.complete:
                page |= _presented(forecast)
        return self.render_to_response(self.get_context_data(**page))


def _carried_on(context: Context, days: int, key: str) -> Forecast:
    """One that a single request can finish is never kept, so a small shop's is always fresh."""
    kept: Forecast | None = cache.get(key)
    if kept and kept.complete:
        return kept
    forecast, deadline = kept or Forecast.begin(context, days), monotonic() + SECONDS_AT_A_TIME
    forecast.work(context)
    while not forecast.complete and monotonic() < deadline:
        forecast.work(context)
    if kept or not forecast.complete:
        cache.set(key, forecast, _KEPT_SECONDS)
    return forecast


def _download(forecast: Forecast, name: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    lines = forecast.sheet().csv_lines()
    return HttpResponse(lines, content_type="text/csv; charset=utf-8", headers=headers)


def _presented(forecast: Forecast) -> dict[str, Any]:
    total, weeks = forecast.total, forecast.weeks
    revenues = dict(sorted(total.revenue.items()))
    return {
        "units": total.units.total(),
        "sku_count": len(total.units),
        "revenues": revenues.values(),
        "charts": _charts(weeks, total.units, list(revenues)),
        "mondays": list(weeks),
        "revenue_rows": [
            (code, money, [week.revenue.get(code) for week in weeks.values()])
            for code, money in revenues.items()
        ],
        "unit_rows": [
            (sku, units, [week.units[sku] for week in weeks.values()])
            for sku, units in total.units.most_common(_SKUS_IN_TABLE)
        ],
    }


def _charts(weeks: dict[date, Expected], units: Counter[str], currencies: list[str]) -> list[Chart]:
    labels, each = [wording.day(monday) for monday in weeks], weeks.values()
    charts = [
        Chart(
            f"Revenue per week, {code}",
            "bar",
            labels,
            {code: [week.revenue[code].amount if code in week.revenue else 0 for week in each]},
        )
        for code in currencies
    ]
    skus = [sku for sku, _ in units.most_common(_SKUS_IN_CHART)]
    series = {sku: [week.units[sku] for week in each] for sku in skus}
    if others := units.keys() - skus:
        series["All others"] = [sum(week.units[sku] for sku in others) for week in each]
    return [Chart("Units per week", "bar", labels, series), *charts] if units else charts
