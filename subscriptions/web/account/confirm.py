"""The page on which a change is chosen, shown with its effect, and confirmed."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, ClassVar

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.utils.functional import Promise

from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.errors import RefusedError
from subscriptions.models import Subscription
from subscriptions.services import access, changes, outlook
from subscriptions.web.account.base import SubscriptionMixin
from subscriptions.web.account.forms import FieldsForm
from subscriptions.web.forms import DateField

_CYCLES_SHOWN = 4


@dataclass(frozen=True, slots=True)
class Effect:
    """How things would stand after a change."""

    subscription: Map
    upcoming: list[outlook.Upcoming]


class ChangePage(SubscriptionMixin):
    """A GET makes the change, shows what follows, and undoes it. A POST makes it for good."""

    template_name = "account/change.html"
    #: The end of its address, and of its route's name.
    slug: ClassVar[str]
    title: ClassVar[str | Promise]
    button: ClassVar[str | Promise]
    done: ClassVar[str | Promise]
    explanation: ClassVar[str | Promise] = ""
    #: Whether the shopper chooses something before there is an effect to show.
    asks_first: ClassVar[bool] = False

    @staticmethod
    def possible(s: Subscription) -> bool:
        """Whether to offer it for a running subscription. The service has the last word."""
        return True

    def fields(self) -> dict[str, forms.Field]:
        return {}

    def make(self, context: Context, data: Map) -> Subscription:
        raise NotImplementedError

    def extras(self) -> Map:
        """More for the template."""
        return {}

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        access.require(access.may_change(self.context, self.subscription))
        if self.asks_first and "review" not in request.GET:
            return self._show(FieldsForm(self.fields(), initial=request.GET.dict()))
        form = FieldsForm(self.fields(), request.GET)
        return self._show(form, self._preview(form) if form.is_valid() else None)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        access.require(access.may_change(self.context, self.subscription))
        form = FieldsForm(self.fields(), request.POST)
        if form.is_valid():
            try:
                return self.finish(self.make(self.context, form.cleaned_data))
            except RefusedError as refusal:
                form.add_error(None, refusal.message)
        return self._show(form)

    def finish(self, live: Subscription) -> HttpResponse:
        messages.success(self.request, str(self.done))
        return self.back()

    def future_day(self, label: str, furthest: timedelta, **options: Any) -> DateField:
        field, today = DateField(label=label, **options), self.context.today
        limits: dict[str, date] = {"min": today + timedelta(days=1), "max": today + furthest}
        field.widget.attrs |= {name: day.isoformat() for name, day in limits.items()}
        return field

    def _preview(self, form: FieldsForm) -> Effect | None:
        try:
            with changes.previewing(self.context) as context:
                after = self.make(context, form.cleaned_data)
                return Effect(
                    context.hooks.convert_subscription_to_map(context, after),
                    outlook.upcoming(context, after, _CYCLES_SHOWN),
                )
        except RefusedError as refusal:
            form.add_error(None, refusal.message)
            return None

    def _show(self, form: FieldsForm, effect: Effect | None = None) -> HttpResponse:
        before = outlook.upcoming(self.context, self.subscription, _CYCLES_SHOWN) if effect else []
        return self.page(change=self, form=form, effect=effect, before=before, **self.extras())
