"""Every processor keeps the contract, and the contract catches one that does not."""

import uuid
from dataclasses import replace
from decimal import Decimal

import pytest

from orders.models import Storefront
from payments.processors import Outcome, Result
from payments.processors.on_account import OnAccountProcessor
from payments.processors.sandbox import SandboxProcessor
from payments.processors.sandbox_ledger import SandboxLedger
from payments.processors.stripe import StripeProcessor
from payments.testing import CardProcessorContract, ProcessorContract

STOREFRONT = Storefront(slug="shop", sandbox=True)


class TestOnAccount(ProcessorContract):
    settles_as = Outcome.ON_ACCOUNT

    def make_processor(self):
        return OnAccountProcessor(STOREFRONT)

    def working_token(self):
        return "PO-1"

    def money_held(self, token):
        return Decimal(0)


class TestSandbox(CardProcessorContract):
    def make_processor(self):
        return SandboxProcessor(STOREFRONT)

    def working_token(self):
        return f"ok:{uuid.uuid4()}"

    def declining_token(self):
        return f"decline:{uuid.uuid4()}"

    def money_held(self, token):
        ledger = SandboxLedger(STOREFRONT)
        taken, returned = (
            sum(entry.amount.amount for entry in entries if entry.token == token)
            for entries in (ledger.charges(), ledger.refunds())
        )
        return taken - returned


class TestStripe(CardProcessorContract):
    @pytest.fixture(autouse=True)
    def _serve(self, stripe):
        self.stripe = stripe

    def make_processor(self):
        return StripeProcessor(STOREFRONT)

    def working_token(self):
        return self.stripe.card()

    def declining_token(self):
        return self.stripe.card("insufficient_funds")

    def money_held(self, token):
        return Decimal(sum(self.stripe.taken)) / 100


class TestStripeThatForgetsKeys(TestStripe):
    def make_processor(self):
        self.stripe.forget_keys()
        return super().make_processor()


class IgnoresKeys(SandboxProcessor):
    def process(self, request):
        return super().process(replace(request, key=uuid.uuid4().hex))


class FindsNothing(SandboxProcessor):
    def look_up(self, request):
        return Result(Outcome.ABSENT)


class OnlySaysVoided(SandboxProcessor):
    def void(self, request):
        return Result(Outcome.VOIDED)


@pytest.mark.parametrize(
    ("careless", "test"),
    [
        (IgnoresKeys, "test_a_repeat_takes_nothing_more"),
        (FindsNothing, "test_a_charge_whose_answer_was_lost_is_found"),
        (OnlySaysVoided, "test_a_voided_charge_never_completes"),
    ],
)
def test_the_contract_catches_a_careless_processor(careless, test):
    contract = TestSandbox()
    contract.make_processor = lambda: careless(STOREFRONT)
    with pytest.raises(AssertionError, match="the processor gave"):
        getattr(contract, test)()
