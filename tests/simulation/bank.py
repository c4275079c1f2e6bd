"""A gateway with books of its own, which fails in every way that the faults tell it to."""

from dataclasses import dataclass
from decimal import Decimal
from typing import ClassVar

from django.db import connection

from payments.processors import Outcome, PaymentProcessor, Ready, RefundRequest, Result
from tests.simulation.faults import Injected

_DECLINED = Result(Outcome.DECLINED, code="insufficient_funds")
_HARD_DECLINED = Result(Outcome.DECLINED, code="stolen_card", hard=True)
_SUCCEEDED, _PENDING = Result(Outcome.SUCCEEDED), Result(Outcome.PENDING)
_VOIDED = Result(Outcome.VOIDED)


@dataclass(frozen=True)
class Movement:
    key: str
    token: str
    currency: str
    amount: Decimal
    #: For a refund, the key of its charge.
    refunds: str | None


class Bank:
    def __init__(self, faults, meanwhile, complain):
        self.faults = faults
        self.ledger = []
        self.down = False
        self._meanwhile, self._complain = meanwhile, complain
        self._answers, self._pending, self._requests = {}, {}, {}
        self._stolen = set()

    def call(self, name, act, request):
        """One request, with everything that can happen on its way there and back."""
        faults = self.faults
        if connection.in_atomic_block:
            self._complain("transaction open", f"during {name}")
        faults.may_crash_around("before", name)
        if self.down or faults.strikes("rate limit", 0.02):
            return Result(Outcome.UNAVAILABLE)
        if faults.strikes(f"timeout before {name}", 0.03):
            raise Injected("Timed out.")
        self._meanwhile(about_to_charge=name == "charge")
        answer = act(request)
        faults.may_crash_around("during", name)
        self._meanwhile()
        if faults.strikes(f"timeout after {name}", 0.03):
            return Result(Outcome.UNKNOWN)
        faults.may_crash_around("after", name)
        return answer

    def move(self, request):
        movement = _movement(request)
        if self._requests.setdefault(request.key, movement) != movement:
            self._complain("key reused", f"{request.key} came again with other contents")
        if self.remembers(request.key):
            return self._answers[request.key]
        return self._record(movement, self._decide(movement))

    def remembers(self, key):
        return key in self._answers

    def look_up(self, request):
        return self._answers.get(request.key, Result(Outcome.ABSENT))

    def void(self, request):
        return self._answers.setdefault(request.key, _VOIDED)

    def decide_pending(self, share):
        for movement in list(self._pending.values()):
            if self.faults.random.random() < share:
                del self._pending[movement.key]
                fails = self.faults.strikes("pending, then declined", 0.3)
                self._record(movement, _DECLINED if fails else _SUCCEEDED)

    def _decide(self, movement):
        strikes = self.faults.strikes
        if movement.refunds:
            if strikes("refund declined", 0.15):
                return _DECLINED
            return _PENDING if strikes("refund pending", 0.15) else _SUCCEEDED
        if movement.token in self._stolen or strikes("hard decline", 0.004):
            self._stolen.add(movement.token)
            return _HARD_DECLINED
        if strikes("soft decline", 0.7 if movement.token.startswith("poor") else 0.04):
            return _DECLINED
        if strikes("action required", 0.004):
            return Result(Outcome.ACTION_REQUIRED)
        return _PENDING if strikes("pending", 0.02) else _SUCCEEDED

    def _record(self, movement, answer):
        self._answers[movement.key] = answer
        if answer is _SUCCEEDED:
            self.ledger.append(movement)
        elif answer is _PENDING:
            self._pending[movement.key] = movement
        return answer


def _movement(request):
    charge = request.charge if isinstance(request, RefundRequest) else None
    money, token = request.amount, (charge or request).token
    return Movement(request.key, token, money.currency.code, money.amount, charge and charge.key)


class OneStep(PaymentProcessor):
    concurrency = 1  # Threads would make a seed unrepeatable.
    banks: ClassVar[dict[str, Bank]] = {}

    @property
    def bank(self):
        return self.banks[self.storefront.slug]

    def process(self, request):
        return self.bank.call("charge", self.bank.move, request)

    def refund(self, request):
        return self.bank.call("refund", self.bank.move, request)

    def look_up(self, request):
        return self.bank.call("look-up", self.bank.look_up, request)

    def void(self, request):
        return self.bank.call("void", self.bank.void, request)


class TwoStep(OneStep):
    """Like Stripe, it names a charge before any money moves."""

    def pre_process(self, request):
        return self.bank.call("preparing", lambda _: Ready(f"ref-{request.key}"), request)
