"""Reviewing and paying, and what came of it."""

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from orders.models import Order, OrderStatus
from payments.models import PaymentStatus, TransactionPayment
from subscriptions.errors import RefusedError
from subscriptions.models import Consent
from subscriptions.services.agreement import Agreement, draw_up
from subscriptions.services.cart import checkout_orders, withdraw_checkout
from subscriptions.services.checkout import Checkout, place_order
from subscriptions.services.payments import follow_up
from subscriptions.services.quotes import Quote, quote_checkout
from subscriptions.web.store.choices import CheckoutStep
from subscriptions.web.store.forms import ConsentForm

#: The cart's note of the checkout and payment method whose bank wants the cardholder.
_NEEDS_CARDHOLDER = "needs_cardholder"


class Review(CheckoutStep):
    def get(self, request: HttpRequest) -> HttpResponse:
        return self._review(ConsentForm())

    def post(self, request: HttpRequest) -> HttpResponse:
        form = ConsentForm(request.POST)
        form.full_clean()
        key = form.cleaned_data.get("key", "")
        if checkout_orders(self.context, key).exclude(status=OrderStatus.VOID).exists():
            return redirect(self.url("checkout-result", key=key))
        return self._review(form)

    def _review(self, form: ConsentForm) -> HttpResponse:
        if not (lines := self.cart.lines(self.context)):
            return redirect(self.url("cart"))
        if not (ship_to := self.addresses.get(self.chosen("ship_to"))):
            return redirect(self.url("checkout-address"))
        if not (payment := self.chosen("payment")):
            return redirect(self.url("checkout-payment"))
        bill_to = self.addresses.get(self.chosen("bill_to"), ship_to)
        try:
            quote = quote_checkout(self.context, lines, ship_to, bill_to)
        except RefusedError as refusal:
            messages.error(self.request, refusal.message)
            return redirect(self.url("cart"))
        method = self.methods[payment]
        agreement = draw_up(self.context, quote, ship_to, bill_to, method)
        if form.is_bound and "agree" not in form.errors:
            try:
                return self._pay(form, quote, agreement)
            except RefusedError as refusal:
                messages.error(self.request, refusal.message)
                return redirect(self.url("checkout"))
        shown = {
            "form": form,
            "key": self.cart.key,
            "agreement": agreement,
            "due_now": quote.due_now,
            "by_card": method and not method.is_purchase_order,
            "needs_cardholder": self.cart.choices.get(_NEEDS_CARDHOLDER)
            == f"{self.cart.key}:{payment}",
        }
        return render(self.request, "shop/checkout/review.html", shown)

    def _pay(self, form: ConsentForm, quote: Quote, agreement: Agreement) -> HttpResponse:
        seen = (form.cleaned_data.get("key"), form.cleaned_data.get("fingerprint"))
        if seen != (self.cart.key, agreement.fingerprint):
            message = _(
                "Your order has changed since you saw it. Nothing was charged: "
                "please check it again."
            )
            raise RefusedError("agreement_changed", message)
        result_page = self.url("checkout-result", key=self.cart.key)
        in_person = form.cleaned_data["in_person"]
        checkout = Checkout(
            key=self.cart.key,
            lines=[purchase.line for purchase in quote.purchases],
            ship_to=agreement.ship_to,
            bill_to=agreement.bill_to,
            stored_payment=self.methods[self.chosen("payment")],
            expected_total=quote.amounts.total,
            return_url=self.request.build_absolute_uri(result_page) if in_person else "",
            consent=agreement.text,
        )
        result = place_order(self.context, checkout)
        payment = result.payment
        if payment and payment.status == PaymentStatus.AWAITING_SHOPPER:
            return redirect(payment.action_url)
        if payment and payment.status == PaymentStatus.UNAVAILABLE:
            # The shopper is here to decide, so no run should charge it behind their back.
            withdraw_checkout(self.context, result.order)
        return redirect(result_page)


class Result(CheckoutStep):
    """Also where a gateway's page leads back to."""

    def get(self, request: HttpRequest, key: str) -> HttpResponse:
        order = self._order(key)
        payment = order.payments.filter(charge=None).first()
        if payment and payment.is_open:
            payment = follow_up(self.context, payment)
            order.refresh_from_db()
        if order.status == OrderStatus.VOID:
            return self._not_paid(payment)
        awaited = payment and payment.status == PaymentStatus.AWAITING_SHOPPER
        shown = {
            "order": order,
            "payment": payment,
            "awaited": awaited,
            "consent": Consent.objects.filter(order=order).first(),
            "subscribed": order.subscriptions.exists(),
        }
        return render(request, "shop/checkout/result.html", shown)

    def post(self, request: HttpRequest, key: str) -> HttpResponse:
        """The shopper gives up on the gateway's page, to pay another way."""
        withdraw_checkout(self.context, self._order(key))
        return redirect(self.url("checkout-result", key=key))

    def _order(self, key: str) -> Order:
        if order := checkout_orders(self.context, key).first():
            return order
        raise Http404

    def _not_paid(self, payment: TransactionPayment | None) -> HttpResponse:
        status = payment.status if payment else None
        if payment and status == PaymentStatus.ACTION_REQUIRED:
            return self.choose(_NEEDS_CARDHOLDER, f"{self.cart.key}:{payment.stored_payment_id}")
        if status == PaymentStatus.DECLINED:
            message = _(
                "The payment was declined, and nothing was charged. "
                "Your cart is kept: try again, or choose another way to pay."
            )
        elif payment and payment.action_url:
            message = _("The payment was not finished, and nothing was charged. Your cart is kept.")
        else:
            message = _(
                "The payment could not be sent to the payment provider, and nothing was charged. "
                "Your cart is kept: please try again in a moment."
            )
        messages.error(self.request, message)
        return redirect(self.url("checkout"))
