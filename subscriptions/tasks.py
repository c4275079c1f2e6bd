"""Celery's entrance. A task that is lost, or delivered twice, does no harm."""

import logging
from datetime import timedelta

from celery import shared_task
from kombu.exceptions import OperationalError

from orders.models import Storefront
from subscriptions.engine.run import join_run, run_storefront
from subscriptions.held import sweep
from subscriptions.models import Run
from subscriptions.notifications import send_emails
from subscriptions.pruning import prune
from subscriptions.storefronts import RUN_EVERY_MINUTES, RUN_TASK
from subscriptions.webhooks import send_webhooks

logger = logging.getLogger(__name__)

_MOST_HELPERS = 100


@shared_task(name=RUN_TASK)
def process_storefront(slug: str) -> None:
    storefront = Storefront.objects.get(slug=slug)
    run_storefront(storefront, storefront.now(), call_for_help=_call_for_help)
    _send(storefront, look_ahead=True)
    sweep()


@shared_task(name="subscriptions.help_with_run")
def help_with_run(run_id: int) -> None:
    if run := Run.objects.filter(pk=run_id).first():
        join_run(run)


@shared_task(name="subscriptions.send_waiting_emails")
def send_waiting_emails() -> None:
    """Between runs, so that a checkout's confirmation does not wait for one."""
    for storefront in Storefront.objects.all():
        _send(storefront, look_ahead=False)


@shared_task(name="subscriptions.send_waiting_webhooks")
def send_waiting_webhooks() -> None:
    """It gives its worker back soon, and the next one carries on."""
    tally = send_webhooks(list(Storefront.objects.all()), limit=timedelta(seconds=10))
    for endpoint in tally.problems:
        logger.warning("%s failed. Its deliveries in the back office say why.", endpoint)


@shared_task(name="subscriptions.prune_old_rows")
def prune_old_rows() -> None:
    logger.info("Pruned.", extra={"fields": {"deleted": dict(prune())}})


def _call_for_help(run: Run) -> None:
    """A worker that comes when no share is left is free again at once."""
    try:
        for _ in range(min(len(run.shares_waiting) - 1, _MOST_HELPERS)):
            help_with_run.apply_async((run.pk,), expires=RUN_EVERY_MINUTES * 60, retry=False)
    except OperationalError as error:
        logger.warning("%s goes on alone, as the broker is out of reach: %s", run, error)


def _send(storefront: Storefront, *, look_ahead: bool) -> None:
    if send_emails(storefront, storefront.now(), look_ahead=look_ahead).problems:
        logger.warning("Emails of %s failed. The back office says why.", storefront.slug)
