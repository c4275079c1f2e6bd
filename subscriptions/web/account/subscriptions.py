"""My Subscriptions, and the page of one of them."""

from datetime import date
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from subscriptions.drafts import Map
from subscriptions.models import Event, Status
from subscriptions.services import SubscriptionFilter, changes, outlook
from subscriptions.web.account import order_changes, schedule_changes
from subscriptions.web.account.base import SubscriptionMixin
from subscriptions.web.account.confirm import ChangePage
from subscriptions.web.account.forms import STATUS_GROUPS, FilterForm
from subscriptions.web.account.paying import NOT_ABOUT_PAYING
from subscriptions.web.base import AccountMixin

CHANGES: tuple[type[ChangePage], ...] = (
    schedule_changes.Skip,
    schedule_changes.Unskip,
    schedule_changes.OrderNow,
    schedule_changes.Reschedule,
    schedule_changes.Pause,
    schedule_changes.Resume,
    schedule_changes.StartRenewing,
    schedule_changes.StopRenewing,
    schedule_changes.Cancel,
    schedule_changes.Uncancel,
    order_changes.Quantity,
    order_changes.Swap,
    order_changes.ShippingAddress,
    order_changes.BillingAddress,
    order_changes.PaymentMethod,
)

_PAGE_SIZE = 20
_CYCLES_SHOWN = 6
_EVENTS_SHOWN = 100


class SubscriptionListPage(AccountMixin):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form = FilterForm(request.GET)
        form.is_valid()  # The filters that can be read still apply.
        asked = form.cleaned_data
        wanted = SubscriptionFilter(
            account=None if asked.get("accounts") else self.account,
            statuses=STATUS_GROUPS.get(asked.get("status", ""), ()),
            search=asked.get("search", ""),
            page=asked.get("page") or 1,
            page_size=_PAGE_SIZE,
        )
        found = self.context.hooks.fetch_subscriptions(self.context, wanted)
        page = Paginator(range(found.total), _PAGE_SIZE).get_page(wanted.page)
        if page.number != wanted.page:
            query = request.GET.copy()
            query["page"] = str(page.number)
            return redirect(f"{request.path}?{query.urlencode()}")
        values = {
            "form": form,
            "subscriptions": found.items,
            "page_obj": page,
            "filtered": bool(wanted.statuses or wanted.search or form.errors),
            "not_about_paying": NOT_ABOUT_PAYING,
        }
        return render(request, "account/subscriptions.html", values)


class SubscriptionPage(SubscriptionMixin):
    template_name = "account/subscription.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        s = self.subscription
        if s.pk != kwargs["id"]:
            return self.back()
        events = Event.objects.about(s).for_shoppers().select_related("order")
        return self.page(
            offered=self._offered(),
            upcoming=outlook.upcoming(self.context, s, _CYCLES_SHOWN),
            skipped=self._skipped(),
            events=events.order_by("-pk")[:_EVENTS_SHOWN],
            open_payment=changes.open_payment(s),
            not_about_paying=NOT_ABOUT_PAYING,
        )

    def _offered(self) -> Map:
        """The address of each change that can be made now, by its slug with underscores."""
        s = self.subscription
        if not self.shown["can_change"] or s.status == Status.PENDING:
            return {}
        return {
            change.slug.replace("-", "_"): self.url(f"subscription-{change.slug}", id=s.pk)
            for change in CHANGES
            if change.possible(s)
            and (change is not schedule_changes.Cancel or self.shown["can_cancel"])
        }

    def _skipped(self) -> list[date]:
        s = self.subscription
        coming = sorted(day for day in s.skipped if day >= self.context.today)
        return [] if s.is_final or s.paused_on else coming
