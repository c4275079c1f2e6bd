import json
import os

import pytest
from django.test import Client
from stripe import WebhookSignature

from payments.pacing import RateLimit
from tests.payments.fake_stripe import FakeStripe


@pytest.fixture(autouse=True)
def _no_real_keys(monkeypatch):
    for name in [name for name in os.environ if name.startswith("STRIPE_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def point_stripe_at(settings, monkeypatch):
    def point(url):
        settings.STRIPE_API_BASE = url
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("STRIPE_SECRET_KEY_SHOP", "sk_test_secret")
        monkeypatch.setenv("STRIPE_WEBHOOK_SECRET_SHOP", "whsec_secret")
        monkeypatch.setattr(RateLimit, "wait", lambda self: None)

    return point


@pytest.fixture
def stripe(point_stripe_at):
    fake = FakeStripe()
    point_stripe_at(fake.url)
    yield fake
    fake.close()


@pytest.fixture
def subscribe(shop, stripe):
    """A monthly subscription of 10.00 from 03-01, on a Stripe card that behaves as told."""

    def subscribe(behaviour="ok", token=None, **fields):
        card = shop.card(token or stripe.card(behaviour), payment_type="stripe")
        return shop.subscribe(stored_payment=card, token=None, **fields)

    return subscribe


@pytest.fixture
def notify():
    """Post a webhook as Stripe would, and return the status of the answer."""

    def notify(kind, subject, *, secret="whsec_secret", at=None, to="shop/stripe", **data):
        event = {"id": "evt_1", "object": "event", "type": kind}
        body = json.dumps(event | {"data": {"object": subject, **data}})
        headers = {"Stripe-Signature": WebhookSignature.generate_signature_header(body, secret, at)}
        client = Client(enforce_csrf_checks=True)
        return client.post(
            f"/gateways/{to}/", body, "application/json", headers=headers
        ).status_code

    return notify
