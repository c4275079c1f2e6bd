import threading
import time
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.contrib.auth.models import Permission, User
from django.core import mail
from django.core.management import CommandError, call_command

from subscriptions import tasks
from subscriptions.errors import RefusedError
from subscriptions.models import WebhookAttempt, WebhookDelivery
from subscriptions.notifications import send_emails
from subscriptions.webhooks import change_endpoint, remove_endpoint, resend, sending
from tests.webhooks.receiver import receiving, status

START = datetime(2027, 3, 1, 12, tzinfo=UTC)


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(START, tick=False) as traveller:
        yield traveller


def log():
    return list(WebhookAttempt.objects.values_list("status_code", "problem"))


def test_a_retry_has_the_same_id_and_body_and_a_new_signature(
    shop, endpoint, happen, receiver, send, clock
):
    subscription = shop.subscribe()
    happen(subscription=subscription)
    receiver.answer = status(500, b"Out of\0 order \xff")
    assert send().postponed == 1
    shop.storefront.subscriptions.update(reference="CHANGED")
    receiver.answer = status(204)
    assert send().delivered == 0

    clock.shift(70)
    assert send().delivered == 1

    first, second = receiver.requests
    assert first.verified(endpoint) == second.verified(endpoint)
    assert first.headers["webhook-id"] == second.headers["webhook-id"]
    assert first.headers["webhook-signature"] != second.headers["webhook-signature"]
    assert log() == [(500, "It answered 500."), (204, "")]
    assert WebhookAttempt.objects.first().answer == "Out of order \ufffd"
    endpoint.refresh_from_db()
    assert (endpoint.failures, endpoint.failing_since) == (0, None)


def fail_until_given_up(send, clock):
    """The minutes between attempts."""
    waits = []
    send()
    while due := WebhookDelivery.objects.earliest("pk").next_attempt_at:
        waits.append((due - datetime.now(UTC)) / timedelta(minutes=1))
        clock.move_to(due + timedelta(milliseconds=1))
        send()
    return waits


def test_after_three_days_it_is_switched_off_and_staff_are_told(
    shop, endpoint, happen, receiver, send, clock
):
    User.objects.create_user("clerk", "clerk@example.com", is_staff=True)
    keeper = User.objects.create_user("keeper", "keeper@example.com", is_staff=True)
    keeper.user_permissions.add(Permission.objects.get(codename="change_webhookendpoint"))
    receiver.answer = status(500)
    happen()

    waits = fail_until_given_up(send, clock)
    send_emails(shop.storefront, shop.storefront.now())

    for wait, least in zip(waits, [1, 5, 30, 120, 300, 600, 840, 1200, 1440], strict=True):
        assert least <= wait <= least * 1.1
    delivery = WebhookDelivery.objects.get()
    assert (delivery.status, delivery.endpoint.enabled) == ("failed", False)
    (message,) = mail.outbox
    assert message.to == ["keeper@example.com"]
    assert "Every attempt failed for three days. It answered 500." in message.body
    with pytest.raises(RefusedError, match="Switch it on first"):
        resend(delivery)

    receiver.answer, delivery.endpoint.enabled = status(200), True
    change_endpoint(delivery.endpoint, ["enabled"])
    resend(delivery)

    assert send().delivered == 1
    assert {r.headers["webhook-id"] for r in receiver.requests} == {delivery.webhook_id}
    assert (len(log()), delivery.endpoint.disabled_reason) == (11, "")


def test_one_delivery_that_is_always_refused_stops_no_other(
    endpoint, happen, receiver, send, clock
):
    def answer(handler):
        status(422 if b"paused" in receiver.requests[-1].body else 200)(handler)

    def send_another():
        happen("order.placed")
        assert send().delivered == 1

    receiver.answer = answer
    happen()

    fail_until_given_up(send_another, clock)

    refused = WebhookDelivery.objects.get(status="failed")
    assert refused.endpoint.enabled


def test_gone_switches_it_off_at_once_and_the_rest_waits(endpoint, happen, receiver, send):
    receiver.answer = status(410)
    happen(), happen()
    send()
    endpoint.refresh_from_db()
    assert (endpoint.enabled, len(receiver.requests)) == (False, 1)

    receiver.answer, endpoint.enabled = status(200), True
    change_endpoint(endpoint, ["enabled"])

    assert send().delivered == 2


@pytest.mark.parametrize(
    ("retry_after", "seconds"),
    [("600", 600), ("Mon, 01 Mar 2027 12:05:00 GMT", 300), ("soon", 60), ("999999", 3600)],
)
def test_an_overloaded_endpoint_is_left_alone(
    endpoint, happen, receiver, send, clock, retry_after, seconds
):
    receiver.answer = status(429, headers={"Retry-After": retry_after})
    happen(), happen()
    send()
    clock.shift(seconds - 1)
    send()
    assert len(receiver.requests) == 1

    clock.shift(1)
    send()

    assert len(receiver.requests) == 2


def test_a_killed_sender_keeps_others_out_until_its_lease_ends_and_loses_nothing(
    endpoint, happen, receiver, send, clock, monkeypatch
):
    def die(*args):
        raise KeyboardInterrupt

    happen()
    with monkeypatch.context() as patch:
        patch.setattr(sending, "record", die)
        with pytest.raises(KeyboardInterrupt):
            send()
    clock.shift(299)
    assert send().delivered == 0

    clock.shift(1)

    assert send().delivered == 1
    first, second = receiver.requests
    assert first.headers["webhook-id"] == second.headers["webhook-id"]


@pytest.fixture
def meanwhile(monkeypatch):
    """Does something once, between an answer and its record."""

    def arrange(action):
        record = sending.record

        def late(*args):
            monkeypatch.setattr(sending, "record", record)
            action()
            return record(*args)

        monkeypatch.setattr(sending, "record", late)

    return arrange


def test_two_senders_do_not_both_send(endpoint, happen, receiver, send, meanwhile):
    happen(), happen()
    meanwhile(send)

    assert (send().delivered, len(receiver.requests)) == (2, 2)


def test_it_can_be_removed_during_an_attempt(endpoint, happen, receiver, send, meanwhile):
    happen(), happen()
    meanwhile(lambda: remove_endpoint(endpoint))

    send()

    assert (len(receiver.requests), log()) == (1, [])


def test_a_sender_stops_at_its_limit_and_the_next_carries_on(
    endpoint, happen, send, clock, meanwhile
):
    happen(), happen(), happen()
    meanwhile(lambda: clock.shift(10))

    assert [send(limit=timedelta(seconds=10)).delivered, send().delivered] == [1, 2]


def test_a_slow_endpoint_delays_no_other(listen, happen, receiver, send):
    other_has_all = threading.Event()

    def count(handler):
        if len(receiver.requests) == 3:
            other_has_all.set()
        status(200)(handler)

    def hold(handler):
        in_time = other_has_all.wait(10)
        status(200 if in_time else 500)(handler)

    with receiving() as slow:
        slow.answer = hold
        receiver.answer = count
        listen(slow.url), listen()
        happen(), happen(), happen()

        assert send().delivered == 6


@pytest.mark.parametrize(
    ("start", "logged"),
    [
        (b"HTTP/1.1 200 OK\r\nX-Slow: ", (None, "No answer within 1 s.")),
        (b"HTTP/1.1 200 OK\r\n\r\n", (200, "")),
    ],
)
def test_a_dripping_answer_is_cut_off(endpoint, happen, receiver, send, settings, start, logged):
    def drip(handler):
        handler.wfile.write(start)
        while True:
            handler.wfile.write(b".")
            time.sleep(0.1)

    settings.WEBHOOKS_TIMEOUT_SECONDS, receiver.answer = 1, drip
    happen()

    send()

    assert log() == [logged]
    assert len(WebhookAttempt.objects.get().answer) < 1024


def test_an_endless_answer_is_read_only_up_to_a_limit(endpoint, happen, receiver, send):
    def flood(handler):
        status(200)(handler)
        while True:
            handler.wfile.write(b"x" * 4096)

    receiver.answer = flood
    happen()

    send()

    assert WebhookAttempt.objects.get().answer == "x" * 1024


def test_an_answer_that_is_not_http_is_a_failure(endpoint, happen, receiver, send):
    receiver.answer = lambda handler: handler.wfile.write(b"220 ready\n")
    happen()

    send()

    assert log() == [(None, "BadStatusLine: 220 ready")]


def test_the_command_sends_and_says_what_went_wrong(endpoint, happen, receiver, capsys):
    call_command("send_webhooks")
    assert capsys.readouterr().out == "No webhooks are due.\n"
    happen()
    call_command("send_webhooks", storefront="shop")
    assert capsys.readouterr().out.split() == ["Webhooks", "Delivered", "1"]

    receiver.answer = status(404)
    happen()
    with pytest.raises(CommandError, match="not delivered"):
        call_command("send_webhooks")
    assert "It answered 404." in capsys.readouterr().err


def test_the_task_that_beat_starts_sends(endpoint, happen, receiver, settings):
    happen()

    tasks.send_waiting_webhooks()

    assert len(receiver.requests) == 1
    assert (
        settings.CELERY_BEAT_SCHEDULE["Send webhooks"]["task"] == tasks.send_waiting_webhooks.name
    )
