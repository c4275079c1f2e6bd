"""A change as staff make it, defined once for one subscription and for many."""

from collections.abc import Sequence
from typing import ClassVar

from django import forms

from subscriptions.admin.subscriptions.fields import Fields
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.errors import RefusedError
from subscriptions.models import Subscription, SubscriptionQuerySet

PERMISSIONS = ("subscriptions.view_subscription", "subscriptions.change_subscription")
MINIMUM = "the minimum number of payments"


class Action:
    #: The end of its route's name.
    verb: ClassVar[str]
    title: ClassVar[str]
    done: ClassVar[str]
    #: What it does to any subscription.
    rule: ClassVar[str]
    #: Whether staff choose something before there is an effect to show.
    asks_first: ClassVar[bool] = True
    #: Whether it charges there and then.
    charges: ClassVar[bool] = False

    @property
    def slug(self) -> str:
        """The end of its path."""
        return self.verb.replace("_", "-")

    def applies(self, s: Subscription) -> bool:
        """Whether to offer it for a running subscription. The service has the last word."""
        return True

    def fields(self, context: Context, s: Subscription) -> Fields:
        return {}

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        raise NotImplementedError

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        """What is particular to this subscription, beside its next dates."""
        return ()


class BulkAction(Action):
    """Making it again with the same answers must change nothing, as a batch may be sent twice."""

    #: Whether the confirmation also counts up each subscription's own `effect`.
    itemised: ClassVar[bool] = False

    def bulk_fields(self, rows: SubscriptionQuerySet) -> Fields:
        return {}

    def bulk_effect(self, rows: SubscriptionQuerySet, data: Map) -> Sequence[str]:
        return [self.rule]

    def make_in_bulk(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return self.make(context, s, data)


def override(what: str, *, needed: bool = True) -> Fields:
    field = forms.BooleanField(label=f"Set aside {what}", required=False)
    return {"override": field} if needed else {}


def overriding(data: Map) -> bool:
    return bool(data.get("override"))


def require_changed(before: Subscription, after: Subscription) -> Subscription:
    """The services take a request for what is already so in silence. Staff are told."""
    if (after.pk, after.updated_at) == (before.pk, before.updated_at):
        raise RefusedError("unchanged", "There is nothing to change: it is that way already.")
    return after
