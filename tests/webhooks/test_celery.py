import pytest

from subscriptions.models import WebhookDelivery


@pytest.mark.redis
@pytest.mark.django_db(transaction=True)
def test_beat_and_a_worker_of_their_own_deliver(endpoint, happen, receiver, cluster):
    event = happen()
    cluster.configure(
        "CELERY_BEAT_SCHEDULE['Send webhooks']['schedule'] = 1",
        "WEBHOOKS_ALLOW_PRIVATE_ADDRESSES = True",
    )

    cluster.worker("-Q", "webhooks")
    cluster.celery("beat")
    cluster.wait_until(WebhookDelivery.objects.filter(status="delivered").exists)

    assert [r.verified(endpoint)["data"]["id"] for r in receiver.requests] == [event.pk]
