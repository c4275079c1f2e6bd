"""Changes to where it goes and how it is paid."""

from collections.abc import Sequence
from typing import Any

from django import forms

from orders.models import ContactAddress
from payments.models import StoredPayment
from subscriptions.admin.subscriptions import fields
from subscriptions.admin.subscriptions.actions.base import Action, BulkAction
from subscriptions.admin.subscriptions.fields import AddressQuestion, Fields
from subscriptions.admin.subscriptions.words import counted
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.errors import RefusedError
from subscriptions.models import Subscription, SubscriptionQuerySet
from subscriptions.models.statuses import LIVE
from subscriptions.services import changes
from subscriptions.services.changes.paying import retry_in_next_run
from subscriptions.services.changes.together import all_or_none


def _paid(s: Subscription) -> str:
    return f"with {s.stored_payment}" if s.stored_payment else "on account"


def _companions(s: Subscription) -> list[Subscription]:
    bundle = s.account.subscriptions.top_level().filter(LIVE, storefront=s.storefront_id)
    others = bundle.filter(bundle=s.bundle).exclude(reference=s.reference)
    return list(others.order_by("reference")) if s.bundle else []


class SharedAction(Action):
    """One that would split an order unless what was bought together changes together."""

    def question(self, context: Context, s: Subscription) -> Fields:
        raise NotImplementedError

    def answer(self, s: Subscription, data: Map) -> Any:
        raise NotImplementedError

    def make_one(self, context: Context, s: Subscription, answer: Any) -> Subscription:
        raise NotImplementedError

    def fields(self, context: Context, s: Subscription) -> Fields:
        asked = self.question(context, s)
        if others := ", ".join(map(str, _companions(s))):
            asked["together"] = forms.BooleanField(
                label=f"Also for {others}, bought with it",
                initial=True,
                required=False,
                help_text="Otherwise they may be shipped and charged apart from now on.",
            )
        return asked

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        answer = self.answer(s, data)
        if not data.get("together"):
            return self.make_one(context, s, answer)
        others = _companions(s)
        with all_or_none(context, s, others):
            live = self.make_one(context, s, answer)
            for other in others:
                try:
                    self.make_one(context, other, answer)
                except RefusedError as refusal:
                    raise RefusedError(refusal.code, f"{other}: {refusal.message}") from refusal
        return live


class ShippingAddress(SharedAction):
    verb = "ship_to"
    title = "Change the shipping address"
    done = "The address is changed."
    rule = "Orders already placed keep their address."

    def applies(self, s: Subscription) -> bool:
        return bool(s.order_period)

    def question(self, context: Context, s: Subscription) -> Fields:
        known = fields.known_addresses(context.storefront, s.account)
        question = AddressQuestion(self.verb, known, getattr(s, self.verb))
        return question.fields("Address", initial=fields.TYPED)

    def answer(self, s: Subscription, data: Map) -> ContactAddress | None:
        return AddressQuestion(self.verb, (), getattr(s, self.verb)).answer(data)

    def make_one(self, context: Context, s: Subscription, answer: ContactAddress) -> Subscription:
        return changes.change_addresses(context, s, **{self.verb: answer})

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        return [f"The address becomes {getattr(after, self.verb)}."]


class BillingAddress(ShippingAddress):
    verb = "bill_to"
    title = "Change the billing address"

    def applies(self, s: Subscription) -> bool:
        return True


class PaymentMethod(SharedAction):
    verb = "payment_method"
    title = "Change the payment method"
    done = "The payment method is changed."
    rule = "No date moves."

    def question(self, context: Context, s: Subscription) -> Fields:
        return {"method": fields.payment_field(fields.payment_options(context, s.account))}

    def answer(self, s: Subscription, data: Map) -> StoredPayment | None:
        method: StoredPayment | None = data["method"]
        return method

    def make_one(
        self, context: Context, s: Subscription, answer: StoredPayment | None
    ) -> Subscription:
        return context.hooks.update_subscription_payment(context, s, answer)

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        overdue = ["What is overdue is charged by the next run, or at once if you then retry."]
        return [f"It is paid {_paid(after)} from now on.", *(overdue if after.is_failing else ())]


class Retry(BulkAction):
    verb = "retry"
    title = "Retry"
    done = "It was tried again, and is running."
    rule = "Subscriptions that were declined in the same charge are tried with it."
    asks_first = False
    charges = True

    def applies(self, s: Subscription) -> bool:
        return s.is_failing

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.retry(context, s)

    def make_in_bulk(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return retry_in_next_run(context, s)

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        method = before.stored_payment
        sentences = [f"What is overdue is tried now, {_paid(before)}."]
        if before.declines:  # This also makes a second click's confirmation outdated.
            sentences.append(f"It has been declined {counted(before.declines, 'time')}.")
        if method and method.hard_declined:
            sentences.append("The bank refused this payment method for good.")
        return sentences

    def bulk_effect(self, rows: SubscriptionQuerySet, data: Map) -> Sequence[str]:
        return [
            "Nothing is charged now. The next run tries each, even on a card refused for good.",
            self.rule,
        ]
