"""Opening a storefront, which includes putting its run on celery-beat's schedule."""

import json

from django.db import transaction
from django_celery_beat.models import IntervalSchedule, PeriodicTask

from orders.models import Storefront

RUN_TASK = "subscriptions.process_storefront"
RUN_EVERY_MINUTES = 15


@transaction.atomic
def open_storefront(storefront: Storefront) -> None:
    """Check and save a new storefront, and schedule its run."""
    storefront.full_clean()
    storefront.save()
    # Staff can add equal intervals in the admin, which get_or_create would trip over.
    every = {"every": RUN_EVERY_MINUTES, "period": IntervalSchedule.MINUTES}
    intervals = IntervalSchedule.objects
    PeriodicTask.objects.update_or_create(
        name=f"Run storefront {storefront.slug}",
        defaults={
            "task": RUN_TASK,
            "kwargs": json.dumps({"slug": storefront.slug}),
            "interval": intervals.filter(**every).first() or intervals.create(**every),
            "enabled": True,
            # While workers are down, starts do not pile up: one run does all that is due.
            "expire_seconds": RUN_EVERY_MINUTES * 60,
        },
    )
