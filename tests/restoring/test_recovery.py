"""A backup is restored, and the gateway's ledger says whether anyone paid twice."""

from contextlib import suppress
from io import StringIO

import pytest
import time_machine
from django.core.management import CommandError, call_command

from orders.models import Storefront
from payments.processors import GatewayError, Outcome, Result
from payments.processors.sandbox import SandboxProcessor
from subscriptions.services import changes
from subscriptions.services.payments import follow_up, mark_not_taken, mark_paid, refund
from tests.shop import day, usd


def recover(until, *options):
    """What it prints, line by line, with single spaces."""
    output, dates = StringIO(), ("--since=2027-02-28", f"--until=2027-{until}")
    with suppress(CommandError):
        call_command("recover_after_restore", *dates, *options, stdout=output, stderr=output)
    return [" ".join(line.split()) for line in output.getvalue().splitlines()]


def held(shop):
    payments = shop.storefront.payments.filter(code="held_after_restore").order_by("pk")
    return {payment.installments.first().subscription.reference: payment for payment in payments}


def subscribe(shop, reference, **fields):
    fields.setdefault("token", f"ok:{reference}")
    fields.setdefault("account", shop.new_account(may_pay_on_account=True))
    return shop.subscribe(reference=reference, **fields)


def bundle(shop, name, *starts):
    shared = {"account": shop.new_account(), "token": f"ok:{name}", "bundle": name}
    return [subscribe(shop, f"{name}-{n}", start=s, **shared) for n, s in enumerate(starts)]


def test_the_lost_days_are_recorded_again_and_nothing_is_sent(shop, lost):
    subscribe(shop, "weekly", orders="1 week", price="1.00")
    subscribe(shop, "declined-twice", token="decline-2", price="2.00")
    subscribe(shop, "renewing", orders="1 week", n=2, auto_renew=True, price="3.00")
    for name in ("merged-1", "merged-2"):
        subscribe(shop, name, account=shop.account, token="ok", bundle="box", price="2.50")
    early = subscribe(shop, "ordered-early", start="03-25", price="6.00")
    stolen = subscribe(shop, "new-card", token="stolen", price="7.00")
    subscribe(shop, "on-account", token=None, price="8.00")
    with lost():
        shop.run_daily("03-01", "03-16")
        card = shop.card("ok:new", stolen.account)
        changes.change_payment_method(shop.context("03-16"), stolen, card)
        changes.pay_now(shop.context("03-16"), stolen)
        changes.order_now(shop.context("03-16"), early, day("03-25"))
        charges, orders = shop.charges, shop.orders
        dates = set(shop.storefront.subscriptions.values_list("reference", "order_next_date"))
    assert (len(charges), len(orders), shop.orders) == (10, 11, [])

    report = recover("03-16")

    assert report[0] == "shop: orders written again, which may have shipped"
    assert (len(report), report[-1]) == (3 + 11 + 1, "No payment is held.")
    assert sorted(total for _, total in shop.orders) == sorted(total for _, total in orders)
    assert set(shop.storefront.subscriptions.values_list("reference", "order_next_date")) == dates
    assert not shop.storefront.events.exclude(awaits_email=False, awaits_webhook=False).exists()
    assert recover("03-16") == report
    call_command("audit_subscriptions", stdout=StringIO())
    shop.run_daily("03-16", "03-25")
    assert sorted(shop.charges[len(charges) :]) == [("03-22", "1.00"), ("03-22", "3.00")]


def test_what_cannot_be_matched_is_held_until_staff_decide(shop, lost):
    doubled = subscribe(shop, "doubled", orders="1 week")
    cancelled = subscribe(shop, "cancelled")
    early = subscribe(shop, "doubled-and-early", start="03-20", price="4.00")
    subscribe(shop, "not-run-yet", start="03-09", price="3.00")
    term = shop.term(price="7.00")
    with lost():
        changes.cancel(shop.context("02-28"), cancelled, when=changes.When.NOW)
        for subscription in (doubled, early):
            changes.change_quantity(shop.context("02-28"), subscription, 2)
        shop.run_daily("03-01", "03-08")
        changes.order_now(shop.context("03-08"), early, day("03-20"))
        refund(shop.context("03-08"), shop.checkout("03-08", term, token="ok:new").payment, usd(1))
    charges = [("03-01", "20.00"), ("03-08", "20.00"), ("03-08", "8.00"), ("03-08", "7.00")]

    report = recover("03-09")

    assert [line.split(" ", 1)[1] for line in report[3:8]] == [
        f"2027-03-01 {doubled.account.number} charge USD 20.00",
        f"2027-03-08 {doubled.account.number} charge USD 20.00",
        f"2027-03-08 {early.account.number} charge USD 8.00",
        "2027-03-08 unknown charge USD 7.00",
        "2027-03-08 unknown refund USD 1.00",
    ]
    assert held(shop).keys() == {"doubled", "cancelled", "doubled-and-early", "not-run-yet"}
    shop.run("03-21")  # By mistake.
    assert (shop.charges, shop.orders) == (charges, [])

    changes.cancel(shop.context("03-09"), cancelled, when=changes.When.NOW)
    recover("03-09", "--release")
    assert held(shop).keys() == {"doubled", "doubled-and-early"}
    for payment in held(shop).values():
        mark_paid(shop.context("03-09"), payment)
    recover("03-09")
    assert held(shop).keys() == {"doubled"}
    mark_paid(shop.context("03-09"), held(shop)["doubled"])
    assert recover("03-09")[-1] == "No payment is held."
    shop.run_daily("03-09", "03-15")
    assert shop.charges == [*charges, ("03-09", "3.00"), ("03-15", "10.00")]


def test_a_bundle_that_was_charged_in_other_company(shop, lost):
    """Each set of members has a key of its own, so a plain run would charge them again."""
    pair, trio = bundle(shop, "pair", *["03-01"] * 2), bundle(shop, "trio", *["03-01"] * 3)
    late = bundle(shop, "late", "03-02", "03-03")
    with lost():
        for subscription in (pair[1], trio[2]):
            changes.skip(shop.context("02-28"), subscription, day("03-01"))
        shop.run("03-01")
        shop.run("03-03")

    recover("03-03", "--release")
    changes.skip(shop.context("03-03"), pair[1], day("03-01"))
    shop.run("03-03")

    assert shop.charges == [("03-01", "10.00"), ("03-01", "20.00"), ("03-03", "20.00")]
    assert shop.orders == [("03-01", "10.00"), ("03-03", "20.00")]
    assert held(shop).keys() == {"trio-0"}
    assert shop.live(late[0]).order_next_date == day("04-02")


def test_attempts_that_were_open_in_the_backup(shop, lost):
    subscribe(shop, "taken", token="timeout", price="1.00")
    unsent = subscribe(shop, "paid-otherwise", token="unavailable", price="2.00")
    shop.run("03-01")
    with lost():
        card = shop.card("ok:new", unsent.account)
        changes.change_payment_method(shop.context("03-02"), unsent, card)
        shop.run("03-02")

    recover("03-02")
    shop.run("03-03")

    assert shop.charges == [("03-01", "1.00"), ("03-02", "2.00")]
    assert shop.orders == [("03-02", "1.00")]
    assert held(shop).keys() == {"paid-otherwise"}


def test_a_processor_that_cannot_list_is_asked_key_by_key(shop, lost, use_processor):
    @use_processor
    class Unlisted(SandboxProcessor):
        def list_movements(self, since):
            return None

    subscribe(shop, "weekly", orders="1 week")
    subscribe(shop, "declined-once", token="decline-1", price="2.00")
    with lost():
        shop.run_daily("03-01", "03-15")

    report = recover("03-15")

    assert "cannot list its charges" in report[0]
    follow_up(shop.context("03-15"), held(shop)["declined-once"])  # A late word of the decline.
    assert held(shop).keys() == {"declined-once"}
    mark_paid(shop.context("03-15"), held(shop)["declined-once"])
    shop.run("03-15")
    assert (len(shop.charges), len(shop.orders)) == (4, 4)


def test_release_leaves_what_a_processor_could_not_list(shop, lost, use_processor):
    @use_processor
    class Unlisted(SandboxProcessor):
        def list_movements(self, since):
            return None

    subscribe(shop, "paid-at-the-second-try", token="decline-1")
    with lost():
        shop.run_daily("03-01", "03-15")

    recover("03-15", "--release")

    assert held(shop).keys() == {"paid-at-the-second-try"}


def test_a_gateway_that_lists_and_then_falls_silent(shop, lost, use_processor, monkeypatch):
    subscribe(shop, "taken", token="timeout", price="1.00")
    subscribe(shop, "pending", token="pending", price="2.00")
    subscribe(shop, "paid-since", start="03-02", price="3.00")
    doubled = subscribe(shop, "doubled-since", start="03-02", price="4.00")
    shop.run("03-01")
    with lost():
        changes.change_quantity(shop.context("03-01"), doubled, 2)
        shop.run("03-02")

    @use_processor
    class Silent(SandboxProcessor):
        def look_up(self, request):
            return Result(Outcome.UNAVAILABLE)

        void = look_up

    monkeypatch.setattr("payments.pacing._STRIKES_TO_GIVE_UP", 1)
    recover("03-02", "--release")

    assert held(shop).keys() == {"taken", "pending", "doubled-since"}
    assert shop.orders == [("03-02", "3.00")]


def test_a_payment_that_was_called_off_since_does_not_hide_the_next(shop, lost):
    subscription = subscribe(shop, "called-off", token="pending")
    shop.run("03-01")
    with lost():
        payment = shop.storefront.payments.get()
        payment.needs_staff = True
        payment.save()
        mark_not_taken(shop.context("03-01"), payment)
        card = shop.card("ok:new", subscription.account)
        changes.change_payment_method(shop.context("03-01"), subscription, card)
        shop.run("03-01")

    report = recover("03-01")

    assert shop.attempts == [("03-01", "voided", "10.00"), ("03-01", "succeeded", "10.00")]
    assert (shop.orders, report[-1]) == ([("03-01", "10.00")], "No payment is held.")


def test_stripe_after_it_has_forgotten_its_keys(shop, lost, stripe):
    card = shop.card(stripe.card(), payment_type="stripe")
    shop.subscribe(stored_payment=card, token=None, orders="1 week")
    with lost():
        for when in ("03-01", "03-08"):
            with time_machine.travel(shop.at(when)):
                shop.run(when)
                refund(shop.context(when), shop.storefront.payments.latest("pk"), usd("0.75"))
    stripe.forget_keys()

    report = recover("03-09")
    shop.run("03-09")

    assert [amount for _, amount in stripe.ledger] == [1000, -75, 1000, -75]
    assert shop.attempts == [("03-01", "succeeded", "10.00"), ("03-08", "succeeded", "10.00")]
    assert report[-2].endswith("2027-03-08 unknown refund USD 0.75")


def test_a_late_webhook_about_a_decline_releases_nothing(shop, lost, stripe, notify):
    card = shop.card(stripe.card("insufficient_funds"), payment_type="stripe")
    shop.subscribe(reference="declined", stored_payment=card, token=None)
    with lost():
        shop.run("03-01")
    recover("03-01")

    (intent,) = stripe.all("payment_intents")
    assert intent["metadata"]["perennial_key"] == held(shop)["declined"].key
    assert notify("payment_intent.payment_failed", intent) == 204
    assert shop.attempts == [("03-01", "unknown", "10.00")]


def test_it_fails_on_bad_dates_a_silent_gateway_and_held_payments(shop, use_processor):
    def fails(message, since="2027-03-01"):
        with pytest.raises(CommandError, match=message):
            call_command(
                "recover_after_restore", since=since, until="2027-03-02", stdout=StringIO()
            )

    @use_processor
    class Silent(SandboxProcessor):
        def list_movements(self, since):
            raise GatewayError("No answer.")

    shop.subscribe()
    fails("--since: “soon” is not a date", since="soon")
    fails("--since must not be later", since="2027-03-03")
    fails("is not recovered. No answer.")
    assert shop.attempts == []
    use_processor(SandboxProcessor)
    fails("Payments held: 1")


def test_a_time_that_one_storefront_refuses_changes_no_other(shop):
    shop.subscribe()
    Storefront.objects.create(slug="tea", name="Tea", currencies=["USD"])

    with pytest.raises(CommandError, match="“tea” is a live storefront"):
        call_command("recover_after_restore", since="2999-01-01", until="2999-01-02")

    assert shop.attempts == []


def test_an_empty_database_is_not_called_recovered(db):
    with pytest.raises(CommandError, match="no storefront"):
        call_command("recover_after_restore", since="2020-01-01")
