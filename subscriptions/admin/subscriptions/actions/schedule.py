"""Changes to when a subscription delivers, and whether it goes on."""

from collections.abc import Sequence
from datetime import date

from django import forms

from subscriptions.admin.forms import DateField
from subscriptions.admin.subscriptions.actions.base import (
    MINIMUM,
    Action,
    BulkAction,
    override,
    overriding,
)
from subscriptions.admin.subscriptions.fields import Fields
from subscriptions.admin.subscriptions.words import owed
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.models import Subscription, SubscriptionQuerySet
from subscriptions.services import changes
from subscriptions.services.changes import When, possible
from subscriptions.services.changes.cancelling import MAX_REASON
from subscriptions.wording import day, money


def _named(delivery: date | None) -> Fields:
    """The form names the delivery, so that a second click cannot reach the one after."""
    stale = {"required": "There is no such delivery."}
    initial = delivery and delivery.isoformat()
    return {
        "date": forms.DateField(widget=forms.HiddenInput, initial=initial, error_messages=stale)
    }


class Skip(BulkAction):
    verb = "skip"
    title = "Skip a delivery"
    done = "The delivery is skipped."
    rule = "A charge that goes with it is skipped too. The number of deliveries stays the same."
    asks_first = False
    _rules = f"the plan's ban on skipping, and {MINIMUM}"

    def applies(self, s: Subscription) -> bool:
        return possible.delivering(s)

    def fields(self, context: Context, s: Subscription) -> Fields:
        bound = not (s.allow_skip and s.minimum_met)
        return _named(s.order_next_date) | override(self._rules, needed=bound)

    def bulk_fields(self, rows: SubscriptionQuerySet) -> Fields:
        hint = "Those whose next delivery is on another day are left as they are."
        return {"date": DateField(label="Delivery date", help_text=hint)} | override(self._rules)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.skip(context, s, data["date"], override=overriding(data))

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        return [f"The delivery of {day(data['date'])} is skipped."]

    def bulk_effect(self, rows: SubscriptionQuerySet, data: Map) -> Sequence[str]:
        return [f"The delivery of {day(data['date'])} is skipped.", self.rule]


class Unskip(Action):
    verb = "unskip"
    title = "Undo a skip"
    done = "The delivery is coming after all."
    rule = "The delivery that was skipped last comes after all, with its charge."
    asks_first = False

    def applies(self, s: Subscription) -> bool:
        today = s.storefront.date_of(s.storefront.now())
        return possible.delivering(s) and any(skipped >= today for skipped in s.skipped)

    def fields(self, context: Context, s: Subscription) -> Fields:
        return _named(max(s.skipped, default=None))

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.unskip(context, s, data["date"])


class OrderNow(Action):
    verb = "order_now"
    title = "Order now"
    done = "The delivery is ordered."
    rule = "Anything due for it is charged now. The dates after it stay as they are."
    asks_first = False
    charges = True

    def applies(self, s: Subscription) -> bool:
        return possible.can_order_now(s)

    def fields(self, context: Context, s: Subscription) -> Fields:
        return _named(s.order_next_date)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.order_now(context, s, data["date"])

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        return [f"The delivery of {day(data['date'])} is ordered today."]


class Reschedule(BulkAction):
    verb = "reschedule"
    title = "Change the next date"
    done = "The date is changed."
    rule = "The next delivery moves to that day, and later dates are counted from it."
    _rules = f"{MINIMUM}, and that an earlier delivery must be paid for"

    def applies(self, s: Subscription) -> bool:
        return possible.can_reschedule(s)

    def fields(self, context: Context, s: Subscription) -> Fields:
        field = DateField(label="New date", initial=s.order_next_date or s.installment_next_date)
        bound = not (s.minimum_met and possible.charged_on_delivery(s))
        return {"date": field} | override(self._rules, needed=bound)

    def bulk_fields(self, rows: SubscriptionQuerySet) -> Fields:
        return {"date": DateField(label="New date")} | override(self._rules)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.reschedule(context, s, data["date"], override=overriding(data))


class Pause(BulkAction):
    verb = "pause"
    title = "Pause"
    done = "The subscription is paused."
    rule = "Deliveries stop at once, and payments as soon as nothing is owed."

    def applies(self, s: Subscription) -> bool:
        return not (s.paused_on or s.cancel_on)

    def fields(self, context: Context, s: Subscription) -> Fields:
        return self._fields(bound=not (s.allow_pause and s.minimum_met))

    def bulk_fields(self, rows: SubscriptionQuerySet) -> Fields:
        return self._fields(bound=True)

    def _fields(self, *, bound: bool) -> Fields:
        hint = "Leave this empty to pause until someone resumes it."
        until = DateField(label="Resume on", required=False, help_text=hint)
        rules = f"the plan's ban on pausing, and {MINIMUM}"
        return {"until": until} | override(rules, needed=bound)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.pause(context, s, data["until"], override=overriding(data))


class Resume(BulkAction):
    verb = "resume"
    title = "Resume"
    done = "The subscription is running again."
    rule = "It goes on from today. Nothing is charged for the time that it was paused."
    asks_first = False

    def applies(self, s: Subscription) -> bool:
        return bool(s.paused_on and not s.cancel_on)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.resume(context, s)


class StartRenewing(BulkAction):
    verb = "renew"
    title = "Turn on renewal"
    done = "The subscription renews automatically."
    rule = "When its term ends, another begins."
    asks_first = False
    on = True

    def applies(self, s: Subscription) -> bool:
        return possible.can_set_auto_renew(s, self.on)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.set_auto_renew(context, s, self.on)

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        return [f"This term ends on {day(after.term_end)}."] if after.term_end else []


class StopRenewing(StartRenewing):
    verb = "stop_renewing"
    title = "Turn off renewal"
    done = "The subscription ends with this term."
    rule = "It runs to the end of its term, and then expires."
    on = False


class Cancel(BulkAction):
    verb = "cancel"
    title = "Cancel the subscription"
    done = "The subscription is cancelled."
    rule = "It does not renew, and nothing is refunded."

    def fields(self, context: Context, s: Subscription) -> Fields:
        return self._fields(bound=not s.minimum_met)

    def bulk_fields(self, rows: SubscriptionQuerySet) -> Fields:
        return self._fields(bound=True)

    def _fields(self, *, bound: bool) -> Fields:
        choices = {
            When.PERIOD_END.value: "Once what is owed either way is settled",
            When.NOW.value: "Now, whatever is owed",
        }
        return {
            "when": forms.ChoiceField(label="It ends", choices=choices),
            "reason": forms.CharField(label="Reason", required=False, max_length=MAX_REASON),
        } | override(MINIMUM, needed=bound)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return context.hooks.cancel_subscription(
            context, s, When(data["when"]), data["reason"], override=overriding(data)
        )

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        sentences = [owed(before)]
        if after.is_final:
            sentences.append("It ends now, for good: nothing more is delivered or charged.")
        if payment := changes.open_payment(before):
            then = "what it pays for still ships"
            if after.is_final:
                then = "only a delivery charged with it ships: you are alerted to any it prepays"
            sentences.append(
                f"A payment of {money(payment.amount)} is open. "
                f"If it goes through, it stands, and {then}."
            )
        return sentences

    def bulk_effect(self, rows: SubscriptionQuerySet, data: Map) -> Sequence[str]:
        if data["when"] == When.PERIOD_END:
            return ["Each ends once what is owed either way is settled.", self.rule]
        uneven = sum(not s.is_level for s in rows.filter(ended_on=None).iterator())
        return [
            "Each ends now, for good: nothing more is delivered or charged.",
            f"On {uneven:,} of them, deliveries and payments are not even, and will stay so.",
            self.rule,
        ]


class Uncancel(BulkAction):
    verb = "uncancel"
    title = "Undo the cancellation"
    done = "The subscription goes on."
    rule = "It goes on as before. Nothing is charged for dates that have passed."
    asks_first = False

    def applies(self, s: Subscription) -> bool:
        return bool(s.cancel_on)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.uncancel(context, s)
