"""Changes to where it goes and how it is paid."""

from collections.abc import Sequence

from subscriptions.admin.subscriptions import fields
from subscriptions.admin.subscriptions.actions.base import Action, BulkAction
from subscriptions.admin.subscriptions.fields import AddressQuestion, Fields
from subscriptions.admin.subscriptions.words import counted
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.models import Subscription, SubscriptionQuerySet
from subscriptions.services import changes


def _paid(s: Subscription) -> str:
    return f"with {s.stored_payment}" if s.stored_payment else "on account"


class ShippingAddress(Action):
    verb = "ship_to"
    title = "Change the shipping address"
    done = "The address is changed."
    rule = "Orders already placed, and the customer's other subscriptions, keep their address."

    def applies(self, s: Subscription) -> bool:
        return bool(s.order_period)

    def fields(self, context: Context, s: Subscription) -> Fields:
        known = fields.known_addresses(context.storefront, s.account)
        question = AddressQuestion(self.verb, known, getattr(s, self.verb))
        return question.fields("Address", initial=fields.TYPED)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        address = AddressQuestion(self.verb, (), getattr(s, self.verb)).answer(data)
        return changes.change_addresses(context, s, **{self.verb: address})

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        return [f"The address becomes {getattr(after, self.verb)}."]


class BillingAddress(ShippingAddress):
    verb = "bill_to"
    title = "Change the billing address"

    def applies(self, s: Subscription) -> bool:
        return True


class PaymentMethod(Action):
    verb = "payment_method"
    title = "Change the payment method"
    done = "The payment method is changed."
    rule = "No date moves, and the customer's other subscriptions keep their payment method."

    def fields(self, context: Context, s: Subscription) -> Fields:
        options = fields.payment_options(context, s.account)
        hint = "Customers add cards themselves, in My Account. Never take a card number."
        return {"method": fields.OneOf("Payment method", options, help_text=hint)}

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return context.hooks.update_subscription_payment(context, s, data["method"])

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
        return changes.retry_in_next_run(context, s)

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
