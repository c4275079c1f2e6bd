import pytest

from subscriptions.models import EventType, WebhookEndpoint
from subscriptions.webhooks import add_endpoint, send_webhooks
from tests.webhooks.receiver import receiving


@pytest.fixture
def receiver(settings):
    settings.WEBHOOKS_ALLOW_PRIVATE_ADDRESSES = True
    with receiving() as server:
        yield server


@pytest.fixture
def listen(shop, receiver):
    def add(url=receiver.url, **fields):
        endpoint = WebhookEndpoint(storefront=shop.storefront, url=url, **fields)
        add_endpoint(endpoint)
        return endpoint

    return add


@pytest.fixture
def endpoint(listen):
    return listen()


@pytest.fixture
def happen(shop):
    def write(event_type=EventType.PAUSED, **fields):
        event = shop.context().event(event_type, **fields)
        event.save()
        return event

    return write


@pytest.fixture
def send(shop):
    return lambda **options: send_webhooks([shop.storefront], **options)
