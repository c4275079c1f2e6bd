"""Celery's entrance. A task that is lost, or delivered twice, does no harm."""

import logging

from celery import shared_task

from orders.models import Storefront
from subscriptions.engine.run import run_storefront
from subscriptions.notifications import send_emails
from subscriptions.storefronts import RUN_TASK

logger = logging.getLogger(__name__)


@shared_task(name=RUN_TASK)
def process_storefront(slug: str) -> None:
    storefront = Storefront.objects.get(slug=slug)
    run_storefront(storefront, storefront.now())
    _send(storefront, look_ahead=True)


@shared_task(name="subscriptions.send_waiting_emails")
def send_waiting_emails() -> None:
    """Between runs, so that a checkout's confirmation does not wait for one."""
    for storefront in Storefront.objects.all():
        _send(storefront, look_ahead=False)


def _send(storefront: Storefront, *, look_ahead: bool) -> None:
    for problem in send_emails(storefront, storefront.now(), look_ahead=look_ahead).problems:
        logger.warning("%s: %s", storefront.slug, problem)
