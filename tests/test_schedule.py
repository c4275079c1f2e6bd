"""The calendar arithmetic, judged by dateutil and by counting."""

from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

import pytest
from dateutil.relativedelta import relativedelta
from hypothesis import given
from hypothesis import strategies as st

from subscriptions import balance
from subscriptions.schedule import (
    DateUOMNotSpecifiedError,
    Plan,
    Schedule,
    Timing,
    Unit,
    target_date,
)

month_ends = st.builds(
    lambda year, month, back: date(year, month, 1) - timedelta(days=back),
    st.integers(2020, 2040),
    st.integers(1, 12),
    st.integers(1, 3),
)
dates = st.dates(date(2020, 1, 1), date(2040, 1, 1)) | month_ends
units = st.sampled_from(Unit)
timings = st.sampled_from(Timing)


@st.composite
def schedules(draw, anchor=None, slot=None):
    anchor = anchor or draw(dates)
    slot = draw(st.integers(0, 30)) if slot is None else slot
    frequency, count = draw(st.integers(1, 6)), draw(st.integers(1, 24))
    return Schedule(frequency, draw(units), count, anchor, anchor.day, slot)


@st.composite
def plans_under_way(draw):
    anchor, timing = draw(dates), draw(timings)
    pair = (draw(schedules(anchor, timing.first_slot)) for _ in range(2))
    plan = Plan(*pair, combined=False, timing=timing)
    for _ in range(draw(st.integers(0, 20))):
        plan = (balance.step(plan) or (None, plan))[1]
    return plan


def to_the_end(plan):
    while following := balance.step(plan):
        plan = following[1]
    return plan


@pytest.mark.parametrize(
    ("start", "unit", "count", "anchor_day", "expected"),
    [
        (date(2027, 1, 31), "month", 1, None, date(2027, 2, 28)),
        (date(2027, 1, 31), "month", 2, None, date(2027, 3, 31)),
        (date(2027, 2, 28), "month", 1, 31, date(2027, 3, 31)),
        (date(2028, 2, 29), "year", 1, None, date(2029, 2, 28)),
        (date(2029, 2, 28), "year", 3, 29, date(2032, 2, 29)),
        (date(2027, 12, 27), "week", 1, None, date(2028, 1, 3)),
    ],
)
def test_target_dates(start, unit, count, anchor_day, expected):
    assert target_date(start, unit, 1, count, anchor_day) == expected


@pytest.mark.parametrize("unit", ["", "fortnight", None])
def test_an_unknown_unit_is_refused(unit):
    with pytest.raises(DateUOMNotSpecifiedError):
        target_date(date(2027, 1, 1), unit, 1, 1)


@given(dates, units, st.integers(1, 12), st.integers(-1, 120))
def test_it_agrees_with_dateutil(start, unit, frequency, count):
    expected = start + relativedelta(**{f"{unit}s": frequency * count})
    assert target_date(start, unit, frequency, count) == expected


@given(schedules(), st.integers(0, 2000))
def test_a_late_cycle_takes_up_the_latest_slot_and_one_count(schedule, days_late):
    today = schedule.next_date + timedelta(days=days_late)
    after = schedule.serve(catching_up_to=today)
    assert after.date_of(after.slot - 1) <= today < after.date_of(after.slot)
    assert after.remaining == schedule.remaining - 1


@given(schedules(), dates)
def test_going_on_from_a_day_never_goes_back_or_lowers_the_count(schedule, day):
    after = schedule.not_before(day)
    assert after.next_date >= max(day, schedule.next_date)
    assert after.slot == schedule.slot or after.date_of(after.slot - 1) < day
    assert after.remaining == schedule.remaining


@given(schedules(), dates)
def test_a_next_date_is_kept_exactly(schedule, day):
    assert schedule.next_on(day).next_date == day


@given(schedules(slot=0), timings)
def test_renewals_run_on_as_one_long_term_would(schedule, timing):
    schedule = replace(schedule, slot=timing.first_slot)
    plan, served = Plan(schedule, None, combined=False, timing=timing), []
    for _ in range(3):
        while following := balance.step(plan):
            day, plan = following
            served.append(day)
        plan = plan.renewed()
    slots = range(timing.first_slot, timing.first_slot + 3 * schedule.count)
    periods = (relativedelta(**{f"{schedule.unit}s": schedule.frequency * k}) for k in slots)
    assert served == [schedule.anchor + period for period in periods]


@given(plans_under_way())
def test_serving_on_time_moves_no_last_date(plan):
    finished = to_the_end(plan)
    assert finished.term_end == plan.term_end
    assert [s.last_date for s in finished.schedules] == [s.last_date for s in plan.schedules]


@given(plans_under_way())
def test_winding_down_pays_for_what_was_delivered_and_ships_what_was_prepaid(plan):
    def shares(plan):
        return [Fraction(schedule.served, schedule.count) for schedule in plan.schedules]

    delivered, settled = shares(plan)
    finally_delivered, finally_settled = shares(to_the_end(balance.wound_down(plan, 0)))
    assert finally_delivered <= finally_settled
    assert finally_delivered + Fraction(1, plan.orders.count) > settled
    assert (
        finally_settled == settled
        or finally_settled - Fraction(1, plan.installments.count) < delivered
    )


def test_a_calendar_that_stands_still_is_refused():
    start = date(2027, 1, 1)
    schedule = Schedule(1, "day", None, start, 1, 0, calendar=lambda *_: start)
    with pytest.raises(ValueError, match="do not move forward"):
        schedule.serve(catching_up_to=start)
