"""Celery's entrance. A task that is lost, or delivered twice, does no harm."""

from celery import shared_task

from orders.models import Storefront
from subscriptions.engine.run import run_storefront
from subscriptions.storefronts import RUN_TASK


@shared_task(name=RUN_TASK)
def process_storefront(slug: str) -> None:
    storefront = Storefront.objects.get(slug=slug)
    run_storefront(storefront, storefront.now())
