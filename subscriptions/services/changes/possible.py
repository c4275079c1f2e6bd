"""Whether a change is worth offering. The change itself has the last word."""

from subscriptions import balance
from subscriptions.models import Subscription


def delivering(s: Subscription) -> bool:
    orders = s.plan().orders
    return bool(orders and orders.running and not s.paused_on)


def charged_on_delivery(s: Subscription) -> bool:
    return s.combined and all(schedule.running for schedule in s.plan().schedules)


def may_come_early(s: Subscription) -> bool:
    """Goods come early only if they are charged for as they ship, or have been paid for."""
    both = s.order_period and s.installment_period
    return not both or charged_on_delivery(s) or bool(balance.deliveries_prepaid(s.plan()))


def may_renew(s: Subscription) -> bool:
    """A payment plan would charge for its goods again. A rental is one that was sold to renew."""
    return bool(s.order_period) or s.renewal_turned_off


def can_set_auto_renew(s: Subscription, on: bool) -> bool:
    return bool(s.term_end and s.auto_renew != on and not s.cancel_on) and (not on or may_renew(s))


def can_order_now(s: Subscription) -> bool:
    return delivering(s) and may_come_early(s) and not s.is_failing


def can_reschedule(s: Subscription) -> bool:
    plan = s.plan()
    moved = plan.orders or plan.installments
    return bool(moved and moved.running and not s.paused_on)
