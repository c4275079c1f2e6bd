"""A CloudCraze row's two schedules, with their next dates and remaining counts as they are."""

from dataclasses import dataclass, replace
from datetime import date

from subscriptions.importing import cells
from subscriptions.importing.formats import cloudcraze_columns as columns
from subscriptions.importing.formats.base import Context, read_day
from subscriptions.importing.formats.cloudcraze_columns import INSTALLMENTS, ORDERS, Side
from subscriptions.importing.formats.cloudcraze_prices import count, full_count
from subscriptions.importing.rows import Row
from subscriptions.models import Subscription
from subscriptions.models.conditions import MAX_FREQUENCY
from subscriptions.schedule import Schedule, Timing, Unit

_frequency = cells.whole(1, MAX_FREQUENCY)
_unit = cells.one_of(
    {"daily": Unit.DAY, "weekly": Unit.WEEK, "monthly": Unit.MONTH, "yearly": Unit.YEAR}
)


@dataclass(frozen=True, slots=True)
class _Standing:
    side: Side
    frequency: int
    unit: Unit
    count: int
    remaining: int
    next_date: date | None
    last_date: date | None


def read_schedules(row: Row, subscription: Subscription, context: Context) -> None:
    """Set its start, conditions and plan. This checks the row, so read all other cells first."""
    s = subscription
    follows_orders = row.read(columns.COMBINED, cells.yes_no, False)
    separate = not follows_orders and _is_there(row, ORDERS) and _is_there(row, INSTALLMENTS)
    counted = not s.is_final and (s.auto_renew or separate)
    orders = _standing(row, ORDERS, ORDERS, context, counted=counted)
    period = ORDERS if follows_orders else INSTALLMENTS
    installments = _standing(row, INSTALLMENTS, period, context, counted=counted)
    start = read_day(row, columns.START, context)
    row.check()
    if not (orders or installments):
        row.refuse(ORDERS.remaining, f"It has no schedule: give this or {INSTALLMENTS.remaining}.")

    s.timing = Timing.ARREARS
    if orders:
        s.order_frequency, s.order_frequency_uom = orders.frequency, orders.unit
        s.order_count = orders.count
    if installments:
        s.installment_count = installments.count
        if orders and follows_orders:
            s.ignore_installment_frequency = True
            installments = _in_step(row, installments, orders)
        else:
            s.installment_frequency = installments.frequency
            s.installment_frequency_uom = installments.unit
    if problem := s.shape_problem():
        row.refuse((ORDERS if orders else INSTALLMENTS).count, problem)

    standings = [standing for standing in (orders, installments) if standing]
    for standing in standings:
        _check_dates(row, standing, start, ended=s.is_final)
    days = (day for each in standings for day in (each.next_date, each.last_date) if day)
    s.start_date = start or min((context.today, *days))
    plan = s.first_plan(s.start_date, context.calendar)
    try:
        s.set_plan(
            replace(
                plan,
                orders=_placed(plan.orders, orders),
                installments=_placed(plan.installments, installments),
            )
        )
    except (OverflowError, ValueError):
        row.refuse(standings[0].side.next_date, "The schedule runs past the year 9999.")


def _is_there(row: Row, side: Side) -> bool:
    """A term that never had such cycles leaves the remainder blank, or 0 of none."""
    if side.remaining not in row:
        return False
    unset = all(
        row.cells.get(column, "0").strip("0.,") == "" for column in (side.remaining, side.count)
    )
    return not unset or (side.count not in row and side.unit in row)


def _standing(
    row: Row, side: Side, period: Side, context: Context, *, counted: bool
) -> _Standing | None:
    if not _is_there(row, side):
        return None
    row.require(period.frequency, period.unit)
    remaining = row.read(side.remaining, count, 0)
    return _Standing(
        side,
        row.read(period.frequency, _frequency, 1),
        row.read(period.unit, _unit, Unit.MONTH),
        full_count(row, side.count, remaining, needed=counted) or 1,
        remaining,
        read_day(row, side.next_date, context),
        read_day(row, side.last_date, context),
    )


def _in_step(row: Row, installments: _Standing, orders: _Standing) -> _Standing:
    """While both run, CloudCraze too goes by the order's date alone."""
    if not (orders.remaining and installments.remaining):
        return installments
    if installments.next_date not in (None, orders.next_date):
        row.warn(INSTALLMENTS.next_date, "Installments follow the orders, so their date counts.")
    return replace(installments, next_date=orders.next_date)


def _check_dates(row: Row, standing: _Standing, start: date | None, *, ended: bool) -> None:
    side = standing.side
    if ended:
        return
    if standing.remaining and not standing.next_date:
        row.refuse(side.next_date, "Some cycles remain, so this is required.")
    if standing.remaining and start and standing.next_date and standing.next_date < start:
        row.refuse(side.next_date, "This is before the start date.")
    if not (start or standing.next_date or standing.last_date):
        row.refuse(side.last_date, "The schedule has finished. Give this or the start date.")


def _placed(schedule: Schedule | None, standing: _Standing | None) -> Schedule | None:
    if not (schedule and standing):
        return None
    served = standing.count - standing.remaining
    if standing.last_date and not standing.remaining:
        schedule = schedule.next_on(standing.last_date).moved(1)
    elif standing.next_date:
        schedule = schedule.next_on(standing.next_date)
    else:
        schedule = schedule.moved(served)
    return replace(schedule, served=served)
