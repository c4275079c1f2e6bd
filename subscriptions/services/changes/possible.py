"""Whether a change is worth offering. The change itself has the last word."""

from subscriptions import balance
from subscriptions.models import Subscription


def delivering(s: Subscription) -> bool:
    orders = s.plan().orders
    return bool(orders and orders.running and not s.paused_on)


def charged_on_delivery(s: Subscription) -> bool:
    return s.combined and all(schedule.running for schedule in s.plan().schedules)


def can_order_now(s: Subscription) -> bool:
    pays_its_way = charged_on_delivery(s) or not s.installment_period
    paid_for = pays_its_way or bool(balance.deliveries_prepaid(s.plan()))
    return delivering(s) and paid_for and not s.is_failing


def can_reschedule(s: Subscription) -> bool:
    plan = s.plan()
    moved = plan.orders or plan.installments
    return bool(moved and moved.running and not s.paused_on)
