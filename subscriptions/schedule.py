"""The calendar arithmetic. Pure: no Django, no clock.

Slot *k* of a schedule is `anchor + k × period`. A schedule knows the slot of its next cycle and how
many cycles it has served; every date follows from those.
"""

from bisect import bisect_right
from calendar import monthrange
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from enum import StrEnum
from typing import Self


class Unit(StrEnum):
    DAY = "day"
    WEEK = "week"
    MONTH = "month"
    YEAR = "year"


class Timing(StrEnum):
    ADVANCE = "advance"
    ARREARS = "arrears"

    @property
    def first_slot(self) -> int:
        return 0 if self is Timing.ADVANCE else 1


class DateUOMNotSpecifiedError(ValueError):
    """A frequency's unit is missing or unknown."""


#: (start, unit, frequency, count, anchor day) → date: `target_date`, or a storefront's hook.
Calendar = Callable[[date, str, int, int, int | None], date]

_DAYS: dict[str, int] = {Unit.DAY: 1, Unit.WEEK: 7}
_MONTHS: dict[str, int] = {Unit.MONTH: 1, Unit.YEAR: 12}
_MOST_SLOTS_AHEAD = 2**20


def target_date(
    start: date, unit: str, frequency: int, count: int, anchor_day: int | None = None
) -> date:
    """`count` periods after `start`, on `anchor_day` in every month that has that day."""
    if unit in _DAYS:
        return start + timedelta(days=_DAYS[unit] * frequency * count)
    if unit not in _MONTHS:
        raise DateUOMNotSpecifiedError(f"{unit!r} is not a unit: use day, week, month or year.")
    months = start.year * 12 + start.month - 1 + _MONTHS[unit] * frequency * count
    year, month = months // 12, months % 12 + 1
    day = anchor_day or start.day
    return date(year, month, day if day <= 28 else min(day, monthrange(year, month)[1]))


@dataclass(frozen=True, slots=True)
class Schedule:
    """When orders are placed, or when installments fall due."""

    frequency: int
    unit: str
    count: int | None  # None: open-ended.
    anchor: date
    anchor_day: int
    slot: int
    served: int = 0
    limit: int | None = None  # While paused or cancelling: the last cycle that is still served.
    calendar: Calendar = field(default=target_date, compare=False, repr=False)

    def date_of(self, slot: int) -> date:
        return self.calendar(self.anchor, self.unit, self.frequency, slot, self.anchor_day)

    @property
    def remaining(self) -> int | None:
        return None if self.count is None else self.count - self.served

    @property
    def finished(self) -> bool:
        return self.remaining == 0

    @property
    def running(self) -> bool:
        """Whether its next cycle will be served."""
        return not self.finished and (self.limit is None or self.served < self.limit)

    @property
    def next_date(self) -> date | None:
        return None if self.finished else self.date_of(self.slot)

    @property
    def last_date(self) -> date | None:
        return None if self.remaining is None else self.date_of(self.slot + self.remaining - 1)

    def latest_slot(self, day: date) -> int:
        """The last slot on or before `day`, or the one before the next if that is later."""
        ahead = 1
        while self.date_of(self.slot + ahead) <= day:
            ahead *= 2
            if ahead > _MOST_SLOTS_AHEAD:
                raise ValueError("The schedule's dates do not move forward.")
        slots = range(self.slot, self.slot + ahead)
        return self.slot + bisect_right(slots, day, key=self.date_of) - 1

    def serve(self, catching_up_to: date | None = None) -> Self:
        """After its next cycle, which takes up the latest slot on or before `catching_up_to`."""
        slot = max(self.slot, self.latest_slot(catching_up_to)) if catching_up_to else self.slot
        shape = (self.frequency, self.unit, self.count, self.anchor, self.anchor_day)
        return type(self)(*shape, slot + 1, self.served + 1, self.limit, self.calendar)

    def moved(self, slots: int) -> Self:
        return self if self.finished else replace(self, slot=self.slot + slots)

    def not_before(self, day: date) -> Self:
        """Going on from the first slot on or after `day`, or from its next if that is later."""
        return self.moved(self.latest_slot(day - timedelta(days=1)) + 1 - self.slot)

    def ending_before(self, day: date) -> Self:
        """Counted so that its cycles to come are those strictly before `day`."""
        to_come = self.latest_slot(day - timedelta(days=1)) + 1 - self.slot
        return replace(self, count=self.served + to_come)

    def anchored_at(self, day: date) -> Self:
        """With its next cycle on `day`, from which all later ones count."""
        return replace(self, anchor=day, anchor_day=day.day, slot=0)

    def next_on(self, day: date) -> Self:
        """With its next cycle on `day`: on its own grid if `day` is on it, else anchored there."""
        slot = replace(self, slot=0).latest_slot(day)
        on_grid = slot >= 0 and self.date_of(slot) == day
        return replace(self, slot=slot) if on_grid else self.anchored_at(day)


@dataclass(frozen=True, slots=True)
class Plan:
    """A subscription's two schedules, together. Combined ones share a period and an anchor."""

    orders: Schedule | None
    installments: Schedule | None
    combined: bool
    timing: Timing

    @property
    def schedules(self) -> list[Schedule]:
        return [schedule for schedule in (self.orders, self.installments) if schedule]

    @property
    def finished(self) -> bool:
        return all(schedule.finished for schedule in self.schedules)

    @property
    def term_end(self) -> date | None:
        """None while open-ended."""
        if any(schedule.count is None for schedule in self.schedules):
            return None
        return max(schedule.date_of(self._end_slot(schedule)) for schedule in self.schedules)

    def serve(self, *, order: bool, installment: bool, catching_up_to: date | None = None) -> Self:
        orders, installments = self.orders, self.installments
        if order and orders:
            orders = orders.serve(catching_up_to)
        if installment and installments:
            installments = installments.serve(catching_up_to)
        return type(self)(orders, installments, self.combined, self.timing)

    def map(self, change: Callable[[Schedule], Schedule]) -> Self:
        """With `change` made to each schedule."""
        return replace(
            self,
            orders=self.orders and change(self.orders),
            installments=self.installments and change(self.installments),
        )

    def ending_not_before(self, day: date) -> Self:
        """A finished plan with no limits, its term end moved on by whole periods to `day`."""
        last = self._last_to_end()
        ending = replace(last, slot=self._end_slot(last))
        slots = ending.latest_slot(day - timedelta(days=1)) + 1 - ending.slot
        return self.map(lambda s: replace(s, slot=s.slot + slots * (s is last), limit=None))

    def renewed(self) -> Self:
        """The next term: full counts, anchored on this one's end."""
        last = self._last_to_end()
        # The plain calendar: a hook that moves dates off weekends must not move the anchor.
        anchor = replace(last, calendar=target_date).date_of(self._end_slot(last))
        anchor_day = last.anchor_day if last.unit in _MONTHS else anchor.day
        slot = self.timing.first_slot
        return self.map(
            lambda s: replace(
                s, anchor=anchor, anchor_day=anchor_day, slot=slot, served=0, limit=None
            )
        )

    def _last_to_end(self) -> Schedule:
        return max(self.schedules, key=lambda s: (s.date_of(self._end_slot(s)), s.unit in _MONTHS))

    def _end_slot(self, schedule: Schedule) -> int:
        return schedule.slot + (schedule.remaining or 0) - self.timing.first_slot
