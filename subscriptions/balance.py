"""What has been delivered against what has been settled, and how a plan winds down. Pure."""

from dataclasses import replace
from datetime import date

from subscriptions.schedule import Plan, Schedule


def installments_owed(plan: Plan) -> int:
    """How many more installments it takes to pay for what was delivered."""
    orders, installments = plan.orders, plan.installments
    if not (orders and orders.count and installments and installments.count):
        return 0
    needed = -(-orders.served * installments.count // orders.count)
    return max(0, needed - installments.served)


def deliveries_prepaid(plan: Plan) -> int:
    """How many more deliveries have been paid for in full."""
    orders, installments = plan.orders, plan.installments
    if not (orders and orders.count and installments and installments.count):
        return 0
    return max(0, installments.served * orders.count // installments.count - orders.served)


def is_even(plan: Plan) -> bool:
    return not installments_owed(plan) and not deliveries_prepaid(plan)


def stays_even(plan: Plan) -> bool:
    """Whether the balance is even once the next installment has been settled."""
    installments = plan.installments
    if not installments or installments.finished:
        return is_even(plan)
    together = plan.combined and bool(plan.orders and not plan.orders.finished)
    return is_even(plan.serve(order=together, installment=True))


def step(plan: Plan) -> tuple[date, Plan] | None:
    """The next day on which something is served, and the plan after that day."""
    order, installment = (
        schedule.next_date if schedule and schedule.running else None
        for schedule in (plan.orders, plan.installments)
    )
    day = min(filter(None, (order, installment)), default=None)
    if day is None:
        return None
    return day, plan.serve(order=order == day, installment=installment == day)


def unlimited(plan: Plan) -> Plan:
    """Without the limits of a pause or a cancellation."""
    plan = plan.map(lambda schedule: replace(schedule, limit=None))
    if plan.combined and not any(schedule.finished for schedule in plan.schedules):
        # One of the pair may have gone on alone; the other rejoins it.
        slot = max(schedule.slot for schedule in plan.schedules)
        plan = plan.map(lambda schedule: replace(schedule, slot=slot))
    return plan


def paused(plan: Plan) -> Plan:
    """Deliveries stop at once; installments go on while the buyer owes."""
    return _limited(plan, plan, deliveries=0)


def resumed(plan: Plan, day: date) -> Plan:
    """Each schedule that stood still goes on from its first slot on or after `day`."""
    if plan.finished:
        return plan.ending_not_before(day)
    moved = unlimited(plan.map(lambda s: s if s.running else s.not_before(day)))
    return no_further_ahead(moved, plan)


def no_further_ahead(plan: Plan, before: Plan) -> Plan:
    """With the next installment early enough that no more ships unpaid than would have `before`.

    Separate schedules have different periods, so moving each by whole periods could otherwise put
    a year's installment behind a year's deliveries.
    """
    orders, installments = plan.orders, plan.installments
    was_due = before.installments and before.installments.next_date
    if plan.combined or not (orders and installments and before.orders and was_due):
        return plan
    came_first = before.orders.not_before(was_due).slot - before.orders.slot
    free = max(came_first, deliveries_prepaid(plan))
    if free >= (orders.remaining or 0):
        return plan
    first_unpaid = orders.date_of(orders.slot + free)
    if installments.date_of(installments.slot) <= first_unpaid:
        return plan
    return replace(plan, installments=installments.anchored_at(first_unpaid))


def wound_down(plan: Plan, minimum_installments: int) -> Plan:
    """Limited to what a cancellation leaves: the minimum, then what is prepaid or owed."""
    plan = at_minimum = unlimited(plan)
    while (
        (installments := at_minimum.installments)
        and installments.running
        and installments.served < minimum_installments
        and (following := step(at_minimum))
    ):
        at_minimum = following[1]
    return _limited(plan, at_minimum, deliveries=deliveries_prepaid(at_minimum))


def end_date(plan: Plan) -> date:
    """When a wound-down plan ends: the date of the first cycle that it no longer gets."""
    last_served = date.min
    while following := step(plan):
        last_served, plan = following
    withheld = [day for schedule in plan.schedules if (day := schedule.next_date)]
    if not withheld:
        return plan.term_end or last_served
    return min((day for day in withheld if day > last_served), default=last_served)


def _limited(plan: Plan, then: Plan, deliveries: int) -> Plan:
    def limit(schedule: Schedule | None, later: Schedule | None, more: int) -> Schedule | None:
        return replace(schedule, limit=later.served + more) if schedule and later else None

    return replace(
        plan,
        orders=limit(plan.orders, then.orders, deliveries),
        installments=limit(plan.installments, then.installments, installments_owed(then)),
    )
