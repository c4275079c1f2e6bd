"""The figures over the last 30 days, and month by month over the last year."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from orders.models import Storefront
from orders.money import Money, zero
from subscriptions.reports.history import MONTHS, RECENT_DAYS, first_of_month, history
from subscriptions.reports.recovery import Declines, Fate
from subscriptions.reports.standing import Standing


@dataclass(frozen=True, slots=True)
class Level:
    active: int
    live: int
    mrr: dict[str, Money]


@dataclass(slots=True)
class Tally:
    """A number of payments, and their sum in each currency."""

    count: int = 0
    amounts: dict[str, Money] = field(default_factory=dict)

    def add(self, declines: Declines) -> None:
        code = declines.amount.currency.code
        self.count += declines.count
        self.amounts[code] = self.amounts.get(code, zero(code)) + declines.amount


@dataclass(slots=True)
class Period:
    first: date
    last: date
    #: On the day before the first, and on the last. None before the first record.
    opening: Level | None
    closing: Level | None
    #: By `cancelled` and `expired`.
    ended: Counter[str] = field(default_factory=Counter)
    declines: dict[str, Tally] = field(default_factory=lambda: {f.value: Tally() for f in Fate})

    @property
    def churn(self) -> int:
        return self.ended.total()

    @property
    def churn_percent(self) -> Decimal | None:
        if not (self.opening and self.opening.live):
            return None
        return Decimal(100 * self.churn) / self.opening.live


@dataclass(frozen=True, slots=True)
class Trends:
    #: Every day from the first record on. A day without a run repeats the one before.
    levels: dict[date, Level]
    recent: Period
    months: list[Period]
    #: Of the churn in all those months.
    reasons: Counter[str]


def trends(storefront: Storefront, today: date, now: Standing) -> Trends:
    firsts = [first_of_month(today, n) for n in range(1 - MONTHS, 2)]
    start, a_day = firsts[0], timedelta(days=1)
    levels = _levels(storefront, start - a_day, today)
    levels[today] = Level(now.active, now.live, now.mrr)

    def period(first: date, last: date) -> Period:
        return Period(first, last, levels.get(first - a_day), levels.get(last))

    recent = period(today - (RECENT_DAYS - 1) * a_day, today)
    months = [period(first, min(after - a_day, today)) for first, after in pairwise(firsts)]

    def periods_of(day: date) -> list[Period]:
        return [each for each in (recent, *months) if each.first <= day <= each.last]

    year = history(storefront, today, now.live)
    for day, status, count in year.ended:
        for each in periods_of(day):
            each.ended[status] += count
    for declines in year.declines:
        for each in periods_of(declines.date):
            each.declines[declines.fate].add(declines)
    return Trends(levels, recent, months, year.reasons)


def _levels(storefront: Storefront, first: date, today: date) -> dict[date, Level]:
    records = storefront.daily_figures.order_by("date")
    recorded = {row.date: row for row in records.filter(date__range=(first, today))}
    row, levels = records.filter(date__lt=first).last(), {}
    for day in (first + timedelta(days=n) for n in range((today - first).days)):
        if row := recorded.get(day, row):
            mrr = {code: Money(amount, code) for code, amount in row.mrr.items()}
            levels[day] = Level(row.active, row.live, mrr)
    return levels
