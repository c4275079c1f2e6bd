"""Quoting a cart, buying it, and asking what became of that."""

from django.urls import path
from django.utils import translation
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.exceptions import APIException
from rest_framework.request import Request
from rest_framework.response import Response

from orders.models import Order, OrderStatus, Product
from payments.models import PaymentStatus, StoredPayment, TransactionPayment
from subscriptions.api import checkout_shapes as shapes
from subscriptions.api.base import ApiView
from subscriptions.api.checkout_shapes import CheckoutStatus
from subscriptions.api.errors import ErrorSerializer, invalid
from subscriptions.api.maps import amounts_map, as_json, subscription_item
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.services import maps
from subscriptions.services.agreement import draw_up
from subscriptions.services.cart import withdraw_checkout
from subscriptions.services.checkout import Checkout, place_order
from subscriptions.services.payments import follow_up
from subscriptions.services.quotes import CheckoutLine, quote_checkout


class NotPaidError(APIException):
    status_code = 402


class CartView(ApiView):
    refusal_fields = {  # noqa: RUF012 (never changed)
        "currency_not_offered": "currency",
        "invalid_start": "lines",
        "start_not_offered": "lines",
        "address_incomplete": "ship_to",
    }

    def buyer(self, cart: Map) -> Context:
        storefront = self.named("storefront", self.visible.storefronts(), slug=cart["storefront"])
        account = None
        if "account" in cart:
            account = self.named("account", self.visible.accounts(), **cart["account"])
        return self.context_for(storefront, account, cart.get("currency", ""))

    def lines(self, context: Context, cart: Map) -> list[CheckoutLine]:
        skus = {line["sku"] for line in cart["lines"]}
        products = Product.objects.prefetch_related("translations").in_bulk(skus, field_name="sku")
        offered = context.storefront.terms.filter(product__in=products.values(), parent=None)
        terms = {(term.product_id, term.code): term for term in offered}
        lines = []
        for index, line in enumerate(cart["lines"]):
            if not (product := products.get(line["sku"])):
                raise invalid(f"lines.{index}.sku", "There is no such product.", "not_found")
            term = terms.get((product.pk, line["term"]))
            if line["term"] and not term:
                raise invalid(f"lines.{index}.term", "The product has no such term.", "not_found")
            lines.append(CheckoutLine(product, line["quantity"], term, line["start_date"]))
        return lines

    def stored_payment(self, context: Context, cart: Map) -> StoredPayment | None:
        if cart.get("stored_payment") is None:
            return None
        own = context.storefront.stored_payments.filter(account=context.account)
        return self.named("stored_payment", own, pk=cart["stored_payment"])


class QuoteView(CartView):
    @extend_schema(
        operation_id="checkouts_quote",
        request=shapes.CartSerializer,
        responses=shapes.QuoteSerializer,
    )
    def post(self, request: Request) -> Response:
        """What a checkout would charge, and what the shopper would agree to. It writes nothing."""
        cart = self.validated(shapes.CartSerializer)
        context, ship_to = self.buyer(cart), cart.get("ship_to")
        bill_to, method = cart.get("bill_to", ship_to), self.stored_payment(context, cart)
        quote = quote_checkout(context, self.lines(context, cart), ship_to, bill_to)
        with translation.override(context.locale):
            agreement = draw_up(context, quote, ship_to, bill_to, method).text if ship_to else None
        lines = [
            {
                "sku": purchase.line.product.sku,
                "term": purchase.option["code"],
                "quantity": purchase.line.quantity,
                "unit_price": purchase.unit_price,
                "ships": purchase.ships,
                "trial_end": purchase.trial_end,
                **amounts_map(share),
            }
            for purchase, share in zip(quote.purchases, quote.shares, strict=True)
        ]
        totals = amounts_map(quote.amounts) | {"due_now": quote.due_now}
        return Response(as_json({"lines": lines, **totals, "agreement": agreement}))


class CheckoutList(CartView):
    @extend_schema(
        request=shapes.PurchaseSerializer,
        responses={
            201: OpenApiResponse(shapes.CheckoutSerializer, "The order is placed."),
            202: OpenApiResponse(shapes.CheckoutSerializer, "The payment is still open."),
            402: OpenApiResponse(ErrorSerializer, "Nothing was charged, and nothing will be."),
        },
    )
    def post(self, request: Request) -> Response:
        """Place the order, start its subscriptions, and charge what is due now."""
        cart = self.validated(shapes.PurchaseSerializer)
        context = self.buyer(cart)
        checkout = Checkout(
            key=self.request_key,
            lines=self.lines(context, cart),
            ship_to=cart["ship_to"],
            bill_to=cart.get("bill_to"),
            stored_payment=self.stored_payment(context, cart),
            expected_total=cart.get("expected_total"),
            return_url=cart["return_url"],
            consent=cart["consent"],
        )
        result = place_order(context, checkout)
        order, payment = result.order, result.payment
        if payment and payment.status == PaymentStatus.UNAVAILABLE:
            # The shopper is here to decide, so no run should charge it behind their back.
            withdraw_checkout(context, order)
            payment.refresh_from_db()
        if order.status == OrderStatus.VOID:
            raise _not_paid(payment)
        status = 202 if order.status == OrderStatus.PENDING else 201
        try:
            return Response(_shown(context, order, payment), status)
        except Exception as error:
            # Whatever a hook raised, a 4xx would tell the client to buy the cart again.
            raise RuntimeError(f"Order {order.number} is placed, but cannot be shown.") from error


class CheckoutDetail(ApiView):
    @extend_schema(responses=shapes.CheckoutSerializer)
    def get(self, request: Request, id: int) -> Response:  # noqa: A002 (the route's name for it)
        """What became of a checkout. While its payment is open, the gateway is asked."""
        order = self.visible.orders().exclude(checkout_key="").get(pk=id)
        context = self.context_for(order.storefront, order.account)
        payment = order.payments.filter(charge=None).first()
        if payment and payment.is_open:
            payment = follow_up(context, payment)
        order.refresh_from_db()
        return Response(_shown(context, order, payment))


def _shown(context: Context, order: Order, payment: TransactionPayment | None) -> object:
    status = _status(order, payment)
    awaited = payment if status == CheckoutStatus.AWAITING_SHOPPER else None
    sold = order.subscriptions.sold().filter(generation=1).order_by("created_at").for_showing()
    return as_json(
        {
            "id": order.pk,
            "status": status,
            "action_url": awaited.action_url if awaited else None,
            "order": order.pk,
            "order_details": maps.order_map(order),
            "payment": payment.pk if payment else None,
            "payment_details": maps.payment_map(payment) if payment else None,
            "subscriptions": [subscription_item(context, each) for each in sold],
        }
    )


def _status(order: Order, payment: TransactionPayment | None) -> CheckoutStatus:
    if order.status == OrderStatus.VOID:
        return CheckoutStatus.FAILED
    if order.status != OrderStatus.PENDING:
        return CheckoutStatus.COMPLETED
    if payment and payment.status == PaymentStatus.AWAITING_SHOPPER:
        return CheckoutStatus.AWAITING_SHOPPER
    return CheckoutStatus.PROCESSING


def _not_paid(payment: TransactionPayment | None) -> NotPaidError:
    match payment.status if payment else None:
        case PaymentStatus.DECLINED:
            return NotPaidError("The payment was declined.", "payment_declined")
        case PaymentStatus.ACTION_REQUIRED:
            message = "The bank wants the cardholder. Check out again with a return_url."
            return NotPaidError(message, "payment_action_required")
    message = "The payment provider could not be reached. Check out again, under a new key."
    return NotPaidError(message, "payment_unavailable")


urlpatterns = [
    path("checkouts/", CheckoutList.as_view(), name="checkouts"),
    path("checkouts/quote/", QuoteView.as_view(), name="checkout-quote"),
    path("checkouts/<int:id>/", CheckoutDetail.as_view(), name="checkout"),
]
