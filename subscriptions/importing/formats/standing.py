"""The columns of Perennial's format that say where a subscription stands: status and schedules."""

from dataclasses import astuple, dataclass, replace
from datetime import date
from typing import Self

from subscriptions import balance
from subscriptions.importing import cells
from subscriptions.importing.formats.base import Context
from subscriptions.importing.rows import Row
from subscriptions.models import Status, Subscription
from subscriptions.models.conditions import MAX_COUNT
from subscriptions.schedule import Plan, Schedule


@dataclass(frozen=True, slots=True)
class _Columns:
    every: str
    remaining: str
    served: str
    next_date: str
    anchor: str
    anchor_day: str
    slot: str
    limit: str

    @classmethod
    def of(cls, name: str, served: str) -> Self:
        own = (f"{name}_{part}" for part in ("anchor", "anchor_day", "slot", "limit"))
        return cls(f"{name}_every", f"{name}s_remaining", served, f"next_{name}_date", *own)


@dataclass(frozen=True, slots=True)
class _Position:
    """What a row says about one schedule. None: it does not say."""

    columns: _Columns
    remaining: int | None
    served: int | None
    next_date: date | None
    anchor: date | None
    anchor_day: int | None
    slot: int | None
    limit: int | None


_ORDERS = _Columns.of("order", "orders_delivered")
_INSTALLMENTS = _Columns.of("installment", "installments_settled")
_DATES = (
    "trial_end",
    "paused_on",
    "paused_until",
    "cancel_on",
    "expires_on",
    "ended_on",
    "first_declined_on",
    "retry_date",
)
COLUMNS = (
    *("status", "cancel_reason", "failure_code", "last_recurring_failure", "declines"),
    *_DATES,
    *astuple(_ORDERS)[1:],
    *astuple(_INSTALLMENTS)[1:],
)
DATE_COLUMNS = (*_DATES, *(c for s in (_ORDERS, _INSTALLMENTS) for c in (s.next_date, s.anchor)))
COUNT_COLUMNS = (
    "declines",
    *(
        column
        for own in (_ORDERS, _INSTALLMENTS)
        for column in (own.remaining, own.served, own.anchor_day, own.slot, own.limit)
    ),
)

_status = cells.one_of({status: status for status in Status.values})
_cycles = cells.whole(0, 1_000_000)
_day_of_month = cells.whole(1, 31)
_declines = cells.whole(0, 1000)


def read_standing(row: Row, subscription: Subscription, context: Context) -> None:
    """Set its status and schedules. This checks the row, so read all other cells first."""
    _read_status(row, subscription, context)
    orders, installments = _position(row, _ORDERS), _position(row, _INSTALLMENTS)
    row.check()
    plan = subscription.first_plan(subscription.start_date, context.calendar)
    if plan.combined:
        orders, installments = _paired(row, orders, installments)
    try:
        early = _ordered_early(subscription, plan, orders)
        if early:
            orders = replace(orders, next_date=None)
        if together := early and plan.combined and installments.next_date == early:
            installments = replace(installments, next_date=None)
        plan = replace(
            plan,
            orders=_placed(row, plan.orders, orders),
            installments=_placed(row, plan.installments, installments),
        )
        _check_in_step(row, plan)
        _check_expiry(row, plan, subscription)
        subscription.set_plan(_limited(row, plan, subscription))
    except (OverflowError, ValueError):
        row.refuse("order_slot/installment_slot", "The schedule runs past the year 9999.")
    if early:
        subscription.order_next_date = early
    if together:
        subscription.installment_next_date = early


def _check_expiry(row: Row, plan: Plan, subscription: Subscription) -> None:
    """The date rewrites both counts, which is sound only if each delivery pays for itself."""
    if not (end := subscription.expires_on):
        return
    first = plan.schedules[0]
    alike = len({(schedule.count, schedule.served) for schedule in plan.schedules}) == 1
    if not (plan.combined and alike and first.served) or subscription.minimum_installments:
        row.refuse(
            "expires_on",
            "Only a combined pair that has begun, with equal counts and no minimum, has this. "
            "Use counts.",
        )
    if (first.ending_before(end).count or 0) > MAX_COUNT:
        row.refuse("expires_on", f"This is more than {MAX_COUNT:,} payments away.")


def _ordered_early(subscription: Subscription, plan: Plan, orders: _Position) -> date | None:
    """The date of an "order now" that is still unpaid. Unlike others, it moves no later date."""
    if not (subscription.is_failing and plan.orders and orders.anchor and orders.next_date):
        return None
    if orders.slot is None or orders.remaining == 0:
        return None
    day = orders.anchor_day or orders.anchor.day
    usual = replace(plan.orders, anchor=orders.anchor, anchor_day=day).date_of(orders.slot)
    return orders.next_date if orders.next_date < usual else None


def _read_status(row: Row, subscription: Subscription, context: Context) -> None:
    status = subscription.status = row.read("status", _status, Status.ACTIVE.value)
    for column in _DATES:
        setattr(subscription, column, row.read(column, cells.day))
    subscription.cancel_reason = row.text("cancel_reason", 500)
    subscription.failure_code = row.text("failure_code", 40)
    subscription.last_recurring_failure = row.text("last_recurring_failure", None)
    subscription.declines = row.read("declines", _declines, 0)
    if status == Status.PENDING:
        row.note("status", "A pending subscription's checkout is unpaid. Use active or paused.")
    elif status == Status.ACTIVE and (subscription.paused_on or subscription.paused_until):
        row.note("status", "It has the dates of a pause. Clear them, or make it paused.")
    elif status == Status.PAUSED:
        subscription.paused_on = subscription.paused_on or context.today
    elif status == Status.PAST_DUE:
        subscription.retry_date = subscription.retry_date or context.today
    elif subscription.is_final:
        subscription.ended_on = subscription.ended_on or context.today


def _position(row: Row, columns: _Columns) -> _Position:
    return _Position(
        columns,
        row.read(columns.remaining, _cycles),
        row.read(columns.served, _cycles),
        row.read(columns.next_date, cells.day),
        row.read(columns.anchor, cells.day),
        row.read(columns.anchor_day, _day_of_month),
        row.read(columns.slot, _cycles),
        row.read(columns.limit, _cycles),
    )


def _paired(row: Row, orders: _Position, installments: _Position) -> tuple[_Position, _Position]:
    """A combined pair needs to say things only once."""
    if installments.remaining is None and installments.served is None:
        if "installment_count" not in row:
            installments = replace(installments, remaining=orders.remaining, served=orders.served)
        elif orders.served or orders.remaining not in (None, row.read("order_count", _cycles)):
            row.refuse(
                _INSTALLMENTS.remaining,
                "Some orders have been delivered, so say how many installments remain.",
            )

    def following(own: _Position, other: _Position) -> _Position:
        if own.next_date or own.anchor or own.slot is not None:
            return own
        return replace(
            own,
            next_date=other.next_date,
            anchor=other.anchor,
            anchor_day=other.anchor_day,
            slot=other.slot,
        )

    return following(orders, installments), following(installments, orders)


def _placed(row: Row, schedule: Schedule | None, position: _Position) -> Schedule | None:
    columns = position.columns
    if schedule is None:
        for column in (columns.remaining, columns.next_date):
            if column in row:
                row.refuse(column, f"There is no such schedule, as {columns.every} is blank.")
        return None
    served, anchor = _served(row, schedule, position), position.anchor or schedule.anchor
    schedule = replace(
        schedule,
        anchor=anchor,
        anchor_day=position.anchor_day or anchor.day,
        slot=schedule.slot + served if position.slot is None else position.slot,
        served=served,
        limit=position.limit,
    )
    if not position.next_date:
        ended = row.read("status", _status) in (Status.CANCELLED, Status.EXPIRED)
        if served and position.slot is None and not schedule.finished and not ended:
            row.refuse(columns.next_date, "Some cycles have been served, so this is required.")
        return schedule
    if position.next_date < anchor and not position.anchor:
        row.refuse(columns.next_date, "This is before the start date.")
    if position.next_date == schedule.date_of(schedule.slot):
        return schedule
    return schedule.next_on(position.next_date)


def _served(row: Row, schedule: Schedule, position: _Position) -> int:
    columns, count = position.columns, schedule.count
    if position.remaining is None:
        if count and (position.served or 0) > count:
            row.refuse(columns.served, f"This is more than the count of {count}.")
        return position.served or 0
    if count is None:
        row.refuse(columns.remaining, "An open-ended schedule has no remainder. Give its count.")
    if position.remaining > count:
        row.refuse(columns.remaining, f"This is more than the count of {count}.")
    if position.served not in (None, count - position.remaining):
        row.refuse(columns.served, f"This and {columns.remaining} do not add up to {count}.")
    return count - position.remaining


def _limited(row: Row, plan: Plan, subscription: Subscription) -> Plan:
    """With the limits that a pause or a cancellation sets, unless the row has its own."""
    stopping = subscription.paused_on or subscription.cancel_on
    if any(schedule.limit is not None for schedule in plan.schedules):
        if not stopping and not subscription.is_final:
            row.refuse(
                "order_limit/installment_limit",
                "Only a paused or cancelling subscription has limits. Clear them.",
            )
        if all(schedule.limit is not None for schedule in plan.schedules):
            return plan
    if subscription.paused_on:
        plan = balance.paused(plan)
    if subscription.cancel_on:
        plan = _cancelling(plan, subscription.cancel_on, subscription.minimum_installments)
    return plan


def _cancelling(plan: Plan, day: date, minimum_installments: int) -> Plan:
    """Limited to the cycles before `day`, and what then settles the balance."""
    then = plan
    while (following := balance.step(then)) and following[0] < day:
        then = following[1]
    then = balance.wound_down(then, minimum_installments)

    def limited(now: Schedule | None, later: Schedule | None) -> Schedule | None:
        return replace(now, limit=later.limit) if now and later else None

    return replace(
        plan,
        orders=limited(plan.orders, then.orders),
        installments=limited(plan.installments, then.installments),
    )


def _check_in_step(row: Row, plan: Plan) -> None:
    running = [schedule for schedule in plan.schedules if schedule.running]
    if plan.combined and len({(s.next_date, s.date_of(s.slot + 1)) for s in running}) > 1:
        row.refuse(
            _INSTALLMENTS.next_date,
            f"Installments follow the orders, so this must be the same as {_ORDERS.next_date}.",
        )
