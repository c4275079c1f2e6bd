"""The "Export CSV" button of a list."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from html import unescape
from typing import Any

from django.contrib.admin.options import IncorrectLookupParameters
from django.contrib.admin.utils import label_for_field, lookup_field
from django.contrib.admin.views.main import ERROR_FLAG, ChangeList
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.db.models import Model
from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern
from django.utils.html import strip_tags
from django.utils.http import content_disposition_header
from django.utils.safestring import SafeData
from django.utils.text import slugify

from orders.models import Order
from orders.money import Money, plain
from payments.models import TransactionPayment
from subscriptions.admin.base import ModelAdmin
from subscriptions.admin.cards import Button
from subscriptions.admin.links import list_of, page_for, route
from subscriptions.importing.formats.perennial import WITHHELD
from subscriptions.models import Installment, Subscription
from subscriptions.reports import exports
from subscriptions.reports.sheets import Cell, Sheet

_CHUNK_SIZE = 1000
# Each takes a queryset of its own model, hence `Any`.
_KINDS: Mapping[type[Model], Callable[[Any], Sheet]] = {
    Subscription: lambda rows: exports.export_subscriptions(rows.sold()),
    Order: exports.export_orders,
    Installment: exports.export_installments,
    TransactionPayment: exports.export_payments,
}


class Exportable(ModelAdmin):
    """Name it before `Page`. Whoever may see the list may export it, as filtered and searched."""

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.export_view)
        return [route(self.model, "export", view), *super().get_urls()]

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        response = super().changelist_view(request, extra_context)
        context = response.context_data if isinstance(response, TemplateResponse) else None
        if context and "cl" in context:
            url = page_for(self.model, "export") + context["cl"].get_query_string()
            buttons = (*self.list_buttons(request), Button("Export CSV", "download", url))
            context["actions_list"] = [*context["actions_list"], *map(asdict, buttons)]
        return response

    def list_buttons(self, request: HttpRequest) -> Iterable[Button]:
        """Others, to stand before it."""
        return ()

    def export_view(self, request: HttpRequest) -> HttpResponseBase:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        try:
            shown = self.get_changelist_instance(request)
        except IncorrectLookupParameters:
            return redirect(list_of(self.model, **{ERROR_FLAG: 1}))
        kind = _KINDS.get(self.model)
        sheet = kind(shown.queryset) if kind else self._as_shown(shown)
        if not request.user.has_perm("payments.add_storedpayment"):
            sheet = sheet.masked("payment_token", WITHHELD)  # Only an import needs it.
        name = f"{slugify(self.opts.verbose_name_plural or '')}.csv"
        return StreamingHttpResponse(
            sheet.csv_lines(),
            content_type="text/csv; charset=utf-8",
            headers={"Content-Disposition": content_disposition_header(True, name)},
        )

    def _as_shown(self, shown: ChangeList) -> Sheet:
        columns: list[Any] = [name for name in shown.list_display if name != "action_checkbox"]

        def rows() -> Iterator[list[Cell]]:
            for row in shown.queryset.iterator(_CHUNK_SIZE):
                yield [self._cell(row, column) for column in columns]

        labels = (str(label_for_field(column, self.model, self)) for column in columns)
        return Sheet([label.lower().replace(" ", "_") for label in labels], rows())

    def _cell(self, row: Model, column: str) -> Cell:
        with suppress(ObjectDoesNotExist):
            field, _source, value = lookup_field(column, row, self)
            if field and field.choices:
                value = dict(field.flatchoices).get(value, value)
            return _as_cell(value)
        return None


def _as_cell(value: object) -> Cell:
    match value:
        case SafeData():
            return " ".join(unescape(strip_tags(str(value))).split())
        case Money():
            return f"{value.currency.code} {plain(value)}"
        case None | int() | date() | Decimal():
            return value
        case list() | tuple():
            return ", ".join(str(_as_cell(part)) for part in value if part)
        case _:
            return str(value)
