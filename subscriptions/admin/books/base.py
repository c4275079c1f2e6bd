"""What the pages of orders, payments and other records share."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse

from orders.models import Account
from subscriptions.admin.base import Page, ReadOnly
from subscriptions.admin.cards import Button, Card
from subscriptions.admin.exports import Exportable
from subscriptions.admin.links import may_view
from subscriptions.admin.timeline import timeline
from subscriptions.models import Event
from subscriptions.scope import scope_of

# These classes serve several models, so they name none: hence `Any`.


class RecordPage(ReadOnly, Exportable, Page):
    """A list, newest first, and for each row a page of cards. Only services change a row.

    A search matches part of a field called `name`, and the whole of any other.
    """

    change_form_template = "admin/office/books/record.html"
    fields = readonly_fields = ("id",)
    ordering = ("-pk",)
    list_filter_submit = True
    actions = None
    account_paths: Sequence[str] = ("account",)
    #: Whether its rows have `events`.
    has_timeline = False

    def cards(self, request: HttpRequest, row: Any) -> Iterable[Card]:
        raise NotImplementedError

    def buttons(self, request: HttpRequest, row: Any) -> Iterable[Button]:
        return ()

    def alert(self, row: Any) -> str:
        return ""

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        row = context["original"]
        context |= {
            "cards": list(self.cards(request, row)),
            "buttons": list(self.buttons(request, row)),
            "alert": self.alert(row),
        }
        if self.has_timeline and may_view(request, Event):
            context["timeline"] = timeline(request, row.events.all(), row.storefront)
        return super().render_change_form(request, context, *args, **kwargs)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Any], search_term: str
    ) -> tuple[QuerySet[Any], bool]:
        if not (term := search_term.replace("\0", "").strip()):
            return queryset, False
        conditions = (
            Q((f"{name}__icontains", term))
            if name.endswith("name")
            else Q((name, term)) | Q((name, term.upper()))
            for name in self.search_fields
        )
        return _matching_any(queryset, conditions), False


class OfAccount(admin.SimpleListFilter):
    """For links from an account's page. It offers no choice, as accounts are too many."""

    title = "account"
    parameter_name = "account__id__exact"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self.paths = model_admin.account_paths
        if (value := self.value()) is None:
            return []
        try:
            self.chosen = list(scope_of(request.user).narrow(Account.objects.filter(pk=value)))
        except ValueError as error:
            raise IncorrectLookupParameters(error) from error
        return [(value, account.name) for account in self.chosen]

    def has_output(self) -> bool:
        return self.value() is not None

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.value() is None:
            return queryset
        return _matching_any(queryset, (Q((f"{p}__in", self.chosen)) for p in self.paths))


def _matching_any(rows: QuerySet[Any], conditions: Iterable[Q]) -> QuerySet[Any]:
    """A union, since a database uses no index for an OR across joins."""
    everything, parts = rows.model._default_manager.order_by().values("pk"), []
    for condition in conditions:
        with suppress(ValueError):  # Words, where the field is a number.
            parts.append(everything.filter(condition))
    return rows.filter(pk__in=everything.none().union(*parts, all=True))
