"""My Orders, and the page of one order."""

from typing import Any

from django.core.paginator import Paginator
from django.db.models import Prefetch, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from orders.models import Order, OrderItem, OrderStatus
from subscriptions.drafts import Map
from subscriptions.services import maps
from subscriptions.web.base import AccountMixin

_PAGE_SIZE = 20


class OrderMixin(AccountMixin):
    def orders(self) -> QuerySet[Order]:
        items = OrderItem.objects.select_related("product", "term", "subscription")
        items = items.prefetch_related("product__translations", "term__translations")
        visible = self.storefront.orders.filter(account__in=self.context.roles)
        return visible.exclude(status=OrderStatus.VOID).prefetch_related(Prefetch("items", items))

    def lines(self, order: Order) -> list[Map]:
        """Its major lines, each with the parts of its kit."""
        items = order.items.all()
        return [
            self._line(item) | {"parts": [self._line(p) for p in items if p.parent_id == item.pk]}
            for item in items
            if item.parent_id is None
        ]

    def _line(self, item: OrderItem) -> Map:
        locale = self.context.locale
        return {
            "item": item,
            "name": item.product.texts(locale)["name"],
            "plan": item.term.display_names(locale)["order_display_name"] if item.term else "",
        }


class OrderListPage(OrderMixin):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        placed = self.orders().filter(account=self.account, recurring=False).order_by("-pk")
        page = Paginator(placed, _PAGE_SIZE).get_page(request.GET.get("page"))
        orders = [(order, self.lines(order)) for order in page]
        return render(request, "account/orders.html", {"orders": orders, "page_obj": page})


class OrderPage(OrderMixin):
    def get(self, request: HttpRequest, number: str, **kwargs: Any) -> HttpResponse:
        if "\0" in number:
            raise Http404
        order = self.orders().select_related("ship_to", "bill_to").get(number=number)
        payments = self.storefront.payments.filter(Q(order=order) | Q(charge__order=order))
        lines = self.lines(order)
        values = {
            "order": order,
            "lines": lines,
            "included": order.recurring and order.adjustment and not order.total,
            "ship_to": maps.address_map(order.ship_to, self.context.locale),
            "bill_to": maps.address_map(order.bill_to, self.context.locale),
            "payments": payments.select_related("stored_payment").order_by("pk"),
        }
        return render(request, "account/order.html", values)
