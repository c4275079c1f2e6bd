"""Cancelling, at the end of what has been paid for or at once."""

from enum import StrEnum

from django.utils.translation import gettext as _

from subscriptions import balance
from subscriptions.context import Context
from subscriptions.errors import RefusedError
from subscriptions.models import EventType, Status, Subscription
from subscriptions.services.changes.change import Change, changing

MAX_REASON = 500


class When(StrEnum):
    PERIOD_END = "period_end"
    NOW = "now"


def cancel(
    context: Context,
    subscription: Subscription,
    when: When = When.PERIOD_END,
    reason: str = "",
    *,
    override: bool = False,
) -> Subscription:
    """At `period_end`, the minimum and the balance are served out first.

    Only staff may override the minimum, or cancel `now` while it or the balance is open.
    """
    if len(reason) > MAX_REASON or "\0" in reason:
        message = _("Give the reason in at most %(most)d characters.") % {"most": MAX_REASON}
        raise RefusedError("invalid_reason", message)
    with changing(context, subscription, override=override) as change:
        live = change.subscription
        scheduled = live.cancel_on and When(when) is When.PERIOD_END and not override
        if live.status == Status.CANCELLED or scheduled:
            return live
        if live.is_final:
            raise RefusedError("ended", _("This subscription has ended."))
        if not context.hooks.can_cancel(context, live):
            message = _("This subscription cannot be cancelled here. Please contact us.")
            raise RefusedError("cannot_cancel", message)
        live.cancel_reason = reason or live.cancel_reason
        if When(when) is When.NOW:
            _cancel_now(change)
        else:
            _cancel_at_period_end(change, 0 if override else live.minimum_installments)
        return live


def uncancel(context: Context, subscription: Subscription) -> Subscription:
    """Undo a cancellation that has not yet ended it. Nothing is billed for dates that passed."""
    with changing(context, subscription) as change:
        live = change.subscription
        if not (live.cancel_on or live.is_final):
            return live
        change.require_changeable()
        change.make_skips_final()
        plan = balance.resumed(change.plan, context.today)
        live.set_plan(balance.paused(plan) if live.paused_on else plan)
        was, live.cancel_on, live.cancel_reason = live.cancel_on, None, ""
        change.commit(EventType.UNCANCELLED, old={"cancel_on": was})
        return live


def _cancel_now(change: Change) -> None:
    live, plan = change.subscription, change.plan
    if not change.context.staff:
        if not live.minimum_met:
            message = _("It can end once the agreed minimum of payments has been made.")
            raise RefusedError("minimum_not_met", message)
        # With separate schedules, a charge under way is about to open the balance.
        if not balance.is_even(plan) or (change.held and not balance.stays_even(plan)):
            message = _("Deliveries and payments are not even, so it cannot end at once.")
            raise RefusedError("balance_open", message)
    _end(change)


def _cancel_at_period_end(change: Change, minimum: int) -> None:
    live, today = change.subscription, change.context.today
    may_rest = balance.deliveries_prepaid(change.plan) == 0 and live.installments_settled >= minimum
    if live.paused_on and not may_rest:
        # What is prepaid must still ship, and nothing else would start it again.
        live.resume(today, change.context.hooks.calculate_target_date)
    live.paused_until = None
    plan = balance.wound_down(change.plan, minimum)
    live.set_plan(plan)
    live.cancel_on = max(balance.end_date(plan), today)
    change.forget_failure_unless_owed()
    goes_on = change.held or any(schedule.running for schedule in plan.schedules)
    if live.cancel_on == today and not goes_on:
        _end(change)
    else:
        data = {"new": {"cancel_on": live.cancel_on}, "reason": live.cancel_reason}
        change.commit(EventType.CANCEL_SCHEDULED, **data)


def _end(change: Change) -> None:
    live, old, plan = change.subscription, change.subscription.status, change.plan
    live.end(Status.CANCELLED, change.context.today)
    change.commit(
        EventType.CANCELLED,
        old={"status": old},
        new={"status": live.status},
        reason=live.cancel_reason,
        installments_owed=balance.installments_owed(plan),
        deliveries_prepaid=balance.deliveries_prepaid(plan),
    )
