from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from unfold.contrib.filters.admin import RangeDateFilter

from orders.models import Order, OrderItem, OrderStatus
from payments.models import TransactionPayment
from subscriptions import wording
from subscriptions.admin.base import staff_context
from subscriptions.admin.books.base import OfAccount, RecordPage
from subscriptions.admin.books.payments import payments_card
from subscriptions.admin.cards import Button, Card, badge, facts
from subscriptions.admin.forms import Form
from subscriptions.admin.links import link, page_of
from subscriptions.admin.views import ActionView
from subscriptions.errors import RefusedError
from subscriptions.services.fulfilment import MOVES, update_order

_UNPAID = (OrderStatus.PENDING, OrderStatus.VOID)
_MUST_NOT_SHIP = "This order has not been paid, and must not ship."


class UpdateOrder(ActionView):
    permissions = ("orders.change_order",)
    button = "Update the order"

    @cached_property
    def order(self) -> Order:
        order: Order = self.find(Order.objects.all(), pk=self.kwargs["pk"])
        return order

    def get_title(self) -> str:
        return f"Status and tracking of order {self.order}"

    def get_back_url(self) -> str:
        return page_of(self.order)

    def get_form(self, form_class: Any = None) -> Form:
        form: Form = super().get_form(form_class)
        statuses = (OrderStatus(self.order.status), *MOVES.get(self.order.status, ()))
        form.fields["status"] = forms.ChoiceField(
            choices=[(status.value, status.label) for status in statuses],
            initial=self.order.status,
            error_messages={"invalid_choice": f"The order is {self.order.status} by now."},
        )
        form.fields["tracking"] = forms.CharField(
            required=False,
            max_length=200,
            initial=self.order.tracking,
            help_text="The carrier's number or link. The customer sees it.",
        )
        return form

    def effect(self, form: Form) -> list[str]:
        if self.order.status in _UNPAID:
            raise RefusedError("order_not_paid", _MUST_NOT_SHIP)
        status, tracking = form.cleaned_data["status"], form.cleaned_data["tracking"]
        becomes = "stays" if status == self.order.status else "will be marked as"
        effect = [f"Order {self.order} {becomes} {status}."]
        if tracking != self.order.tracking:
            effect.append(f"Its tracking will be {tracking or 'removed'}.")
        if status == OrderStatus.CANCELLED != self.order.status:
            effect.append("This cannot be undone. It refunds nothing, and ends no subscription.")
        return effect

    def act(self, form: Form) -> str:
        context = staff_context(self.request, self.order.storefront)
        order = update_order(context, self.order, **form.cleaned_data)
        return f"Order {order} is {order.status}."


@admin.register(Order)
class OrderAdmin(RecordPage):
    list_display = ("number", "order_date", "account", "state", "source", "total", "tracking")
    list_filter = (OfAccount, "status", ("order_date", RangeDateFilter), "recurring", "storefront")
    list_select_related = ("account",)
    search_fields = (
        *("number", "tracking", "items__subscription__reference"),
        *("account__number", "account__name"),
    )
    search_help_text = "Order, tracking, subscription or account"
    has_timeline = True
    verbs = (("update", UpdateOrder),)

    @admin.display(description="Status", ordering="status")
    def state(self, order: Order) -> str:
        return badge(order.status, order.get_status_display())

    @admin.display(description="From")
    def source(self, order: Order) -> str:
        return "Subscription" if order.recurring else "Checkout"

    def alert(self, row: Order) -> str:
        return _MUST_NOT_SHIP if row.status in _UNPAID else ""

    def buttons(self, request: HttpRequest, row: Order) -> Iterator[Button]:
        if row.status not in _UNPAID and request.user.has_perms(UpdateOrder.permissions):
            yield Button("Status and tracking", "local_shipping", page_of(row, "update"))

    def cards(self, request: HttpRequest, row: Order) -> Iterator[Card]:
        yield facts(
            "Order",
            ("Status", self.state(row)),
            ("Tracking", row.tracking),
            ("Date", row.order_date),
            ("From", self.source(row)),
            ("Account", link(request, row.account)),
            ("Ordered by", row.user),
            ("Consent", link(request, getattr(row, "consent", None), "What was agreed")),
            ("Storefront", row.storefront),
            ("Note", row.note),
        )
        yield facts(
            "Addresses and amounts",
            ("Ship to", row.ship_to),
            ("Phone", row.ship_to and row.ship_to.daytime_phone),
            ("For the carrier", row.ship_to and row.ship_to.shipping_comments),
            ("Bill to", row.bill_to),
            ("Subtotal", row.subtotal),
            ("Shipping", row.shipping),
            ("Tax", row.tax),
            ("Adjustment", row.adjustment or None),
            ("Total", row.total),
        )
        items = row.items.select_related("product", "subscription")
        yield Card(
            "Lines",
            [
                _line(request, item)
                for item in sorted(items, key=lambda item: (item.parent_id or item.pk, item.pk))
            ],
            ("Product", "SKU", "Quantity", "Price", "Subtotal", "Subscription", "Delivery"),
        )
        yield payments_card(request, "Payments", TransactionPayment.objects.filter(order=row))


def _line(request: HttpRequest, item: OrderItem) -> tuple[object, ...]:
    if item.parent_id:
        return (f"↳ {item.product.name}", item.product.sku, item.quantity, "", "", "", "")
    delivery = f"No. {item.cycle}" if item.cycle else ""
    return (
        *(item.product.name, item.product.sku, item.quantity),
        *(wording.money(item.unit_price), item.subtotal),
        link(request, item.subscription),
        delivery if item.ships else "Does not ship now",
    )
