import os
from datetime import timedelta
from io import StringIO

import pytest
from django.contrib.sessions.models import Session
from django.core.management import call_command

from orders.models import Invitation
from subscriptions import held, tasks
from subscriptions.audit import audit_storefront
from subscriptions.models import (
    Email,
    Event,
    EventType,
    IdempotentRequest,
    NoticeMark,
    Run,
    WebhookAttempt,
    WebhookDelivery,
    WebhookEndpoint,
)
from subscriptions.notifications import send_emails
from subscriptions.pruning import prune
from subscriptions.reports.standing import standing
from subscriptions.reports.trends import trends
from subscriptions.services import changes
from tests.importing.files import MONTHLY, csv_file, load
from tests.shop import day


@pytest.fixture
def go_to(shop, time_machine):
    return lambda when: time_machine.move_to(shop.at(when))


def test_the_audit_and_the_figures_are_the_same_after_pruning(shop, go_to, settings):
    def books():
        now = standing(shop.storefront, day("06-01"))
        return audit_storefront(shop.storefront), now, trends(shop.storefront, day("06-01"), now)

    settings.PERENNIAL_BATCH_SIZE = 2
    settings.PERENNIAL_KEEP_DAYS = dict.fromkeys(settings.PERENNIAL_KEEP_DAYS, 1)
    go_to("01-15")
    imported = {"account": "B-1", "start_date": "2026-10-01", "next_order_date": "2027-03-01"}
    load(shop.storefront, csv_file(MONTHLY | imported))
    leaving = shop.subscribe()
    shop.subscribe(token="decline", account=shop.new_account())
    shop.subscribe(n=1, auto_renew=False, account=shop.new_account())
    shop.run("03-01")
    changes.cancel(shop.context("03-02"), leaving)
    shop.run_daily("03-02", "04-02")
    send_emails(shop.storefront, shop.at("04-02"))
    go_to("06-01")
    before, routine = books(), {"order.placed", "payment.succeeded", "payment.failed"}
    events, last_run = shop.events, Run.objects.latest("pk")
    assert before[0] == []
    assert before[2].reasons.total() == 2
    assert routine | {"subscription.imported"} < set(events)

    prune()

    assert books() == before
    assert shop.events == [event for event in events if event not in routine]
    assert Run.objects.get() == last_run
    assert not prune()


def test_an_event_stays_while_it_is_young_unread_undelivered_or_someones_doing(shop, go_to):
    def happen(status=None, **fields):
        event = shop.context().event(EventType.ORDER_PLACED)
        for name, value in ({"awaits_email": False, "awaits_webhook": False} | fields).items():
            setattr(event, name, value)
        event.save()
        if status:
            delivery = WebhookDelivery.objects.create(endpoint=endpoint, event=event, status=status)
            delivery.attempts.create(sent_at=shop.at("01-01"), duration_ms=1)
        return event

    go_to("01-01")
    endpoint = WebhookEndpoint.objects.create(storefront=shop.storefront, url="https://erp.test/")
    for status in (None, "delivered", "failed"):
        happen(status)
    kept = [happen("waiting"), happen(awaits_email=True), happen(awaits_webhook=True)]
    kept.append(happen(actor=shop.new_user()))
    go_to("01-03")
    kept.append(happen())
    go_to("2028-02-06")

    assert prune() == {"webhook deliveries": 2, "events": 3}
    assert list(Event.objects.order_by("pk")) == kept
    assert WebhookAttempt.objects.get().delivery.status == "waiting"


def test_each_kind_goes_at_its_own_age(shop, go_to, settings):
    def pruned_on(when):
        go_to(when)
        output = StringIO()
        call_command("prune", stdout=output)
        return " ".join(output.getvalue().split())

    go_to("01-01")
    now, user = shop.at("01-01"), shop.new_user()
    Session.objects.create(session_key="s", expire_date=now + timedelta(days=14))
    IdempotentRequest.objects.create(user=user, key="k", leased_until=now)
    Invitation.objects.create(account=shop.account, invited_by=user, sent_at=now)
    NoticeMark.objects.create(subscription=shop.subscribe(), date=day("01-01"))
    for status in ("sent", "waiting"):
        times = {"due_at": now, "next_attempt_at": now}
        shop.storefront.emails.create(key=status, user=user, status=status, **times)
    for deferred in (0, 0, 1):
        shop.storefront.runs.create(as_of=now, status="finished", figures={"deferred": deferred})

    assert pruned_on("01-14") == "Nothing is old enough to delete."
    assert pruned_on("01-30") == "Deleted Sessions 1"
    assert pruned_on("02-06") == "Deleted Idempotency keys 1"
    assert pruned_on("03-31") == "Deleted Invitations 1"
    assert pruned_on("2028-02-04") == "Deleted Runs 1"
    assert pruned_on("2028-02-06") == "Deleted Emails 1 Notice marks 1"
    assert Email.objects.get().status == "waiting"
    assert settings.CELERY_BEAT_SCHEDULE["Prune"]["task"] == tasks.prune_old_rows.name


def test_a_notice_is_not_sent_again_however_soon_emails_are_pruned(shop, go_to, settings):
    settings.PERENNIAL_KEEP_DAYS = settings.PERENNIAL_KEEP_DAYS | {"emails": 1}
    shop.new_user()
    shop.subscribe(start="03-10")
    send_emails(shop.storefront, shop.at("03-07"))
    notice = Email.objects.get()

    go_to("03-09")
    tasks.prune_old_rows()
    send_emails(shop.storefront, shop.at("03-09"))

    assert Email.objects.get() == notice


def test_an_old_upload_goes_with_the_next_scheduled_run(shop, settings, tmp_path):
    settings.PERENNIAL_HOME = tmp_path
    upload = held.folder(1, "upload")
    held.create(upload)
    os.utime(upload, (0, 0))

    tasks.process_storefront("shop")

    assert not upload.exists()
