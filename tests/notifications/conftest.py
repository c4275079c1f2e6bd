import pytest
from django.core import mail

from subscriptions.notifications import send_emails


@pytest.fixture
def buyer(shop):
    """The manager of the shop's account."""
    return shop.new_user()


@pytest.fixture
def post(shop, buyer):
    """Sends what is due on a day, and gives the messages that went out."""

    def send(when):
        before = len(mail.outbox)
        tally = send_emails(shop.storefront, shop.at(when))
        assert tally.problems == []
        return mail.outbox[before:]

    return send
