from collections.abc import Sequence

from django.utils.crypto import get_random_string

from orders.models import Order
from orders.money import Money
from payments.models import StoredPayment
from subscriptions.context import Context
from subscriptions.drafts import Addresses
from subscriptions.models import Status, SubProdTerm, Subscription, SubscriptionComponent
from subscriptions.services.hooks.base import BaseHooks
from subscriptions.services.quotes import Purchase

# No vowels, and nothing that is misread or misheard for something else.
_REFERENCE_CHARACTERS = "23456789BCDFGHJKMPQRTVWXZ"


class CheckoutHooks(BaseHooks):
    def on_order(
        self,
        context: Context,
        order: Order,
        purchases: Sequence[Purchase],
        stored_payment: StoredPayment | None,
    ) -> list[Subscription]:
        """Save a pending subscription for each purchase under a term, and return them in order.

        Called once per checkout, inside its transaction, after the order is written and before
        it is charged. If this raises, nothing is written or charged; raise `RefusedError` to tell
        the shopper why. The checkout may yet be declined, so tell no other system of it here.
        """
        subscriptions = []
        for purchase in purchases:
            if (term := purchase.line.term) is None:
                continue
            price = purchase.option["price"]
            subscription = self.create_subscription(order, purchase, term, price, stored_payment)
            addresses = Addresses.copied_from(order)
            for address in addresses.rows:
                address.save()
            subscription.ship_to, subscription.bill_to = addresses.ship_to, addresses.bill_to
            subscription.save()
            modifiers = term.modifiers.in_bulk()
            for phase in purchase.option["modifiers"]:
                modifier = modifiers[phase["id"]]
                self.create_subscription(
                    order, purchase, modifier, phase["price"], None, parent=subscription
                ).save()
            SubscriptionComponent.objects.bulk_create(
                SubscriptionComponent(
                    subscription=subscription, product_id=part.product_id, quantity=part.quantity
                )
                for part in purchase.line.product.components.all()
            )
            subscriptions.append(subscription)
        return subscriptions

    def create_subscription(
        self,
        order: Order,
        purchase: Purchase,
        term: SubProdTerm,
        price: Money,
        stored_payment: StoredPayment | None,
        parent: Subscription | None = None,
    ) -> Subscription:
        """An unsaved subscription that freezes `term` at `price`; with a `parent`, a price phase.

        Called by `on_order` for each term and each of its modifiers, inside the checkout's
        transaction; run no queries. Its schedules stand before their first cycle: the checkout
        moves them on once it is paid. After changing a count or a frequency, call `set_plan()`.
        """
        subscription = Subscription(
            reference=parent.reference if parent else _new_reference(),
            parent=parent,
            storefront=self.storefront,
            account_id=order.account_id,
            term=term,
            product=purchase.line.product,
            quantity=purchase.line.quantity,
            recurring_price=price,
            start_date=order.order_date if purchase.trial_end else purchase.anchor,
            **term.conditions(),
        )
        if parent:
            # Terms that share a sequence keep the order in which they were offered.
            ids = [phase["id"] for phase in purchase.option["modifiers"]]
            subscription.sequence = ids.index(term.pk) + 1
            return subscription
        subscription.status, subscription.trial_end = Status.PENDING, purchase.trial_end
        subscription.user_id, subscription.locale = order.user_id, order.locale
        subscription.original_order, subscription.bundle = order, f"order-{order.number}"
        subscription.upfront_price = purchase.option["upfront_price"]
        subscription.stored_payment = stored_payment
        subscription.set_plan(subscription.first_plan(purchase.anchor, self.calculate_target_date))
        return subscription


def _new_reference() -> str:
    characters = get_random_string(10, _REFERENCE_CHARACTERS)
    return f"S-{characters[:5]}-{characters[5:]}"
