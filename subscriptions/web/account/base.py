"""What the pages about one subscription share."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

from payments.models import StoredPayment
from subscriptions.drafts import Map
from subscriptions.models import FINAL_STATUSES, Subscription
from subscriptions.services import access, payment_methods
from subscriptions.web.base import AccountMixin


class SubscriptionMixin(AccountMixin):
    """The id in the address may be any generation's, of any account that the user acts for."""

    template_name: str

    @cached_property
    def subscription(self) -> Subscription:
        named = access.visible_subscriptions(self.context).get(pk=self.kwargs["id"])
        return access.live_generation(self.context, named).for_showing().get()

    @cached_property
    def shown(self) -> Map:
        return self.context.hooks.fetch_subscription(self.context, self.kwargs["id"])

    @cached_property
    def companions(self) -> list[Subscription]:
        """What was bought with it, still runs, and may be changed by this user."""
        own = self.subscription
        if not own.bundle:
            return []
        bundle = access.visible_subscriptions(self.context).filter(
            account=own.account_id, bundle=own.bundle
        )
        others = bundle.exclude(pk=own.pk).exclude(status__in=FINAL_STATUSES).for_showing()
        return [s for s in others.order_by("reference") if access.may_change(self.context, s)]

    @cached_property
    def usable_methods(self) -> list[StoredPayment]:
        return payment_methods.usable_methods(self.context, self.subscription.account)

    def names(self, subscriptions: Iterable[Subscription]) -> str:
        return ", ".join(s.product.texts(self.context.locale)["name"] for s in subscriptions)

    def page(self, **values: Any) -> HttpResponse:
        return render(self.request, self.template_name, {"subscription": self.shown, **values})

    def back(self) -> HttpResponse:
        return redirect(self.url("subscription", id=self.subscription.pk))
