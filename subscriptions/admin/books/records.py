from collections.abc import Iterator

from django.contrib import admin
from django.http import HttpRequest
from unfold.contrib.filters.admin import ChoicesDropdownFilter, RangeDateFilter

from subscriptions import wording
from subscriptions.admin.books.base import OfAccount, RecordPage
from subscriptions.admin.cards import Card, badge, facts, local
from subscriptions.admin.links import link
from subscriptions.admin.timeline import actor_of, details_of
from subscriptions.models import Consent, Event, Installment


@admin.register(Installment)
class InstallmentAdmin(RecordPage):
    list_display = ("subscription", "number", "due_date", "state", "total", "settled_on")
    list_filter = (OfAccount, "status", ("due_date", RangeDateFilter), "subscription__storefront")
    list_select_related = ("subscription",)
    search_fields = (
        *("subscription__reference", "subscription__account__number"),
        "subscription__account__name",
    )
    search_help_text = "Subscription or account"
    account_paths = ("subscription__account",)

    @admin.display(description="Status", ordering="status")
    def state(self, installment: Installment) -> str:
        return badge(installment.status, installment.get_status_display())

    def cards(self, request: HttpRequest, row: Installment) -> Iterator[Card]:
        yield facts(
            "Installment",
            ("Status", self.state(row)),
            ("Subscription", link(request, row.subscription)),
            ("Account", link(request, row.subscription.account)),
            ("Due", row.due_date),
            ("Settled", row.settled_on),
            ("Payment", link(request, row.payment)),
        )
        yield facts(
            "Amounts",
            ("Price", wording.money(row.unit_price)),
            ("Quantity", row.quantity),
            ("Subtotal", row.subtotal),
            ("Shipping", row.shipping),
            ("Tax", row.tax),
            ("Adjustment", row.adjustment or None),
            ("Total", row.total),
        )


@admin.register(Consent)
class ConsentAdmin(RecordPage):
    list_display = ("order", "user", "agreed")
    list_filter = (OfAccount, "order__storefront")
    list_select_related = ("order__storefront", "user")
    search_fields = ("order__number", "order__account__number", "order__account__name")
    search_help_text = "Order or account"
    account_paths = ("order__account",)

    def agreed(self, consent: Consent) -> str:
        return local(consent.agreed_at, consent.order.storefront)

    def cards(self, request: HttpRequest, row: Consent) -> Iterator[Card]:
        yield facts(
            "Consent",
            ("Order", link(request, row.order)),
            ("Who", row.user),
            ("When", self.agreed(row)),
            ("The exact words", row.text),
        )


@admin.register(Event)
class EventAdmin(RecordPage):
    list_display = ("when", "type", "subscription", "order", "payment", "who")
    list_filter = (OfAccount, ("type", ChoicesDropdownFilter), "storefront")
    list_select_related = ("storefront", "subscription", "order", "payment", "actor")
    sortable_by = ("when",)
    search_fields = ("subscription__reference", "order__number")
    search_help_text = "Subscription or order"
    account_paths = ("subscription__account", "order__account", "payment__account")

    @admin.display(ordering="pk")
    def when(self, event: Event) -> str:
        return local(event.occurred_at, event.storefront)

    def who(self, event: Event) -> str:
        return actor_of(event)

    def cards(self, request: HttpRequest, row: Event) -> Iterator[Card]:
        yield facts(
            str(row),
            ("When", self.when(row)),
            ("Who", self.who(row)),
            ("Subscription", link(request, row.subscription)),
            ("Order", link(request, row.order)),
            ("Payment", link(request, row.payment)),
            ("Storefront", row.storefront),
        )
        yield facts("Details", *details_of(row))
