"""What lies ahead of one subscription. Asked when a notice is queued, and again when it is sent."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import takewhile

from payments.models import StoredPayment
from subscriptions.context import Context
from subscriptions.drafts import Cycle
from subscriptions.models import Subscription
from subscriptions.schedule import Unit
from subscriptions.services.outlook import cycles_ahead

#: A shorter term renews too often for a reminder each time.
LONG_TERM_DAYS = 90

_DAYS: dict[str, int] = {Unit.DAY: 1, Unit.WEEK: 7, Unit.MONTH: 30, Unit.YEAR: 365}


def cycles_until(context: Context, s: Subscription, last: date) -> Iterator[tuple[date, Cycle]]:
    return takewhile(lambda each: each[0] <= last, cycles_ahead(context, s))


def days_in(period: tuple[int, str] | None) -> int:
    """Roughly."""
    return period[0] * _DAYS[period[1]] if period else 0


def price_steps(context: Context, s: Subscription, last: date) -> Iterator[tuple[date, Cycle]]:
    """The first installment after a trial, and each whose price differs from the phase before."""
    begun = [phase for phase in s.phases if phase.installments_settled]
    in_phase = sum(phase.installments_settled for phase in begun) == s.installments_settled
    before = begun[-1] if begun and in_phase else None
    for day, cycle in cycles_until(context, s, last):
        if cycle.installment:
            if ends_trial(cycle) or (before and before.recurring_price != cycle.unit_price):
                yield day, cycle
            before = cycle.subscription.current_phase


def ends_trial(cycle: Cycle) -> bool:
    s = cycle.subscription
    return bool(s.trial_end) and s.generation == 1 and cycle.installment == 1


def renews_after_long_term(s: Subscription) -> bool:
    days = max(
        days_in(s.order_period) * (s.order_count or 0),
        days_in(s.installment_period) * (s.installment_count or 0),
    )
    return s.auto_renew and not (s.cancel_on or s.paused_on) and days >= LONG_TERM_DAYS


def first_of_next_term(context: Context, s: Subscription) -> Cycle | None:
    """The successor's first installment, or its first delivery if it has no installments."""
    if s.term_end is None:
        return None
    longest = max(days_in(s.order_period), days_in(s.installment_period))
    for _, cycle in cycles_until(context, s, s.term_end + timedelta(days=2 * longest)):
        priced = cycle.installment or not cycle.subscription.installment_period
        if priced and cycle.subscription.generation > s.generation:
            return cycle
    return None


def last_valid_day(method: StoredPayment) -> date | None:
    year, month = method.expiry_year, method.expiry_month
    by_month = date(year, month, monthrange(year, month)[1]) if year and month else None
    return min(filter(None, (by_month, method.end_date)), default=None)


def outlives(context: Context, s: Subscription, last_day: date) -> bool:
    """Whether it will be charged after `last_day`."""
    if s.installment_period is None:
        return False
    return any(c.installment and day > last_day for day, c in cycles_ahead(context, s))
