"""Pausing and resuming."""

from datetime import date, timedelta

from django.utils.translation import gettext as _

from subscriptions import balance
from subscriptions.context import Context
from subscriptions.errors import RefusedError
from subscriptions.models import EventType, Status, Subscription
from subscriptions.services.changes.change import changing

LONGEST_PAUSE = timedelta(days=731)


def pause(
    context: Context,
    subscription: Subscription,
    until: date | None = None,
    *,
    override: bool = False,
) -> Subscription:
    """Deliveries stop at once, and installments once nothing is owed. It resumes on `until`."""
    with changing(context, subscription, override=override) as change:
        live = change.subscription
        if live.paused_on and live.paused_until == until and not live.is_final:
            return live
        change.require_changeable()
        change.require_not_cancelling()
        if not (live.allow_pause or change.overriding):
            raise RefusedError("pause_not_allowed", _("This subscription cannot be paused."))
        change.require_minimum()
        if until and not context.today < until <= context.today + LONGEST_PAUSE:
            raise RefusedError("invalid_date", _("Choose a day within the next two years."))
        live.set_plan(balance.paused(change.plan))
        change.make_skips_final()
        live.paused_on, live.paused_until = live.paused_on or context.today, until
        change.forget_failure_unless_owed()
        if not live.is_failing:
            live.status = Status.PAUSED
        change.commit(EventType.PAUSED, new={"paused_until": until})
        return live


def resume(context: Context, subscription: Subscription) -> Subscription:
    """Go on from the first slot on or after today. Nothing is billed for the gap."""
    with changing(context, subscription) as change:
        live = change.subscription
        if not (live.paused_on or live.is_final):
            return live
        change.require_changeable()
        change.require_not_cancelling()
        live.resume(context.today, context.hooks.calculate_target_date)
        change.commit(EventType.RESUMED)
        return live
