import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, contextmanager
from datetime import timedelta

import pytest
import redis
from django.utils import timezone
from django_celery_beat.models import PeriodicTask

from orders.models import Order
from orders.money import Money
from tests.environment import REDIS_URL
from tests.processes import environment, shared_database_url


@pytest.fixture
def key_prefix():
    prefix = f"perennial-test-{uuid.uuid4().hex}:"
    yield prefix
    with redis.Redis.from_url(REDIS_URL) as client:
        for key in client.scan_iter(f"{prefix}*"):
            client.delete(key)


@contextmanager
def celery(*args, folder):
    variables = environment(
        DJANGO_SETTINGS_MODULE="shop",
        DATABASE_URL=shared_database_url(),
        CELERY_BROKER_URL=REDIS_URL,
    )
    command = [sys.executable, "-m", "celery", "-A", "config", *args, "--loglevel=info"]
    with subprocess.Popen(command, cwd=folder, env=variables) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


@pytest.mark.redis
def test_beat_starts_the_run_and_a_worker_places_the_order(shop_with_tea_due, key_prefix, tmp_path):
    shop_with_tea_due("shop", "--sandbox")
    PeriodicTask.objects.update(last_run_at=timezone.now() - timedelta(minutes=15))
    (tmp_path / "shop.py").write_text(
        "from config.settings import *\n"
        f"CELERY_BROKER_TRANSPORT_OPTIONS = {{'global_keyprefix': {key_prefix!r}}}\n"
    )

    with ExitStack() as stack:
        worker = stack.enter_context(celery("worker", "--concurrency=1", folder=tmp_path))
        beat = stack.enter_context(celery("beat", folder=tmp_path))
        give_up = time.monotonic() + 120
        while not Order.objects.exists() and time.monotonic() < give_up:
            assert (worker.poll(), beat.poll()) == (None, None)
            time.sleep(0.2)

    assert Order.objects.get().total == Money("16.40", "USD")
