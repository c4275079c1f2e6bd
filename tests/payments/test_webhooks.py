"""Stripe's webhooks: forged, repeated, late, and about cards."""

from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from threading import Barrier

import pytest
from django.db import connection

from payments.processors.stripe import StripeProcessor
from subscriptions.services.payments import mark_not_taken, refund

SUCCEEDED = "payment_intent.succeeded"


@pytest.fixture
def intent(shop, stripe, subscribe):
    """Stripe's side of a payment that is pending."""
    subscribe("processing")
    shop.run("03-01")
    return stripe.all("payment_intents")[0]


def status(shop):
    return shop.storefront.payments.latest("pk").status


@pytest.mark.django_db(transaction=True)
def test_the_same_one_twice_at_once_is_applied_once(shop, stripe, intent, notify, monkeypatch):
    stripe.succeed(intent)
    both_have_asked, look_up = Barrier(2, timeout=30), StripeProcessor.look_up

    def in_step(self, request):
        result = look_up(self, request)
        both_have_asked.wait()
        return result

    def post(_):
        try:
            return notify(SUCCEEDED, intent)
        finally:
            connection.close()

    monkeypatch.setattr(StripeProcessor, "look_up", in_step)
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(post, range(2))) == [204, 204]
    assert (len(shop.orders), shop.events.count("payment.succeeded")) == (1, 1)


def test_an_old_one_after_a_new_one_changes_nothing(shop, stripe, intent, notify):
    old = deepcopy(intent)
    stripe.succeed(intent)
    assert notify(SUCCEEDED, intent) == notify("payment_intent.processing", old) == 204
    assert (status(shop), len(shop.orders)) == ("succeeded", 1)


def test_stripe_is_believed_and_not_the_body(shop, intent, notify):
    assert notify(SUCCEEDED, intent | {"status": "succeeded"}) == 204
    assert (status(shop), shop.orders) == ("pending", [])


def test_a_slow_payment_fails(shop, intent, notify):
    intent["status"] = "requires_payment_method"
    notify("payment_intent.payment_failed", intent)
    assert (status(shop), shop.storefront.subscriptions.get().status) == ("declined", "past_due")


@pytest.mark.parametrize(
    ("wrong", "answer"),
    [
        ({"secret": "whsec_other"}, 400),
        ({"at": 1_000_000_000}, 400),
        ({"to": "shop/sandbox"}, 400),
        ({"to": "shop/unheard-of"}, 400),
        ({"to": "elsewhere/stripe"}, 404),
    ],
)
def test_only_a_signed_one_counts(shop, stripe, intent, notify, wrong, answer):
    stripe.succeed(intent)
    assert (notify(SUCCEEDED, intent, **wrong), status(shop)) == (answer, "pending")


def test_without_a_secret_none_counts(shop, intent, notify, monkeypatch):
    monkeypatch.delenv("STRIPE_WEBHOOK_SECRET_SHOP")
    assert notify(SUCCEEDED, intent, secret="") == 400


@pytest.mark.parametrize("signature", ["", "t=x", "t=1,v1=é"])
@pytest.mark.parametrize("body", [b"{}", b"\xff"])
def test_rubbish_is_turned_away(shop, stripe, client, body, signature):
    headers = {"Stripe-Signature": signature}
    response = client.post("/gateways/shop/stripe/", body, "application/json", headers=headers)
    assert response.status_code == 400


def test_what_is_not_ours_is_acknowledged(shop, stripe, notify):
    assert notify(SUCCEEDED, {"id": "pi_9", "metadata": {"perennial_key": "other"}}) == 204
    assert notify("invoice.paid", {"id": "in_9"}) == 204
    assert notify("payment_method.updated", {"id": "pm_9", "customer": "cus_9"}) == 204
    assert stripe.requests == []


def test_it_is_sent_again_if_stripe_cannot_be_asked(shop, stripe, intent, notify):
    stripe.succeed(intent)
    stripe.fail("GET payment_intents", 500)
    assert [notify(SUCCEEDED, intent) for _ in range(2)] == [503, 204]
    assert status(shop) == "succeeded"


def test_a_finished_page_places_the_order(shop, stripe, notify):
    card = shop.card(stripe.card(), payment_type="stripe")
    result = shop.checkout("03-01", shop.term(), stored_payment=card, return_url="https://a.test/")
    stripe.complete(result.payment.action_url)
    notify("checkout.session.completed", *stripe.all("checkout/sessions"))
    assert shop.orders == [("03-01", "10.00")]


def test_money_that_was_marked_as_not_taken_still_pays_its_cycle(shop, stripe, subscribe, notify):
    subscribe()
    stripe.fail("POST confirm", "hang up")
    shop.run("03-01")
    stripe.fail("GET payment_intents", 500)
    mark_not_taken(shop.context(), shop.storefront.payments.get())
    for _ in range(2):
        notify(SUCCEEDED, *stripe.all("payment_intents"))
    shop.run("03-02")
    assert (status(shop), len(shop.orders), len(shop.attempts)) == ("succeeded", 1, 1)


def test_a_slow_refund_succeeds_and_then_bounces(shop, stripe, subscribe, notify):
    subscribe()
    shop.run("03-01")
    stripe.refund_status = "pending"
    assert refund(shop.context(), shop.storefront.payments.get()).status == "pending"
    (at_stripe,) = stripe.all("refunds")
    at_stripe["status"] = "succeeded"
    notify("refund.updated", at_stripe)
    assert status(shop) == "succeeded"
    at_stripe["status"] = "failed"
    notify("refund.failed", at_stripe)
    bounced = shop.storefront.payments.latest("pk")
    assert (bounced.status, bounced.needs_staff) == ("declined", True)
    assert not bounced.charge.refunded


def test_a_reissued_card_is_updated_and_an_old_notice_does_not_undo_that(shop, stripe, notify):
    expired = {"expiry_month": 1, "expiry_year": 2027, "hard_declined": True}
    card = shop.card(stripe.card(), payment_type="stripe", **expired)
    method = stripe.all("payment_methods")[0]
    old = deepcopy(method)
    method["card"].update(last4="1881", exp_year=2032)
    notify("payment_method.automatically_updated", method)
    notify("payment_method.updated", old)
    card.refresh_from_db()
    assert (str(card), card.expiry_year, card.hard_declined) == ("Visa 1881", 2032, False)


def test_a_detached_card_is_removed_and_not_charged(shop, stripe, subscribe, notify):
    subscription = subscribe()
    method = stripe.all("payment_methods")[0]
    before, method["customer"] = {"customer": method["customer"]}, None
    notify("payment_method.detached", method, previous_attributes=before)
    shop.run("03-01")
    assert (shop.live(subscription).failure_code, shop.attempts) == ("payment_removed", [])


def test_a_deleted_customer_is_removed(shop, stripe, notify):
    customer = stripe.new("customers", deleted=True)
    card = shop.card(customer["id"], payment_type="stripe")
    notify("customer.deleted", customer)
    card.refresh_from_db()
    assert not card.enabled


def test_a_reissued_card_revives_what_failed_on_it(shop, stripe, subscribe, notify):
    subscription = subscribe()
    shop.storefront.stored_payments.update(expiry_month=2, expiry_year=2027)
    assert shop.run("03-01").errors == 1
    notify("payment_method.automatically_updated", stripe.all("payment_methods")[0])
    shop.run("03-05")
    assert (shop.live(subscription).status, len(shop.orders)) == ("active", 1)
