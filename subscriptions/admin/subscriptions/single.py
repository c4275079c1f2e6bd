"""Confirming a change to one subscription."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse

from subscriptions.admin.forms import Form
from subscriptions.admin.links import page_of
from subscriptions.admin.subscriptions import words
from subscriptions.admin.subscriptions.actions.base import PERMISSIONS, Action, require_changed
from subscriptions.admin.subscriptions.detail import SubscriptionView
from subscriptions.admin.subscriptions.fields import form_of
from subscriptions.admin.views import ActionView
from subscriptions.services import changes

_CYCLES = 3


class ChangeView(SubscriptionView, ActionView):
    """The effect is what follows when the change is made and then undone."""

    template_name = "admin/subscriptions/subscription/change.html"
    permissions = PERMISSIONS

    @property
    def action(self) -> Action:
        action: Action = self.kwargs["action"]
        return action

    def get_title(self) -> str:
        return f"{self.subscription.reference}: {self.action.title}"

    def get_back_url(self) -> str:
        return page_of(self.subscription)

    def get_form(self, form_class: Any = None) -> Form:
        fields = self.action.fields(self.context, self.subscription)
        return form_of(fields, **self.get_form_kwargs())

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.action.asks_first:
            return super().get(request, *args, **kwargs)
        fields = self.action.fields(self.context, self.subscription)
        return self._review(form_of(fields, data={n: f.initial for n, f in fields.items()}))

    def effect(self, form: Form) -> Sequence[str]:
        before, data = self.subscription, form.cleaned_data
        with changes.previewing(self.context) as context:
            after = require_changed(before, self.action.make(context, before, data))
            sentences = [*self.action.effect(before, after, data), self.action.rule]
            if after.is_final:
                return sentences
            sentences += words.standing(after)
            then = str(words.coming(context, after, _CYCLES))
        now = str(words.coming(self.context, before, _CYCLES))
        if now == then:
            return [*sentences, f"Next, as before: {now}."]
        return [*sentences, f"Next: {then}.", f"Without this change: {now}."]

    def act(self, form: Form) -> str:
        live = self.action.make(self.context, self.subscription, form.cleaned_data)
        if self.action.charges and changes.open_payment(live):
            messages.warning(self.request, "The payment is still open. The next run follows it up.")
        elif self.action.charges and live.is_failing:
            messages.error(self.request, f"It failed. {live.last_recurring_failure}")
        else:
            return self.action.done
        return ""
