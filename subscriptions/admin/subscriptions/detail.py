"""One subscription's page."""

from functools import cached_property
from typing import Any

from orders.models import OrderStatus
from payments.models import PaymentStatus, TransactionPayment
from subscriptions.admin.base import staff_context
from subscriptions.admin.cards import badge
from subscriptions.admin.failures import failure_of
from subscriptions.admin.links import page_of
from subscriptions.admin.subscriptions import words
from subscriptions.admin.subscriptions.actions import ACTIONS
from subscriptions.admin.timeline import timeline
from subscriptions.admin.views import OfficeView
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.models import Event, Status, Subscription
from subscriptions.models.installments import InstallmentStatus
from subscriptions.services import access, changes

_CYCLES = 6
_RECORDS = 12
_PEOPLE = 5
_STATUSES = {
    "orders": dict(OrderStatus.choices),
    "installments": dict(InstallmentStatus.choices),
    "payments": dict(PaymentStatus.choices),
}
#: These are offered beside what they change, and not at the top.
_IN_CARDS = {"payment_method", "ship_to", "bill_to", "renew", "stop_renewing"}


class SubscriptionView(OfficeView):
    """The id in the address may be any generation's. It is about the live one."""

    @cached_property
    def named(self) -> Subscription:
        rows = Subscription.objects.sold().select_related("storefront")
        found: Subscription = self.find(rows, pk=self.kwargs["pk"])
        return found

    @cached_property
    def context(self) -> Context:
        return staff_context(self.request, self.named.storefront)

    @cached_property
    def subscription(self) -> Subscription:
        live = access.live_generation(self.context, self.named)
        return live.select_related("storefront").for_showing().get()


class DetailView(SubscriptionView):
    template_name = "admin/subscriptions/subscription/detail.html"
    permissions = ("subscriptions.view_subscription",)

    def get_title(self) -> str:
        return f"Subscription {self.subscription.reference}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        live, context = self.subscription, self.context
        shown = context.hooks.fetch_subscription(context, live.pk)
        failure, offered = failure_of(live) if live.is_failing else None, self._offered(shown)
        return super().get_context_data(**kwargs) | {
            "s": shown,
            "live": live,
            "badge": words.status_badge(live),
            "renewal": offered.get("renew") or offered.get("stop_renewing"),
            "offered": offered,
            "buttons": [button for verb, button in offered.items() if verb not in _IN_CARDS],
            "failure": failure,
            "remedies": [offered[v] for v in failure.verbs if v in offered] if failure else [],
            "open_payment": changes.open_payment(live),
            "standing": words.standing(live),
            "owed": words.owed(live),
            "coming": words.coming(context, live, _CYCLES),
            "people": live.account.memberships.select_related("user").order_by("pk")[:_PEOPLE],
            "timeline": timeline(self.request, Event.objects.about(live), live.storefront),
            **self._records(shown),
        }

    def _offered(self, shown: Map) -> dict[str, dict[str, str]]:
        live = self.subscription
        if not shown["can_change"] or live.status == Status.PENDING:
            return {}
        return {
            action.verb: {"title": action.title, "url": page_of(live, action.verb)}
            for action in ACTIONS
            if action.applies(live) and (action.verb != "cancel" or shown["can_cancel"])
        }

    def _records(self, shown: Map) -> Map:
        """The latest of each kind. Unlike shoppers, staff get the processor's own words."""
        latest = {
            kind: [
                each | {"badge": badge(each["status"], labels.get(each["status"], each["status"]))}
                for each in shown[kind][:_RECORDS]
            ]
            for kind, labels in _STATUSES.items()
        }
        rows = TransactionPayment.objects.in_bulk([each["id"] for each in latest["payments"]])
        return latest | {"payments": [p | {"row": rows.get(p["id"])} for p in latest["payments"]]}
