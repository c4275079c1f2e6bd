"""Celery's entrance. A task that is lost, or delivered twice, does no harm."""

import logging
from datetime import timedelta

from celery import shared_task

from orders.models import Storefront
from subscriptions.engine.run import run_storefront
from subscriptions.held import sweep
from subscriptions.notifications import send_emails
from subscriptions.storefronts import RUN_TASK
from subscriptions.webhooks import send_webhooks

logger = logging.getLogger(__name__)


@shared_task(name=RUN_TASK)
def process_storefront(slug: str) -> None:
    storefront = Storefront.objects.get(slug=slug)
    run_storefront(storefront, storefront.now())
    _send(storefront, look_ahead=True)
    sweep()


@shared_task(name="subscriptions.send_waiting_emails")
def send_waiting_emails() -> None:
    """Between runs, so that a checkout's confirmation does not wait for one."""
    for storefront in Storefront.objects.all():
        _send(storefront, look_ahead=False)


@shared_task(name="subscriptions.send_waiting_webhooks")
def send_waiting_webhooks() -> None:
    """It gives its worker back soon, and the next one carries on."""
    tally = send_webhooks(list(Storefront.objects.all()), limit=timedelta(seconds=10))
    for endpoint, problem in tally.problems.items():
        logger.warning("%s: %s", endpoint, problem)


def _send(storefront: Storefront, *, look_ahead: bool) -> None:
    for problem in send_emails(storefront, storefront.now(), look_ahead=look_ahead).problems:
        logger.warning("%s: %s", storefront.slug, problem)
