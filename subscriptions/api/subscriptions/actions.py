"""The changes that have a route of their own. Each answers with the subscription."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from orders.models import Product
from payments.models import PaymentStatus
from subscriptions.api.errors import invalid
from subscriptions.api.fields import Input
from subscriptions.api.shapes import SubscriptionDetailSerializer
from subscriptions.api.subscriptions import bodies
from subscriptions.api.subscriptions.base import SubscriptionView
from subscriptions.drafts import Map
from subscriptions.models import Subscription
from subscriptions.services import access, changes


class Action(SubscriptionView):
    serializer_class: type[serializers.Serializer[Any]] = Input

    @extend_schema(responses=SubscriptionDetailSerializer)
    def post(self, request: Request, **path: UUID) -> Response:
        return self.answer(self.act(self.subscription, self.validated(self.serializer_class)))

    def act(self, live: Subscription, body: Map) -> Subscription:
        raise NotImplementedError


class Cancel(Action):
    """Cancel at the end of what has been paid for, or at once."""

    serializer_class = bodies.CancelSerializer

    def act(self, live: Subscription, body: Map) -> Subscription:
        return self.context.hooks.cancel_subscription(
            self.context,
            live,
            changes.When(body["when"]),
            body["reason"],
            override=body["override"],
        )


class Uncancel(Action):
    """Undo a cancellation that has not yet ended it."""

    def act(self, live: Subscription, body: Map) -> Subscription:
        return changes.uncancel(self.context, live)


class Pause(Action):
    """Stop deliveries at once, and installments once nothing is owed."""

    serializer_class = bodies.PauseSerializer
    refusal_fields = {"invalid_date": "until"}  # noqa: RUF012 (never changed)

    def act(self, live: Subscription, body: Map) -> Subscription:
        return changes.pause(self.context, live, body["until"], override=body["override"])


class Resume(Action):
    """Go on from today. Nothing is billed for the gap."""

    def act(self, live: Subscription, body: Map) -> Subscription:
        return changes.resume(self.context, live)


class Skip(Action):
    """Skip the next delivery."""

    serializer_class = bodies.SkipSerializer

    def act(self, live: Subscription, body: Map) -> Subscription:
        return changes.skip(self.context, live, body["date"], override=body["override"])


class Unskip(Action):
    """Have a skipped delivery after all."""

    serializer_class = bodies.DeliverySerializer

    def act(self, live: Subscription, body: Map) -> Subscription:
        return changes.unskip(self.context, live, body["date"])


class Reschedule(Action):
    """Move the next delivery, and count from there."""

    serializer_class = bodies.RescheduleSerializer

    def act(self, live: Subscription, body: Map) -> Subscription:
        return changes.reschedule(self.context, live, body["date"], override=body["override"])


class OrderNow(Action):
    """Serve the next delivery today. A decline shows in `status` and `failure_code`."""

    serializer_class = bodies.DeliverySerializer

    def act(self, live: Subscription, body: Map) -> Subscription:
        return changes.order_now(self.context, live, body["date"])


class Swap(Action):
    """Change to another product or term, at today's price."""

    serializer_class = bodies.SwapSerializer

    def act(self, live: Subscription, body: Map) -> Subscription:
        if "sku" not in body and not body["term"]:
            raise invalid("sku", "Give a sku, a term, or both.", "required")
        if "price" in body:
            access.require(self.context.staff)
            if body["term"]:
                raise invalid("price", "A term has its own price. Give one or the other.")
        product, term = live.product, None
        if "sku" in body:
            product = self.named("sku", Product.objects.all(), sku=body["sku"])
        if body["term"]:
            terms = live.storefront.terms.filter(product=product, parent=None)
            term = self.named("term", terms, code=body["term"])
        price, override = body.get("price"), body["override"]
        return changes.swap(self.context, live, product, term, price=price, override=override)


class RetriedSubscriptionSerializer(SubscriptionDetailSerializer):
    action_url = serializers.CharField(
        allow_null=True, help_text="Where to send a shopper who pays in person."
    )


class Retry(SubscriptionView):
    """Collect what is overdue now. Staff can also retry a method that was refused for good.

    `status` and `failure_code` say how it went.
    """

    @extend_schema(request=bodies.RetrySerializer, responses=RetriedSubscriptionSerializer)
    def post(self, request: Request, **path: UUID) -> Response:
        context = self.context
        return_url = self.validated(bodies.RetrySerializer)["return_url"]
        if context.staff and not return_url:
            live = changes.retry(context, self.subscription)
        else:
            live = changes.pay_now(context, self.subscription, return_url=return_url)
        payment = changes.open_payment(live)
        if payment and payment.status == PaymentStatus.AWAITING_SHOPPER:
            return self.answer(live, action_url=payment.action_url)
        return self.answer(live, action_url=None)


BY_SLUG: dict[str, type[SubscriptionView]] = {
    "cancel": Cancel,
    "uncancel": Uncancel,
    "pause": Pause,
    "resume": Resume,
    "skip": Skip,
    "unskip": Unskip,
    "reschedule": Reschedule,
    "order-now": OrderNow,
    "retry": Retry,
    "swap": Swap,
}
