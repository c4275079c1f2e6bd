"""What the next run will bill for subscriptions that were just imported."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field
from datetime import date, datetime

from orders.models import CatchUp, Storefront
from orders.money import Money, zero
from subscriptions.context import Context
from subscriptions.models import Subscription
from subscriptions.schedule import Schedule
from subscriptions.services.outlook import GOING, Upcoming, project


@dataclass(slots=True)
class Due:
    """One cycle of each schedule is priced, as years of missed ones would take too long."""

    subscriptions: int = 0
    amounts: dict[str, Money] = field(default_factory=dict)  # By currency.
    #: How many subscriptions are overdue by each number of days.
    days_overdue: Counter[int] = field(default_factory=Counter)
    #: Cycles of the present term that have passed besides the ones that are priced.
    missed_cycles: int = 0
    #: Subscriptions left out of the other figures, because pricing their account failed.
    unpriced: int = 0


class DueCounter:
    def __init__(self, storefront: Storefront, now: datetime, due: Due) -> None:
        one_cycle_each = copy(storefront)
        one_cycle_each.catch_up = CatchUp.ONE
        self.context, self.due = Context(one_cycle_each, now), due

    def add(self, subscriptions: Iterable[Subscription]) -> None:
        today = self.context.today
        by_account = defaultdict(list)
        for subscription in subscriptions:
            if _may_be_due(subscription, today):
                by_account[subscription.account_id].append(subscription)
        for together in by_account.values():
            try:
                expected = project(self.context, together, today)
            except Exception:  # noqa: BLE001 (a hook may raise anything, and stops only these)
                self.due.unpriced += len(together)
            else:
                self._count(expected, today)

    def _count(self, expected: Iterable[Upcoming], today: date) -> None:
        due, calendar = self.due, self.context.hooks.calculate_target_date
        since: dict[str, date] = {}
        for each in expected:
            cycle, subscription = each.cycle, each.cycle.subscription
            code, reference = subscription.currency, subscription.reference
            due.amounts[code] = due.amounts.get(code, zero(code)) + each.amounts.total
            since[reference] = min(cycle.due_date, since.get(reference, today))
            if cycle.due_date < today:
                plan = subscription.plan(calendar)
                schedule = plan.installments if cycle.installment else plan.orders
                due.missed_cycles += _missed(schedule, today) if schedule else 0
        due.subscriptions += len(since)
        due.days_overdue.update((today - day).days for day in since.values())


def _may_be_due(s: Subscription, today: date) -> bool:
    dates = (s.order_next_date, s.installment_next_date, s.term_end)
    return s.status in GOING and any(day and day <= today for day in dates)


def _missed(schedule: Schedule, today: date) -> int:
    passed = schedule.latest_slot(today) - schedule.slot
    ends = (end - schedule.served - 1 for end in (schedule.count, schedule.limit) if end)
    return max(0, min((passed, *ends)))
