"""A sandbox's test clock."""

from datetime import UTC, date, datetime, timedelta

from orders.models import Storefront
from subscriptions.context import Context
from subscriptions.engine.figures import Figures
from subscriptions.engine.run import run_storefront
from subscriptions.engine.stages import Progress
from subscriptions.errors import RefusedError
from subscriptions.notifications import send_emails
from subscriptions.services import access

MOST_DAYS = 366


def days_until(context: Context, day: date) -> int:
    """How far `advance_clock` would go, or why it would refuse."""
    if not context.storefront.sandbox:
        raise RefusedError("not_a_sandbox", "Only a sandbox's clock can be advanced.")
    days = (day - context.today).days
    if days < 1:
        message = f"The clock only goes forwards, and it is already {context.today} there."
        raise RefusedError("clock_goes_forwards", message)
    if days > MOST_DAYS:
        raise RefusedError("too_far", f"Go at most {MOST_DAYS} days at a time.")
    return days


def advance_clock(
    context: Context, day: date, *, run_daily: bool = False, progress: Progress | None = None
) -> Figures:
    """Move on to this time on `day`. `run_daily` runs today and each day up to it, in turn.

    The clock moves before each run, so if this is cut short, nothing lies in the shop's future.
    """
    access.require(access.staff_may(context, "subscriptions.add_run"))
    storefront, figures = context.storefront, Figures()
    days = days_until(context, day)
    offset, time = storefront.clock_offset, context.now.astimezone(storefront.zone).timetz()
    for step in range(days + 1) if run_daily else (days,):
        moment = datetime.combine(context.today + timedelta(days=step), time).astimezone(UTC)
        _set_forward(storefront, offset + (moment - context.now))
        if run_daily:
            figures.add(run_storefront(storefront, moment))
            for problem in send_emails(storefront, moment).problems:
                figures.add_problem(problem)
        if progress:
            progress("days", step, days)
    return figures


def _set_forward(storefront: Storefront, offset: timedelta) -> None:
    """Someone else may have gone further meanwhile, and is not pulled back."""
    behind = Storefront.objects.filter(pk=storefront.pk, clock_offset__lt=offset)
    behind.update(clock_offset=offset)
    storefront.refresh_from_db(fields=["clock_offset"])
