"""Retries on request, paying in person, and staff deciding a payment in doubt."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from payments.models import TransactionPayment
from payments.processors import Outcome, Result
from payments.processors.sandbox import SandboxProcessor
from subscriptions.engine.settle import settle_results
from subscriptions.engine.worker import Worker
from subscriptions.services import RefusedError, When
from subscriptions.services.changes import (
    cancel,
    change_payment_method,
    open_payment,
    pay_now,
    retry,
)
from subscriptions.services.payments import dismiss_alert, follow_up, mark_not_taken, mark_paid
from tests.shop import day

BACK = "https://shop.example/back"


def test_a_retry_by_staff_leaves_none_scheduled(shop):
    members = [shop.subscribe(token="decline-1", bundle="cart") for _ in range(2)]
    shop.run("03-01")
    live = retry(shop.context(), members[0])
    assert (live.status, live.retry_date, live.order_next_date) == ("active", None, day("04-01"))
    retry(shop.context(), members[0])
    shop.run_daily("03-01", "03-31")
    assert shop.charges == shop.orders == [("03-01", "20.00")]


def test_only_staff_try_a_hard_declined_card_again(shop):
    subscription, shopper = shop.subscribe(token="stolen"), shop.context(user=shop.new_user())
    shop.run("03-01")
    with pytest.raises(PermissionDenied):
        retry(shopper, subscription)
    with pytest.raises(RefusedError, match="no longer accept"):
        pay_now(shopper, subscription)
    assert retry(shop.context(), subscription).status == "error"
    assert len(shop.attempts) == 2


def test_a_fix_and_a_retry_revive_a_failed_check(shop):
    subscription = shop.subscribe(product=shop.new_product(status="disabled"))
    shop.run("03-01")
    subscription.product.status = "enabled"
    subscription.product.save()
    assert retry(shop.context("03-03"), subscription).status == "active"
    assert shop.charges == [("03-03", "10.00")]


def test_pay_now_collects_at_once_after_an_expired_card_is_replaced(shop):
    card = shop.card("old", expiry_month=1, expiry_year=2027)
    subscription = shop.subscribe(stored_payment=card)
    shop.run("03-01")
    change_payment_method(shop.context("03-02"), subscription, shop.card("ok"))
    pay_now(shop.context("03-02"), subscription)
    assert shop.charges == [("03-02", "10.00")]


def test_a_shopper_cannot_try_one_card_for_ever(shop):
    subscription = shop.subscribe(token="decline")
    shop.run("03-01")
    for _ in range(14):
        pay_now(shop.context(), subscription)
    with pytest.raises(RefusedError, match="too often"):
        pay_now(shop.context(), subscription)


def test_pay_now_while_a_retry_is_in_doubt_charges_once(shop):
    subscription = shop.subscribe(token="decline")
    shop.run("03-01")
    shop.storefront.stored_payments.update(token="timeout")
    shop.run("03-02")
    with pytest.raises(RefusedError, match="in progress"):
        pay_now(shop.context("03-02"), subscription)
    shop.run("03-03")
    assert (shop.charges, len(shop.orders)) == ([("03-02", "10.00")], 1)


class TestPayingInPerson:
    @pytest.fixture(autouse=True)
    def paid_on_the_page(self, use_processor):
        keys = set()

        @use_processor
        class Hosted(SandboxProcessor):
            page = Result(Outcome.ACTION_REQUIRED, action_url="https://gateway.example/pay")

            def process(self, request):
                waits = request.return_url and request.key not in keys
                return self.page if waits else super().process(request)

            def look_up(self, request):
                found = super().look_up(request)
                return self.process(request) if found.outcome is Outcome.ABSENT else found

            def void(self, request):
                return self.process(request) if request.key in keys else super().void(request)

        return keys

    @pytest.fixture
    def subscription(self, shop):
        subscription = shop.subscribe(token="authenticate")
        shop.run("03-01")
        return pay_now(shop.context(), subscription, return_url=BACK)

    def test_the_shopper_comes_back_having_paid(self, shop, subscription, paid_on_the_page):
        payment = open_payment(subscription)
        assert payment.action_url == "https://gateway.example/pay"
        assert follow_up(shop.context(), payment).status == "awaiting_shopper"
        paid_on_the_page.add(payment.key)
        assert follow_up(shop.context(), payment).status == "succeeded"
        assert (shop.live(subscription).status, len(shop.orders)) == ("active", 1)

    def test_an_unfinished_attempt_is_voided_before_another_starts(self, shop, subscription):
        pay_now(shop.context(), subscription, return_url=BACK)
        statuses = [status for _, status, _ in shop.attempts]
        assert statuses == ["action_required", "voided", "awaiting_shopper"]

    def test_one_that_was_paid_meanwhile_is_not_paid_again(
        self, shop, subscription, paid_on_the_page
    ):
        paid_on_the_page.add(open_payment(subscription).key)
        assert pay_now(shop.context(), subscription, return_url=BACK).status == "active"
        assert len(shop.charges) == len(shop.orders) == 1

    def test_a_run_voids_it_after_an_hour(self, shop, subscription):
        payment = open_payment(subscription)
        for minutes, status in ((59, "awaiting_shopper"), (60, "voided")):
            shop.run(shop.at("03-01") + timedelta(minutes=minutes))
            payment.refresh_from_db()
            assert payment.status == status
        assert shop.live(subscription).failure_code == "action_required"

    def test_cancelling_voids_a_checkout_that_waits_for_the_shopper(self, shop):
        result = shop.checkout("03-01", shop.term(), return_url=BACK)
        assert cancel(shop.context(), result.subscriptions[0], When.NOW).status == "cancelled"
        assert shop.attempts == [("03-01", "voided", "10.00")]


class TestInDoubt:
    @pytest.fixture
    def silent(self, use_processor):
        @use_processor
        class Silent(SandboxProcessor):
            def look_up(self, request):
                raise TimeoutError

            void = look_up

    def test_staff_are_alerted_after_a_day_and_mark_it_paid(self, shop, silent):
        shop.subscribe(token="timeout")
        shop.run_daily("03-01", "03-05")
        assert shop.events == ["payment.in_doubt", "payment.needs_staff"]
        payment = mark_paid(shop.context("03-05"), TransactionPayment.objects.get(), reference="x")
        assert (payment.status, payment.needs_staff) == ("succeeded", False)
        assert mark_paid(shop.context("03-05"), payment).processor_reference == "x"
        assert (shop.charges, shop.orders) == ([("03-01", "10.00")], [("03-05", "10.00")])

    def test_not_taken_uses_no_retry_and_is_charged_anew(self, shop, silent):
        subscription = shop.subscribe(token="lost")
        shop.run("03-01")
        mark_not_taken(shop.context(), TransactionPayment.objects.get())
        shop.storefront.stored_payments.update(token="ok")
        assert shop.live(subscription).declines == 0
        shop.run("03-02")
        assert shop.charges == shop.orders == [("03-02", "10.00")]

    def test_the_gateways_word_beats_a_mistaken_mark(self, shop):
        shop.subscribe(token="timeout")
        shop.run("03-01")
        with pytest.raises(RefusedError, match="did move"):
            mark_not_taken(shop.context(), TransactionPayment.objects.get())
        shop.run("03-02")
        assert shop.charges == shop.orders == [("03-01", "10.00")]

    def test_an_unsent_attempt_cannot_be_marked_paid(self, shop):
        shop.subscribe(token="unavailable")
        shop.run("03-01")
        with pytest.raises(RefusedError, match="not in doubt"):
            mark_paid(shop.context(), TransactionPayment.objects.get())

    def test_a_charge_that_the_gateway_never_had_cannot_be_marked_paid(self, shop):
        shop.subscribe(token="lost")
        shop.run("03-01")
        with pytest.raises(RefusedError, match="no money moved"):
            mark_paid(shop.context(), TransactionPayment.objects.get())

    @pytest.mark.parametrize("mark", [mark_paid, mark_not_taken])
    def test_a_pending_charge_is_decided_only_after_a_day_of_silence(self, shop, silent, mark):
        assert shop.checkout("03-01", shop.term(), token="pending").order.status == "pending"
        with pytest.raises(RefusedError, match="still working"):
            mark(shop.context(), TransactionPayment.objects.get())
        assert "needs staff" in shop.run("03-02").problems[0]
        assert not mark(shop.context("03-02"), TransactionPayment.objects.get()).is_open

    def test_an_unsent_attempt_is_not_withdrawn_behind_the_gateways_back(self, shop, silent):
        subscription = shop.subscribe(token="unavailable")
        shop.run("03-01")
        with pytest.raises(RefusedError, match="in progress"):
            pay_now(shop.context(), subscription)
        assert shop.attempts == [("03-01", "unavailable", "10.00")]

    @pytest.mark.parametrize("charged_anew", [False, True])
    def test_money_that_turns_up_after_it_was_marked_not_taken(self, shop, silent, charged_anew):
        shop.subscribe(token="timeout")
        shop.run("03-01")
        payment = mark_not_taken(shop.context(), TransactionPayment.objects.get())
        shop.storefront.stored_payments.update(token="ok")
        if charged_anew:
            shop.run("03-01")
        settle_results(Worker(shop.context()), [payment], {payment.pk: Result(Outcome.SUCCEEDED)})
        shop.run("03-01")
        payment.refresh_from_db()
        assert (len(shop.orders), len(shop.charges)) == (1, 1 + charged_anew)
        assert payment.needs_staff is charged_anew
        dismiss_alert(shop.context(), payment)
        assert not TransactionPayment.objects.filter(needs_staff=True).exists()

    @pytest.mark.parametrize("given_up", [True, False])
    @pytest.mark.parametrize(("deliveries", "alerted"), [(12, True), (1, False)])
    def test_a_prepayment_that_turns_up_after_the_end(
        self, shop, silent, given_up, deliveries, alerted
    ):
        """A single delivery is ordered with its charge, so nothing is left to send."""
        yearly = {"installments": "1 year", "m": 1} if deliveries > 1 else {}
        subscription = shop.subscribe(token="timeout", n=deliveries, **yearly)
        shop.run("03-01")
        payment = TransactionPayment.objects.get()
        if given_up:
            mark_not_taken(shop.context(), payment)
        cancel(shop.context(), subscription, When.NOW)
        settle_results(Worker(shop.context()), [payment], {payment.pk: Result(Outcome.SUCCEEDED)})
        payment.refresh_from_db()
        assert (payment.status, payment.needs_staff) == ("succeeded", alerted)
        assert len(shop.orders) == (not alerted)

    @pytest.mark.parametrize(("installments", "alerted"), [(1, True), (12, False)])
    def test_a_checkout_that_is_paid_after_the_end(self, shop, silent, installments, alerted):
        term = shop.term(n=12, m=installments)
        (subscription,) = shop.checkout("03-01", term, token="timeout").subscriptions
        cancel(shop.context(), subscription, When.NOW)
        payment = TransactionPayment.objects.get()
        settle_results(Worker(shop.context()), [payment], {payment.pk: Result(Outcome.SUCCEEDED)})
        payment.refresh_from_db()
        assert (payment.order.status, payment.needs_staff) == ("submitted", alerted)
