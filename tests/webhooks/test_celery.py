import time
from contextlib import ExitStack

import pytest

from subscriptions.models import WebhookDelivery
from tests.commands.test_celery import celery, key_prefix

__all__ = ["key_prefix"]


@pytest.mark.redis
@pytest.mark.django_db(transaction=True)
def test_beat_and_a_worker_of_their_own_deliver(endpoint, happen, receiver, key_prefix, tmp_path):
    event = happen()
    (tmp_path / "shop.py").write_text(
        "from config.settings import *\n"
        f"CELERY_BROKER_TRANSPORT_OPTIONS = {{'global_keyprefix': {key_prefix!r}}}\n"
        "CELERY_BEAT_SCHEDULE['Send webhooks']['schedule'] = 1\n"
        "WEBHOOKS_ALLOW_PRIVATE_ADDRESSES = True\n"
    )

    with ExitStack() as stack:
        options = ("--concurrency=1", "-Q", "webhooks")
        worker = stack.enter_context(celery("worker", *options, folder=tmp_path))
        beat = stack.enter_context(celery("beat", folder=tmp_path))
        give_up = time.monotonic() + 60
        delivered = WebhookDelivery.objects.filter(status="delivered")
        while not delivered.exists() and time.monotonic() < give_up:
            assert (worker.poll(), beat.poll()) == (None, None)
            time.sleep(0.2)

    assert [r.verified(endpoint)["data"]["id"] for r in receiver.requests] == [event.pk]
