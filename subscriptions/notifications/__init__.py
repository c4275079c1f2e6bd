"""Emails: queued from events and from what is coming, then worded and sent outside any run."""

import logging
from datetime import datetime

from orders.models import Storefront
from subscriptions.context import Context
from subscriptions.errors import describe
from subscriptions.notifications.ahead import queue_notices
from subscriptions.notifications.from_events import queue_from_events
from subscriptions.notifications.sending import Tally, send_waiting

__all__ = ["Tally", "send_emails"]

logger = logging.getLogger(__name__)


def send_emails(storefront: Storefront, now: datetime, *, look_ahead: bool = True) -> Tally:
    """Queue what is new, and send what is due at `now`. Safe to repeat and to overlap.

    It never raises: what went wrong is in the tally's `problems`, and is tried again next time.
    """
    context, tally = Context(storefront, now, staff=True), Tally()
    queueing = (queue_from_events, queue_notices) if look_ahead else (queue_from_events,)
    for step in (*queueing, lambda context: send_waiting(context, tally)):
        try:
            step(context)
        except Exception as error:
            logger.exception("The emails of “%s” were interrupted.", storefront.slug)
            tally.interrupted = True
            tally.problems.append(f"Emails were interrupted. {describe(error)}")
    return tally
