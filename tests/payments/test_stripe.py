"""Whole runs through the real SDK, against a Stripe that misbehaves."""

import logging
import socket
from datetime import timedelta

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction

from orders.models import Storefront
from orders.money import Money
from payments.processors import get_processor, processor_name
from payments.processors.stripe import connection
from payments.processors.stripe.amounts import stripe_amount
from subscriptions.services.changes.paying import open_payment, pay_now
from subscriptions.services.payments import follow_up, mark_paid, refund
from tests.shop import usd

BACK = "https://shop.example.com/back"


def statuses(shop):
    return [status for _, status, _ in shop.attempts]


def run_and_restore_backup(shop):
    backup = transaction.savepoint()
    shop.run("03-01")
    transaction.savepoint_rollback(backup)


def test_a_run_charges_off_session_under_its_own_key(shop, stripe, subscribe):
    subscribe()
    shop.run("03-01")
    payment, (intent,) = shop.storefront.payments.get(), stripe.all("payment_intents")
    assert (shop.orders, stripe.taken) == ([("03-01", "10.00")], [1000])
    assert (payment.processor, payment.processor_reference) == ("stripe", intent["id"])
    assert intent["metadata"]["perennial_key"] == payment.key
    assert stripe.requests[-1] == (
        "POST confirm",
        {"off_session": "true"},
        f"{payment.key}-confirm-1",
    )


@pytest.mark.parametrize(
    ("amount", "currency", "sent"),
    [
        ("8.20", "USD", 820),
        ("80", "JPY", 80),
        ("18.600", "KWD", 18600),
        ("500", "ISK", 50000),
        ("500", "UGX", 50000),
        ("500.00", "MGA", 500),
        ("500.20", "MGA", None),
        ("10.45", "HUF", 1045),
        ("1.250", "IQD", 125),
        ("1.255", "IQD", None),
    ],
)
def test_units(amount, currency, sent):
    assert stripe_amount(Money(amount, currency)) == sent


@pytest.mark.parametrize(
    ("behaviour", "status", "failure"),
    [
        ("insufficient_funds", "past_due", "declined"),
        ("stolen_card", "error", "hard_declined"),
        ("do_not_try_again", "error", "hard_declined"),
        ("authentication_required", "error", "action_required"),
        ("requires_action", "error", "action_required"),
    ],
)
@pytest.mark.parametrize("fault", [None, "hang up"])
def test_a_decline_is_known_even_if_its_answer_is_lost(
    shop, stripe, subscribe, behaviour, status, failure, fault
):
    subscription = subscribe(behaviour)
    stripe.fail("POST confirm", fault)
    shop.run("03-01")
    shop.run(shop.at("03-01") + timedelta(hours=1))
    live = shop.live(subscription)
    assert (live.status, live.failure_code, live.declines) == (status, failure, 1)
    assert [name for name, *_ in stripe.requests].count("POST confirm") == 1


@pytest.mark.parametrize("forgets", [False, True])
@pytest.mark.parametrize(
    ("where", "fault", "at_first"),
    [
        *(("POST confirm", f, "unknown") for f in ("hang up", "lost", "late 500", 500, 409)),
        *(("POST confirm", f, "unavailable") for f in (429, 401)),
        *(("POST payment_intents", f, "unavailable") for f in ("hang up", "late 500", 500, 429)),
        ("GET payment_intents", 500, "unavailable"),
        ("GET payment_intents", 400, "unavailable"),
    ],
)
def test_after_any_fault_the_money_is_taken_once(
    shop, stripe, subscribe, caplog, where, fault, at_first, forgets
):
    caplog.set_level(logging.WARNING)
    subscribe()
    stripe.fail(where, fault)
    shop.run("03-01")
    assert (statuses(shop), shop.orders) == ([at_first], [])
    assert "sk_test" not in str(shop.storefront.payments.values().get()) + caplog.text
    if forgets:
        stripe.forget_keys()
    shop.run("03-02")
    assert (statuses(shop), len(shop.orders), stripe.taken) == (["succeeded"], 1, [1000])
    assert len(stripe.all("payment_intents")) == 1


def test_a_timeout_after_the_money_was_taken(shop, stripe, subscribe, monkeypatch):
    monkeypatch.setattr(connection, "TIMEOUT", (5, 1))
    subscribe()
    stripe.fail("POST confirm", "time out")
    shop.run("03-01")
    assert (statuses(shop), stripe.taken) == (["unknown"], [1000])
    shop.run("03-02")
    assert (statuses(shop), stripe.taken) == (["succeeded"], [1000])


def test_no_request_starts_once_time_is_up(shop, stripe, subscribe, monkeypatch):
    assert connection.SECONDS_TO_START + sum(connection.TIMEOUT) < 120
    monkeypatch.setattr(connection, "SECONDS_TO_START", -1)
    subscribe()
    shop.run("03-01")
    assert (statuses(shop), stripe.requests) == (["unavailable"], [])


def test_a_refused_connection_is_certainly_not_a_charge(shop, stripe, subscribe, settings):
    subscribe()
    stripe.fail("POST confirm", 429)
    shop.run("03-01")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.STRIPE_API_BASE = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        shop.run("03-02")
    payment = shop.storefront.payments.get()
    assert (payment.status, payment.code) == ("unavailable", "no_answer")


def test_a_decline_that_cannot_be_checked_is_in_doubt(shop, stripe, subscribe):
    subscribe("insufficient_funds")
    stripe.fail("GET payment_intents", None, 429)
    shop.run("03-01")
    assert statuses(shop) == ["unknown"]


def test_a_restored_backup_finds_its_charge_pages_back(shop, stripe, subscribe):
    customer = subscribe().stored_payment.token.partition("/")[0]
    run_and_restore_backup(shop)
    assert (shop.attempts, stripe.taken) == ([], [1000])
    stripe.forget_keys()
    for _ in range(7):
        stripe.new("payment_intents", customer=customer, metadata={})
    shop.run("03-05")
    assert (statuses(shop), len(shop.orders), stripe.taken) == (["succeeded"], 1, [1000])


def test_a_restored_backup_with_another_price_goes_to_staff(shop, stripe, subscribe):
    subscribe()
    run_and_restore_backup(shop)
    shop.storefront.subscriptions.update(recurring_price=12)
    shop.run_daily("03-01", "03-03")
    payment = shop.storefront.payments.get()
    assert (payment.code, payment.needs_staff) == ("key_used_for_another_amount", True)
    assert stripe.taken == [1000]


def test_an_amount_below_the_minimum_is_not_tried_for_ever(shop, stripe, subscribe):
    subscription = subscribe(price="0.30")
    shop.run_daily("03-01", "04-15")
    live = shop.live(subscription)
    assert (live.status, statuses(shop)) == ("error", ["declined"] * 5)
    assert live.last_recurring_failure == "This amount cannot be paid by card. (amount_too_small)"


@pytest.mark.parametrize("field", ["default_source", "invoice_settings"])
def test_a_bare_customer_pays_with_its_default(shop, stripe, subscribe, field):
    customer, method = stripe.card().split("/")
    default = method if field == "default_source" else {"default_payment_method": method}
    stripe.objects[customer][field] = default
    subscribe(token=customer)
    shop.run("03-01")
    assert stripe.taken == [1000]


def test_tokens_that_cannot_be_charged_are_declined_without_being_quoted(shop, stripe, subscribe):
    detached, bare = stripe.card(), stripe.new("customers")["id"]
    stripe.objects[detached.partition("/")[2]]["customer"] = None
    for token in ("pm_alone", "cus_gone/card_gone", bare, detached):
        subscribe(token=token)
    shop.run("03-01")
    refusal = "The payment provider refused this."
    assert set(shop.storefront.payments.values_list("token", "status", "code", "message")) == {
        ("pm_alone", "declined", "invalid_token", refusal),
        ("cus_gone/card_gone", "declined", "resource_missing", refusal),
        (bare, "declined", "no_default_payment_method", refusal),
        (detached, "declined", "http_400", refusal),
    }
    assert [intent["status"] for intent in stripe.all("payment_intents")] == ["canceled"]


def test_a_slow_payment_is_held_until_it_succeeds(shop, stripe, subscribe):
    subscribe("processing")
    shop.run_daily("03-01", "03-03")
    assert (statuses(shop), shop.orders) == (["pending"], [])
    stripe.succeed(*stripe.all("payment_intents"))
    shop.run("03-04")
    assert (statuses(shop), len(shop.orders)) == (["succeeded"], 1)


@pytest.mark.parametrize("fault", ["hang up", "lost", "late 500", 500, 409, 429])
def test_after_any_fault_a_refund_is_made_once(shop, stripe, subscribe, fault):
    subscribe()
    shop.run("03-01")
    stripe.fail("POST refunds", fault)
    assert refund(shop.context("03-02"), shop.storefront.payments.get(), usd(4)).is_open
    shop.run("03-03")
    stripe.forget_keys()
    shop.run("03-04")
    assert (statuses(shop), stripe.taken) == (["succeeded"] * 2, [1000, -400])


def test_a_refund_of_what_was_refunded_at_stripe_is_declined(shop, stripe, subscribe):
    subscribe()
    shop.run("03-01")
    paid = shop.storefront.payments.get()
    stripe.create_re(1000, paid.processor_reference)
    assert refund(shop.context("03-02"), paid).code == "charge_already_refunded"
    assert statuses(shop) == ["succeeded", "declined"]


def test_a_charge_marked_paid_under_another_id_can_be_refunded(shop, stripe, subscribe):
    subscribe()
    stripe.fail("POST confirm", "hang up")
    shop.run("03-01")
    stripe.fail("GET payment_intents", 500)
    paid = mark_paid(shop.context(), shop.storefront.payments.get(), reference="ch_1")
    refund(shop.context("03-02"), paid)
    assert (paid.processor_reference, stripe.taken) == ("ch_1", [1000, -1000])


def test_a_shopper_pays_in_person_what_the_bank_wanted_confirmed(shop, stripe, subscribe):
    subscription = subscribe("authentication_required")
    shop.run("03-01")
    context = shop.context("03-02", shop.new_user())
    waiting = open_payment(pay_now(context, subscription, return_url=BACK))
    assert (waiting.status, stripe.taken) == ("awaiting_shopper", [])

    assert stripe.complete(waiting.action_url) == BACK
    paid = follow_up(context, waiting)
    assert (shop.live(subscription).status, len(shop.orders)) == ("active", 1)
    refund(shop.context("03-03"), paid, usd(1))
    assert stripe.taken == [1000, -100]


def test_a_page_that_the_shopper_left_is_closed(shop, stripe):
    card = shop.card(stripe.card(), payment_type="stripe")
    result = shop.checkout("03-01", shop.term(), stored_payment=card, return_url=BACK)
    shop.run(shop.at("03-01") + timedelta(minutes=30))
    assert statuses(shop) == ["awaiting_shopper"]
    shop.run("03-02")
    result.order.refresh_from_db()
    assert (statuses(shop), result.order.status) == (["voided"], "void")
    assert [session["status"] for session in stripe.all("checkout/sessions")] == ["expired"]


def test_a_shopper_who_pays_as_the_page_is_being_closed_gets_the_order(shop, stripe, monkeypatch):
    card = shop.card(stripe.card(), payment_type="stripe")
    shop.checkout("03-01", shop.term(), stored_payment=card, return_url=BACK)
    expire = stripe.expire

    def too_late(session, params):
        stripe.complete(session["url"])
        return expire(session, params)

    monkeypatch.setattr(stripe, "expire", too_late)
    shop.run("03-02")
    assert (statuses(shop), len(shop.orders), stripe.taken) == (["succeeded"], 1, [1000])


def test_each_storefront_has_its_own_key(stripe, monkeypatch):
    monkeypatch.setenv("STRIPE_SECRET_KEY", "sk_live_shared")
    monkeypatch.setenv("STRIPE_SECRET_KEY_EU_SHOP", "rk_live_own")
    assert processor_name(Storefront(slug="eu-shop"), "stripe") == "stripe"
    assert get_processor(Storefront(slug="eu-shop"), "stripe")
    assert processor_name(Storefront(slug="other"), "stripe") is None
    assert processor_name(Storefront(slug="rehearsal", sandbox=True), "stripe") == "sandbox"


@pytest.mark.parametrize(
    ("sandbox", "key"), [(True, "sk_live_abc"), (False, "sk_test_abc"), (True, "pk_test_abc")]
)
def test_a_key_of_the_wrong_kind_is_refused(shop, stripe, subscribe, monkeypatch, sandbox, key):
    monkeypatch.setenv("STRIPE_SECRET_KEY_SHOP", key)
    shop.configure(sandbox=sandbox)
    with pytest.raises(ImproperlyConfigured, match="STRIPE_SECRET_KEY_SHOP must") as raised:
        get_processor(shop.storefront, "stripe")
    assert "abc" not in str(raised.value)
    subscribe(start="2026-03-01")
    shop.run("2026-03-01")
    assert (statuses(shop), stripe.requests) == (["unavailable"], [])
