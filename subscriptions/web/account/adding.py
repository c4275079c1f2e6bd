"""What the pages that add a card or an address share."""

from functools import cached_property
from urllib.parse import urlencode
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from orders.models import Account
from subscriptions.models import Subscription
from subscriptions.services import access
from subscriptions.web.base import AccountMixin


class AddingMixin(AccountMixin):
    """With `?subscription=ID&change=SLUG`, it adds to that one's account and leads back there."""

    #: The route to go to otherwise.
    home: str
    #: The changes that may send a shopper here.
    serves: tuple[str, ...]

    @cached_property
    def subscription(self) -> Subscription | None:
        if "subscription" not in self.request.GET:
            return None
        try:
            wanted = UUID(self.request.GET["subscription"])
        except ValueError:
            raise Http404 from None
        if self.request.GET.get("change") not in self.serves:
            raise Http404
        return access.visible_subscriptions(self.context).get(pk=wanted)

    @cached_property
    def owner(self) -> Account:
        owner = self.subscription.account if self.subscription else self.account
        access.require(access.may_order_for(self.context, owner))
        return owner

    @property
    def origin(self) -> str:
        if self.subscription is None:
            return self.url(self.home)
        return self.url(f"subscription-{self.request.GET['change']}", id=self.subscription.pk)

    def carrying_on(self, url: str) -> str:
        """`url`, still knowing where the shopper came from."""
        if self.subscription is None:
            return url
        query = {"subscription": self.subscription.pk, "change": self.request.GET["change"]}
        return f"{url}?{urlencode(query)}"

    def added(self, pk: int) -> HttpResponse:
        return redirect(f"{self.origin}?choice={pk}" if self.subscription else self.origin)
