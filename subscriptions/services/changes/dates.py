"""Moving the next delivery: skipping it, rescheduling it, or having it now."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta

from django.db.models import Q
from django.utils.translation import gettext as _

from subscriptions import balance
from subscriptions.context import Context
from subscriptions.engine.checks import check_can_ship
from subscriptions.engine.run import serve_due
from subscriptions.errors import RefusedError, refusing
from subscriptions.models import Event, EventType, Stage, Subscription
from subscriptions.schedule import Plan, Schedule
from subscriptions.services import access
from subscriptions.services.changes.change import Change, changing
from subscriptions.services.changes.possible import charged_on_delivery, may_come_early

FURTHEST_DATE = timedelta(days=366)


def skip(
    context: Context, subscription: Subscription, day: date, *, override: bool = False
) -> Subscription:
    """Skip the next delivery, which is on `day`, and a combined charge with it. The count stays."""
    with changing(context, subscription, override=override) as change:
        live = change.subscription
        if day in live.skipped and day != live.order_next_date and not live.is_final:
            return live
        _require_next_delivery(change, day)
        if not (live.allow_skip or change.overriding):
            raise RefusedError("skip_not_allowed", _("These deliveries cannot be skipped."))
        if charged_on_delivery(live):
            change.require_minimum()
        _adopt(change, _moved(change.plan, lambda s: s.moved(1).not_before(context.today)))
        live.skipped = [*(d for d in live.skipped if d >= context.today), day]
        change.commit(EventType.SKIPPED, date=day, new={"order_next_date": live.order_next_date})
        return live


def unskip(context: Context, subscription: Subscription, day: date) -> Subscription:
    """Have the delivery on `day` after all. Of several that were skipped, the last comes first."""
    with changing(context, subscription) as change:
        live = change.subscription
        if day == live.order_next_date and not live.is_final:
            return live
        orders = _require_deliveries(change)
        if day not in live.skipped or day < context.today:
            raise RefusedError("not_skipped", _("No coming delivery on that day was skipped."))
        if orders.slot == 0 or orders.date_of(orders.slot - 1) != day:
            message = _("Only the delivery just before the next one can be brought back.")
            raise RefusedError("not_last_skipped", message)
        _adopt(change, _moved(change.plan, lambda schedule: schedule.moved(-1)))
        live.skipped = [other for other in live.skipped if other != day]
        change.commit(EventType.UNSKIPPED, date=day)
        return live


def reschedule(
    context: Context, subscription: Subscription, day: date, *, override: bool = False
) -> Subscription:
    """Move the next delivery, or with no deliveries the next installment, and count from there."""
    with changing(context, subscription, override=override) as change:
        live, plan = change.subscription, change.plan
        was = live.order_next_date if plan.orders else live.installment_next_date
        if day == was and not live.is_final:
            return live
        _require_running(change, plan.orders or plan.installments)
        if not context.today < day <= context.today + FURTHEST_DATE:
            raise RefusedError("invalid_date", _("Choose a day from tomorrow, within a year."))
        later = was is not None and day > was
        if later and (plan.orders is None or charged_on_delivery(live)):
            change.require_minimum()
        if not (later or change.overriding):
            _require_paid_for(live)
        moved = _moved(plan, lambda schedule: schedule.anchored_at(day))
        _adopt(change, balance.no_further_ahead(moved, plan))
        live.skipped = []
        change.commit(EventType.RESCHEDULED, old={"date": was}, new={"date": day})
        return live


def order_now(context: Context, subscription: Subscription, day: date) -> Subscription:
    """Serve the next delivery, which is on `day`, today. The dates after it stay."""
    with changing(context, subscription) as change:
        live = change.subscription
        asked = Event.objects.about(live).filter(type=EventType.ORDERED_NOW)
        if day != live.order_next_date and asked.filter(data__date=day.isoformat()).exists():
            return live
        _require_next_delivery(change, day)
        if live.is_failing:
            raise RefusedError("failing", _("Please settle the open problem first."))
        _require_paid_for(live)
        with refusing():
            check_can_ship(live.product, live.ship_to)
        # Only the dates move. The slot stays, and so do the dates that follow from it.
        live.order_next_date = min(day, context.today)
        if charged_on_delivery(live):
            change.require_usable(live.stored_payment)
            live.installment_next_date = live.order_next_date
        change.commit(EventType.ORDERED_NOW, date=day)
    if not context.previewing:
        stages = (Stage.COMBINED, Stage.INSTALLMENTS, Stage.ORDERS)
        serve_due(change.worker, stages, Q(reference=live.reference))
    return access.live_generation(context, live).get()


def _require_paid_for(subscription: Subscription) -> None:
    if not may_come_early(subscription):
        message = _("This delivery has not been paid for yet, so it cannot come earlier.")
        raise RefusedError("not_prepaid", message)


def _require_running(change: Change, schedule: Schedule | None) -> Schedule:
    change.require_changeable()
    change.require_not_paused()
    if not (schedule and schedule.running):
        raise RefusedError("nothing_left", _("No delivery is coming in this term."))
    return schedule


def _require_deliveries(change: Change) -> Schedule:
    return _require_running(change, change.plan.orders)


def _require_next_delivery(change: Change, day: date) -> None:
    _require_deliveries(change)
    if day != change.subscription.order_next_date:
        raise RefusedError("not_next_delivery", _("That is not the date of the next delivery."))


def _moved(plan: Plan, move: Callable[[Schedule], Schedule]) -> Plan:
    """Installments move too if they follow the orders, or are all that there is."""
    if plan.orders and not plan.combined:
        return replace(plan, orders=move(plan.orders))
    return plan.map(lambda schedule: schedule if schedule.finished else move(schedule))


def _adopt(change: Change, plan: Plan) -> None:
    live = change.subscription
    live.set_plan(plan)
    if live.cancel_on:
        live.cancel_on = max(balance.end_date(plan), change.context.today)
    charge_moved = plan.combined or plan.orders is None
    if charge_moved or not live.declines:
        live.clear_failure()  # What was failing is no longer due.
