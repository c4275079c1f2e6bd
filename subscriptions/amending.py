"""Making pending changes, in memory. The run saves the result, and a forecast only looks at it."""

from dataclasses import replace
from datetime import date

from orders.models import Product
from subscriptions.drafts import Addresses
from subscriptions.models import Subscription, SubscriptionComponent
from subscriptions.schedule import Calendar, Timing, target_date

#: What `amend` may change.
AMENDED_FIELDS = (
    *Subscription.PENDING_FIELDS,
    "quantity",
    "product",
    "term",
    "recurring_price",
    "agreed_shipping",
    "agreed_tax",
    "agreed_adjustment",
)


def amend(subscription: Subscription, today: date, calendar: Calendar) -> Subscription:
    """Make the changes that are ready, and return the subscription that goes on.

    A swap to other schedules starts their counts afresh, so it returns an unsaved next generation.
    """
    s = subscription
    if s.new_price is not None and s.new_price_is_ready(today):
        s.recurring_price, s.new_price, s.new_price_on = s.new_price, None, None
    if not s.waits_no_longer:
        return s
    if s.pending_quantity:
        s.quantity, s.pending_quantity = s.pending_quantity, None
        s.forget_agreed_amounts()
    product, term, price = s.pending_product, s.pending_term, s.pending_price
    if product is None or price is None:
        return s
    going_on = _on_other_schedules(s, today, calendar) if s.pending_conditions else s
    s.forget_swap()
    take_product(going_on, product)
    going_on.term, going_on.recurring_price = term, price
    going_on.new_price = going_on.new_price_on = None
    for phase in going_on.phases:  # They were prices for what it no longer is.
        phase.installment_count, phase.auto_renew = phase.installments_settled, False
    return going_on


def take_product(subscription: Subscription, product: Product) -> None:
    subscription.product = product
    subscription.forget_agreed_amounts()
    subscription.kit = [
        SubscriptionComponent(subscription=subscription, product=c.product, quantity=c.quantity)
        for c in product.components.select_related("product")
    ]


def _next_delivery(subscription: Subscription, calendar: Calendar) -> date | None:
    """Once the term has run out, the first of a renewal: in arrears, that is not the term end."""
    plan = subscription.plan(calendar)
    if plan.finished and (renewed := plan.renewed().orders):
        return renewed.date_of(renewed.slot)
    return subscription.order_next_date


def _on_other_schedules(old: Subscription, today: date, calendar: Calendar) -> Subscription:
    """Its first cycle comes when the old one's next delivery would have, and is never overdue."""
    first = max(_next_delivery(old, calendar) or today, today)
    addresses = Addresses.copied_from(old)
    new = Subscription(
        reference=old.reference,
        generation=old.generation + 1,
        storefront_id=old.storefront_id,
        account=old.account,
        user_id=old.user_id,
        locale=old.locale,
        original_order_id=old.original_order_id,
        bundle=old.bundle,
        quantity=old.quantity,
        currency=old.currency,
        stored_payment=old.stored_payment,
        ship_to=addresses.ship_to,
        bill_to=addresses.bill_to,
        start_date=first,
        **(old.pending_conditions or {}),
    )
    new.phases = []
    plan = new.first_plan(first, calendar)
    if plan.timing is Timing.ARREARS:
        # One period back, of the schedule that comes round first.
        new.start_date, unit = max(
            (target_date(first, s.unit, s.frequency, -1), s.unit) for s in plan.schedules
        )
        plan = new.first_plan(new.start_date, calendar).map(
            lambda s: replace(s, anchor_day=first.day) if s.unit == unit else s
        )
    new.set_plan(plan)
    return new
