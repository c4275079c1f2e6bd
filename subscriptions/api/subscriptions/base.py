"""What the routes of one subscription share."""

from functools import cached_property

from rest_framework.response import Response

from subscriptions.api.base import ApiView
from subscriptions.api.maps import as_json
from subscriptions.context import Context
from subscriptions.models import Subscription


class SubscriptionView(ApiView):
    @cached_property
    def subscription(self) -> Subscription:
        """The live generation, whichever one the path names."""
        visible = self.visible.subscriptions().select_related("storefront", "account")
        named = visible.get(pk=self.kwargs["id"])
        return visible.current().get(storefront=named.storefront, reference=named.reference)

    @cached_property
    def context(self) -> Context:
        live = self.subscription
        return self.context_for(live.storefront, live.account, live.currency)

    def answer(self, live: Subscription, **extras: object) -> Response:
        return Response(in_detail(self.context, live, **extras))


def in_detail(context: Context, live: Subscription, **extras: object) -> object:
    shown = context.hooks.fetch_subscription(context, live.pk)
    return as_json(shown | {"updated_at": live.updated_at} | extras)
