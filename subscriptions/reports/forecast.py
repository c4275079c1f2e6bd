"""Units and money by week, if every payment succeeds. The cycles come from the run's own code."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import groupby
from operator import attrgetter
from typing import Any, Self

from django.db import Error as DatabaseError

from orders.money import Money, add_up, plain
from subscriptions.context import Context
from subscriptions.errors import describe
from subscriptions.models import SubscriptionQuerySet
from subscriptions.reports.sheets import Cell, Sheet
from subscriptions.services.outlook import GOING, Upcoming, project

MOST_DAYS = 731
_BATCH = 200


@dataclass(slots=True)
class Expected:
    """What a stretch of days brings."""

    units: Counter[str] = field(default_factory=Counter)
    revenue: dict[str, Money] = field(default_factory=dict)

    @classmethod
    def sum_of(cls, parts: Iterable["Expected"]) -> Self:
        whole = cls()
        for part in parts:
            whole.units.update(part.units)
            for money in part.revenue.values():
                whole.add_money(money)
        return whole

    def add_money(self, money: Money) -> None:
        code = money.currency.code
        if code in self.revenue:
            self.revenue[code] = add_up((self.revenue[code], money), code)
        elif money.amount:
            self.revenue[code] = money

    def as_json(self) -> dict[str, Any]:
        return {
            "units": dict(sorted(self.units.items())),
            "revenue": {code: plain(money) for code, money in sorted(self.revenue.items())},
        }


@dataclass(slots=True)
class Forecast:
    """Worked out a batch of accounts at a time, so it can be put aside and taken up again."""

    as_of: datetime
    days: dict[date, Expected]
    #: How many subscriptions there were at the start, and how many have been gone through.
    size: int
    done: int = 0
    last_account: int = 0
    complete: bool = False
    #: Subscriptions left out because a hook raised for their account, and the first such error.
    left_out: int = 0
    problem: str = ""

    @classmethod
    def begin(cls, context: Context, days: int) -> Self:
        """Today is the first of the `days`."""
        empty = {context.today + timedelta(days=n): Expected() for n in range(days)}
        return cls(context.now, empty, _going(context).count())

    @property
    def first(self) -> date:
        return min(self.days)

    @property
    def last(self) -> date:
        return max(self.days)

    @property
    def total(self) -> Expected:
        return Expected.sum_of(self.days.values())

    @property
    def weeks(self) -> dict[date, Expected]:
        """By their Mondays. The first and the last may be cut short."""
        weeks = groupby(self.days.items(), lambda item: item[0] - timedelta(item[0].weekday()))
        return {monday: Expected.sum_of(each for _, each in days) for monday, days in weeks}

    @property
    def warning(self) -> str:
        return self.problem and (
            f"{self.left_out:,} of the subscriptions could not be worked out and are left out. "
            f"The first: {self.problem}"
        )

    def work(self, context: Context) -> None:
        """Add the next batch. It holds whole accounts, since their cycles may merge."""
        waiting = _going(context).filter(account__gt=self.last_account).order_by("account_id")
        accounts = list(waiting.values_list("account", flat=True)[:_BATCH])
        batch = waiting.filter(account__in=set(accounts)).for_serving()
        last = self.last
        for account, group in groupby(batch, attrgetter("account_id")):
            subscriptions = list(group)
            try:
                self._add(project(context, subscriptions, last))
            except DatabaseError:
                raise
            except Exception as error:  # noqa: BLE001 - One account never stops the rest.
                self.left_out += len(subscriptions)
                self.problem = self.problem or f"{subscriptions[0]}: {describe(error)}"
            self.done, self.last_account = self.done + len(subscriptions), account
        self.complete = len(accounts) < _BATCH

    def as_json(self) -> dict[str, Any]:
        weeks = [{"start": str(monday), **week.as_json()} for monday, week in self.weeks.items()]
        dates = {"first_day": str(self.first), "last_day": str(self.last)}
        return dates | self.total.as_json() | {"weeks": weeks, "left_out": self.left_out}

    def sheet(self) -> Sheet:
        return Sheet(("week", "sku", "units", "currency", "revenue"), self._rows())

    def _rows(self) -> Iterator[tuple[Cell, ...]]:
        for monday, week in self.weeks.items():
            for sku, units in sorted(week.units.items()):
                yield monday, sku, units, None, None
            for code, money in sorted(week.revenue.items()):
                yield monday, None, None, code, money

    def _add(self, cycles: Iterable[Upcoming]) -> None:
        for each in cycles:
            day = self.days[each.date]
            day.add_money(each.amounts.total)
            for item in each.items:
                day.units[item.product.sku] += item.quantity


def _going(context: Context) -> SubscriptionQuerySet:
    return context.storefront.subscriptions.top_level().filter(status__in=GOING)
