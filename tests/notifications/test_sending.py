import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import timedelta
from email import message_from_bytes, policy
from io import StringIO
from threading import Barrier

import pytest
from aiosmtpd.controller import Controller
from django.conf import settings as project_settings
from django.contrib.auth.models import User
from django.core import mail
from django.core.exceptions import ImproperlyConfigured
from django.core.mail.backends.locmem import EmailBackend
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from config import environment
from subscriptions import tasks
from subscriptions.models import Email
from subscriptions.notifications import send_emails
from tests.shop import Shop


class MailServer:
    """On loopback, and down except inside `up()`."""

    def __init__(self):
        self.received, self.answers = [], {}
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]

    @contextmanager
    def up(self):
        controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60)
        controller.start()
        try:
            yield
        finally:
            controller.stop()

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def server(settings):
    server = MailServer()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    settings.SANDBOX_SENDS_EMAIL = True
    return server


def command(name, when):
    warnings = StringIO()
    call_command(name, f"--as-of={when}", stdout=StringIO(), stderr=warnings)
    return warnings.getvalue()


def statuses():
    return list(Email.objects.order_by("user", "pk").values_list("status", flat=True))


def test_with_the_mail_server_down_cycles_are_served_and_emails_go_out_later_once(
    shop, buyer, server
):
    shop.configure(name="Rösterei, Süd")
    shop.subscribe()
    shop.subscribe(price="7.00")

    assert "The mail server failed." in command("process_subscriptions", "2027-03-01")
    assert sorted(shop.charges) == [("03-01", "10.00"), ("03-01", "7.00")]
    with pytest.raises(CommandError, match="They will be tried again"):
        command("send_emails", "2027-03-01T12:15")
    with server.up():
        command("send_emails", "2027-03-01T13:00")
        command("process_subscriptions", "2027-03-01T14:00")

    assert sorted(message["Subject"] for message in server.received) == [
        "[Sandbox] Your receipt for $10.00",
        "[Sandbox] Your receipt for $7.00",
    ]
    message = server.received[0]
    assert message["To"] == buyer.email
    assert message["From"].addresses[0].display_name == "Rösterei, Süd"
    assert [part.get_content_type() for part in message.iter_parts()] == ["text/plain", "text/html"]


def test_the_wait_doubles_up_to_an_hour(shop, buyer, server):
    shop.buy("03-01")
    now, waits = shop.at("03-01"), []
    for _ in range(8):
        send_emails(shop.storefront, now)
        send_emails(shop.storefront, now)  # Too early for another attempt.
        waits.append((Email.objects.get().next_attempt_at - now) / timedelta(minutes=1))
        now += timedelta(minutes=waits[-1])

    assert waits == [1, 2, 4, 8, 16, 32, 60, 60]


def test_bad_addresses_hold_up_no_other(shop, server):
    broken, unknown, busy, fine = (shop.new_user() for _ in range(4))
    User.objects.filter(pk=broken.pk).update(email="a@example.com\nBcc: b@example.com")
    server.answers = {unknown.email: "550 No such user", busy.email: "450 Try later"}
    shop.buy("03-01")

    with server.up():
        send_emails(shop.storefront, shop.at("03-01"))

    assert statuses() == ["failed", "failed", "waiting", "sent"]
    assert [message["To"] for message in server.received] == [fine.email]


def test_a_broken_template_holds_up_only_its_kind_until_it_is_mended(
    shop, buyer, settings, tmp_path
):
    template = tmp_path / "email" / "confirmation.html"
    template.parent.mkdir()
    template.write_text("{% broken %}")
    engine = settings.TEMPLATES[0]
    settings.TEMPLATES = [engine | {"DIRS": [tmp_path, *engine["DIRS"]]}]
    shop.buy("03-01")
    shop.run("04-01")

    send_emails(shop.storefront, shop.at("04-01"))
    assert statuses() == ["waiting", "sent"]
    template.write_text("<p>{{ storefront.name }} thanks you.</p>")
    send_emails(shop.storefront, shop.at("04-02"))

    assert mail.outbox[1].alternatives[0].content == "<p>Test Shop thanks you.</p>"


def test_a_sandboxs_mail_stays_in_the_folder_unless_asked(shop, buyer, server, settings, tmp_path):
    settings.SANDBOX_SENDS_EMAIL, settings.PERENNIAL_HOME = False, tmp_path
    shop.buy("03-01")

    with server.up():
        send_emails(shop.storefront, shop.at("03-01"))

    assert (server.received, statuses()) == ([], ["diverted"])
    assert f"To: {buyer.email}" in next((tmp_path / "mail").iterdir()).read_text()


def test_a_live_storefronts_mail_leaves_unmarked(shop, buyer, server, settings):
    settings.SANDBOX_SENDS_EMAIL = False
    order = shop.checkout("03-01", shop.term()).order
    shop.configure(sandbox=False)

    with server.up():
        send_emails(shop.storefront, shop.at("03-01"))

    assert [m["Subject"] for m in server.received] == [f"Your order {order.number} is confirmed"]


def test_a_second_sender_passes_over_what_the_first_is_sending(shop, post, monkeypatch):
    shop.buy("03-01")
    shop.buy("03-01")
    send = EmailBackend.send_messages

    def send_while_another_starts(backend, messages):
        assert post("03-01") == []
        return send(backend, messages)

    monkeypatch.setattr(EmailBackend, "send_messages", send_while_another_starts)

    assert len(post("03-01")) == 2


def test_senders_that_start_together_send_each_email_once(transactional_db):
    shop, start = Shop(), Barrier(3)
    shop.new_user()
    for _ in range(6):
        shop.subscribe()
    shop.subscribe("03-03")
    shop.run("03-01")

    def send(_):
        start.wait()
        try:
            return send_emails(shop.storefront, shop.at("03-01")).problems
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(send, range(3))) == [[], [], []]

    assert len({m.extra_headers["Message-ID"] for m in mail.outbox}) == len(mail.outbox) == 7


def test_a_dead_senders_email_goes_out_after_its_lease_with_the_same_id(shop, post):
    shop.buy("03-01")
    [first] = post("03-01")
    soon = timezone.now() + timedelta(minutes=10)
    Email.objects.update(status="waiting", lease=shop.storefront.uid, lease_expires_at=soon)
    assert post("03-01") == []

    Email.objects.update(lease_expires_at=timezone.now())

    [second] = post("03-01")
    assert second.message()["Message-ID"] == first.message()["Message-ID"]


def test_beat_sends_a_confirmation_between_runs(shop, buyer):
    shop.checkout(timezone.now(), shop.term())
    entry = project_settings.CELERY_BEAT_SCHEDULE["Send emails"]

    tasks.send_waiting_emails()

    assert (entry["task"], entry["schedule"]) == (tasks.send_waiting_emails.name, 60)
    assert len(mail.outbox) == 1


@pytest.mark.parametrize(
    ("read", "value"),
    [
        (environment.site, "shop.example.com"),
        (environment.site, "https://shop.example.com/?a"),
        (environment.sender, "Shop"),
        (environment.sender, "a@example.com\nBcc: b@example.com"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, read, value):
    monkeypatch.setenv("SOME_SETTING", value)

    with pytest.raises(ImproperlyConfigured, match="SOME_SETTING must look like"):
        read("SOME_SETTING", "")
