"""Celery workers that share a run, while they or their Redis are killed."""

from datetime import timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from config.celery import app
from orders.models import Storefront
from subscriptions.models import Run
from subscriptions.storefronts import RUN_TASK
from tests.real_processes.stage import GATED

pytestmark = [pytest.mark.postgres, pytest.mark.redis]


def start_run(cluster):
    with app.connection_for_write(cluster.url) as broker:
        app.send_task(RUN_TASK, ("shop",), connection=broker, ignore_result=True)


def move_clock(by):
    Storefront.objects.update(clock_offset=F("clock_offset") + by)


def test_workers_share_a_run_and_outlive_each_other_and_redis(stage, shop, cluster, tmp_path):
    stage.subscribers(16)
    move_clock(shop.at("03-01") - timezone.now())
    cluster.configure("PERENNIAL_BATCH_SIZE = 2", base=GATED)  # Four shares of four accounts.
    signs = [tmp_path / "doomed", tmp_path / "survivor"]
    # With this pool, the process that is killed is the one that is charging.
    doomed, survivor = (
        cluster.worker("--pool=solo", GATE="charged", GATE_SIGN=str(sign)) for sign in signs
    )

    start_run(cluster)
    cluster.wait_until(lambda: all(sign.exists() for sign in signs))
    run = Run.objects.get()
    assert (run.shares_in_hand, len(run.shares_waiting)) == (2, 2)
    assert (len(shop.charges), shop.orders) == (2, [])

    cluster.kill(doomed)
    cluster.kill(cluster.redis)
    survivor.stdin.write("\n")
    survivor.stdin.flush()
    cluster.wait_until(lambda: Run.objects.get().figures["charges"] == 12)
    assert stage.count("payments", "status") == {"succeeded": 12, "open": 2}
    assert (len(shop.charges), len(shop.orders)) == (13, 12)

    cluster.start_redis()
    move_clock(timedelta(minutes=16))
    start_run(cluster)
    cluster.wait_until(Run.objects.filter(status="finished").exists)
    assert Run.objects.latest().figures["charges"] == 4
    stage.assert_served_once(16)
