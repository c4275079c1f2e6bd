"""Refunds: never more than was paid, and never twice."""

import pytest
from django.core.exceptions import PermissionDenied

from orders.money import Money, plain
from payments.processors import Outcome, Result
from payments.processors.sandbox import SandboxProcessor
from payments.processors.sandbox_ledger import SandboxLedger
from subscriptions.models import Event
from subscriptions.services import RefusedError
from subscriptions.services.payments import refund
from tests.shop import usd


@pytest.fixture
def paid(shop):
    return shop.checkout("03-01", shop.term()).payment


def given_back(shop):
    return [plain(entry.amount) for entry in SandboxLedger(shop.storefront).refunds()]


def test_part_and_then_the_rest(shop, paid):
    assert refund(shop.context(), paid, usd("2.50")).status == "succeeded"
    assert refund(shop.context(), paid).amount == usd("7.50")
    with pytest.raises(RefusedError, match="refunded in full"):
        refund(shop.context(), paid)
    assert given_back(shop) == ["2.50", "7.50"]
    timeline = Event.objects.about(paid.order.subscriptions.get())
    assert timeline.filter(type="refund.succeeded").count() == 2


@pytest.mark.parametrize(
    ("amount", "code"),
    [
        (usd("10.01"), "refund_too_large"),
        (usd("1e40"), "refund_too_large"),
        (usd(0), "invalid_amount"),
        (usd(-1), "invalid_amount"),
        (usd("NaN"), "invalid_amount"),
        (usd("1.005"), "invalid_amount"),
        (Money(1, "EUR"), "invalid_amount"),
    ],
)
def test_a_bad_amount_is_refused(shop, paid, amount, code):
    with pytest.raises(RefusedError) as caught:
        refund(shop.context(), paid, amount)
    assert (caught.value.code, given_back(shop)) == (code, [])


def test_only_a_paid_charge_is_refunded(shop, paid):
    declined = shop.checkout("03-01", shop.term(), token="decline").payment
    for payment in (declined, refund(shop.context(), paid, usd(1))):
        with pytest.raises(RefusedError, match="Only a charge that was paid"):
            refund(shop.context(), payment)


def test_asking_twice_refunds_once(shop, paid):
    first, second = (refund(shop.context(), paid, usd(1), request_key="form") for _ in range(2))
    assert (first, given_back(shop)) == (second, ["1.00"])


def test_a_shopper_cannot_refund(shop, paid):
    with pytest.raises(PermissionDenied):
        refund(shop.context(user=shop.new_user()), paid)


def test_a_refund_in_doubt_keeps_its_amount_and_is_found_later(shop):
    paid = shop.checkout("03-01", shop.term(), token="timeout").payment
    shop.run("03-02")
    assert refund(shop.context("03-02"), paid, usd(6)).status == "unknown"
    with pytest.raises(RefusedError, match=r"At most \$4\.00"):
        refund(shop.context("03-02"), paid, usd(6))
    shop.run("03-03")
    assert (shop.attempts[-1], given_back(shop)) == (("03-02", "succeeded", "6.00"), ["6.00"])


@pytest.mark.parametrize(
    ("outcome", "status", "finally_refunded"),
    [
        (Outcome.DECLINED, "declined", "0.00"),
        (Outcome.UNAVAILABLE, "unavailable", "10.00"),
        (Outcome.UNKNOWN, "unknown", "10.00"),
    ],
)
def test_a_refund_that_did_not_go_through(
    shop, paid, use_processor, outcome, status, finally_refunded
):
    @use_processor
    class Unwilling(SandboxProcessor):
        def refund(self, request):
            return Result(outcome)

    assert refund(shop.context(), paid).status == status
    use_processor(SandboxProcessor)
    shop.run("03-02")
    paid.refresh_from_db()
    assert plain(paid.refunded) == finally_refunded
    assert given_back(shop) == ([] if outcome is Outcome.DECLINED else ["10.00"])
