"""Staff take out a subscription for a customer: first for whom, then what."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from orders.models import Account, Order, OrderStatus, Product
from payments.card_numbers import refuse_card_number
from payments.models import PURCHASE_ORDER, PaymentStatus, StoredPayment
from subscriptions.admin.base import staff_context
from subscriptions.admin.forms import DateField, Form
from subscriptions.admin.links import list_of, page_of
from subscriptions.admin.subscriptions import fields
from subscriptions.admin.subscriptions.fields import TYPED, AddressQuestion, form_of
from subscriptions.admin.views import ActionView
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.errors import RefusedError
from subscriptions.models import FINAL_STATUSES, Subscription
from subscriptions.models.subscriptions import MAX_QUANTITY
from subscriptions.services.agreement import draw_up
from subscriptions.services.cart import withdraw_checkout
from subscriptions.services.checkout import Checkout, CheckoutLine, place_order, quote_checkout
from subscriptions.services.options import subscription_options
from subscriptions.services.payment_methods import add_purchase_order


class PhoneOrderView(ActionView):
    template_name = "admin/subscriptions/subscription/action.html"
    permissions = ("subscriptions.view_subscription", "subscriptions.add_subscription")
    button = "Place the order"
    #: What `effect` has quoted, and so what `act` buys.
    checkout: Checkout

    @cached_property
    def buyer(self) -> Form:
        """The first step, whose answers stay in the address."""
        markets = [(s, code) for s in self.scope.storefronts() for code in s.currencies]
        accounts, query = self.scope.narrow(Account.objects.all()), self.request.GET
        asked = {
            "account": fields.search_field("account", accounts, label="Customer"),
            "market": fields.market_field("Storefront", markets),
        }
        return form_of(asked, data=query if "market" in query else None, initial=query.dict())

    @cached_property
    def account(self) -> Account:
        account: Account = self.buyer.cleaned_data["account"]
        return account

    @cached_property
    def context(self) -> Context:
        storefront, currency = self.buyer.cleaned_data["market"]
        return staff_context(self.request, storefront, account=self.account, currency=currency)

    def get_title(self) -> str:
        return f"Phone order for {self.account}" if self.buyer.is_valid() else "Phone order"

    def get_back_url(self) -> str:
        return list_of(Subscription)

    def get_success_url(self) -> str:
        order = self._placed()
        subscription = order and order.subscriptions.top_level().first()
        return page_of(subscription) if subscription else self.get_back_url()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.buyer.is_valid():
            template = "admin/subscriptions/subscription/buyer.html"
            return render(request, template, self.get_context_data(form=self.buyer))
        return super().get(request, *args, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.buyer.is_valid():
            return self.get(request)
        if order := self._placed():
            if order.status == OrderStatus.PENDING:
                self._warn_of_open_payment(order)
            else:
                messages.info(request, f"This form was sent before, and made order {order}.")
            return redirect(self.get_success_url())
        return super().post(request, *args, **kwargs)

    def get_form(self, form_class: Any = None) -> Form:
        context = self.context
        products = fields.products_with_terms(context.storefront)
        offers = [o for some in subscription_options(context, products).values() for o in some]
        known = fields.known_addresses(context.storefront, self.account)
        asked = {
            "term": fields.term_field(products, offers),
            "quantity": forms.IntegerField(min_value=1, max_value=MAX_QUANTITY, initial=1),
            "start": DateField(required=False, help_text="Leave this empty to start today."),
            **AddressQuestion("ship_to", known).fields("Shipping address"),
            **AddressQuestion("bill_to", known).fields(
                "Billing address", required=False, help_text="Only if it is another one."
            ),
            **self._payment_fields(),
        }
        return form_of(asked, **self.get_form_kwargs())

    def _payment_fields(self) -> fields.Fields:
        options, more = fields.payment_options(self.context, self.account), {}
        may_add = self.request.user.has_perm("payments.add_storedpayment")
        if self.account.may_pay_on_account and may_add:
            options[TYPED] = ("A new purchase order", TYPED)
            more["payment-number"] = forms.CharField(
                label="Purchase order number",
                required=False,
                max_length=255,
                validators=[refuse_card_number],
            )
        return {"payment": fields.payment_field(options), **more}

    def effect(self, form: Form) -> Sequence[str]:
        data, context = form.cleaned_data, self.context
        term = context.storefront.terms.select_related("product").get(pk=data["term"])
        lines = [CheckoutLine(term.product, data["quantity"], term, data["start"])]
        ship_to = AddressQuestion("ship_to", ()).answer(data)
        if ship_to is None:
            raise RefusedError("address_incomplete", "Choose a shipping address.")
        bill_to = AddressQuestion("bill_to", ()).answer(data) or ship_to
        quote, method = quote_checkout(context, lines, ship_to, bill_to), self._method(data)
        self.checkout = Checkout(
            key=self.key,
            lines=lines,
            ship_to=ship_to,
            bill_to=bill_to,
            stored_payment=method,
            expected_total=quote.amounts.total,
        )
        agreement = draw_up(context, quote, ship_to, bill_to, method)
        quoted = replace(agreement, declaration="").text.splitlines()
        return [*self._had_already(term.product), *filter(None, quoted)]

    def _had_already(self, product: Product) -> Iterator[str]:
        """This also outdates the same order in another tab, or a colleague's."""
        own = self.account.subscriptions.current().filter(storefront=self.context.storefront)
        same = own.filter(product=product).exclude(status__in=FINAL_STATUSES)
        if references := ", ".join(map(str, same.order_by("reference"))):
            yield f"{self.account} has this product already ({references}). This adds another."

    def _method(self, data: Map) -> StoredPayment | None:
        chosen: StoredPayment | str | None = data["payment"]
        if not isinstance(chosen, str):
            return chosen
        if not data["payment-number"]:
            raise RefusedError("invalid_number", "Give the purchase order's number.")
        return StoredPayment(payment_type=PURCHASE_ORDER, token=data["payment-number"])

    def act(self, form: Form) -> str:
        checkout, context = self.checkout, self.context
        if (method := checkout.stored_payment) and method.pk is None:
            saved = add_purchase_order(context, self.account, method.token)
            checkout = replace(checkout, stored_payment=saved)
        result = place_order(context, checkout)
        order, payment = result.order, result.payment
        if payment and payment.status == PaymentStatus.UNAVAILABLE:
            # The customer is on the line to decide, so no run should charge it later.
            withdraw_checkout(context, order)
        if order.status == OrderStatus.VOID:
            why = payment and (payment.message or payment.get_status_display())
            raise RefusedError("not_paid", f"Nothing was charged or ordered. The payment: {why}")
        if order.status == OrderStatus.PENDING:
            self._warn_of_open_payment(order)
            return ""
        return f"Order {order} is placed."

    def _warn_of_open_payment(self, order: Order) -> None:
        message = f"The payment for order {order} is still open. Do not place it again."
        messages.warning(self.request, message)

    def _placed(self) -> Order | None:
        orders = self.account.orders.filter(storefront=self.context.storefront)
        return orders.filter(checkout_key=self.key).exclude(status=OrderStatus.VOID).first()
