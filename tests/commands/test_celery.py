from datetime import timedelta

import pytest
from django.utils import timezone
from django_celery_beat.models import PeriodicTask

from orders.models import Order
from orders.money import Money


@pytest.mark.redis
def test_beat_starts_the_run_and_a_worker_places_the_order(shop_with_tea_due, cluster):
    shop_with_tea_due("shop", "--sandbox")
    PeriodicTask.objects.update(last_run_at=timezone.now() - timedelta(minutes=15))
    cluster.configure()

    cluster.worker()
    cluster.celery("beat")
    cluster.wait_until(Order.objects.exists)

    assert Order.objects.get().total == Money("16.40", "USD")
