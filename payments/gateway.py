"""Calling a storefront's processors, many attempts at a time. No transaction may be open."""

import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from typing import TypeVar

from orders.models import Storefront
from payments.attempts import charge_request, may_still_send, request_for
from payments.models import TransactionPayment
from payments.pacing import Breaker, RateLimit, paced
from payments.processors import (
    ChargeRequest,
    Outcome,
    PaymentProcessor,
    Ready,
    RefundRequest,
    Result,
    get_processor,
    processor_name,
)

logger = logging.getLogger(__name__)

_Answer = TypeVar("_Answer", bound=Ready | Result)
_Request = ChargeRequest | RefundRequest

_NOT_SET_UP = Result(Outcome.UNAVAILABLE, code="processor_not_set_up")
LEFT_ALONE = Result(Outcome.UNAVAILABLE, code="processor_left_alone")
_OUT_OF_TIME = Result(Outcome.UNAVAILABLE, code="lease_ran_out")


class Gateway:
    """Lives for one run or request. Its methods answer by payment id, whatever a processor does."""

    def __init__(self, storefront: Storefront, now: datetime) -> None:
        self._storefront, self._now = storefront, now
        self._names: dict[str, str | None] = {}
        self._processors: dict[str, PaymentProcessor | None] = {}
        self._limits: dict[str, RateLimit] = {}
        self._breakers: dict[str, Breaker] = defaultdict(Breaker)

    def name_for(self, payment_type: str) -> str | None:
        if payment_type not in self._names:
            self._names[payment_type] = processor_name(self._storefront, payment_type)
        return self._names[payment_type]

    def processor(self, name: str) -> PaymentProcessor | None:
        if name not in self._processors:
            try:
                self._processors[name] = get_processor(self._storefront, name)
            except Exception:  # One processor's bad set-up must not stop the others.
                logger.exception("The processor %s could not be set up.", name)
                self._processors[name] = None
        return self._processors[name]

    def leaves_alone(self, name: str) -> bool:
        return self._breakers[name].is_open

    def forgive(self) -> None:
        """Try again the processors that were being left alone."""
        self._breakers.clear()

    def prepare(self, payments: Sequence[TransactionPayment]) -> dict[int, Ready | Result]:
        """Call `pre_process` for the charges that need it."""

        def pre_process(processor: PaymentProcessor, request: _Request) -> Ready | Result:
            return processor.pre_process(request) if isinstance(request, ChargeRequest) else Ready()

        needing = [payment for payment in payments if self._needs_preparing(payment)]
        return self._call(needing, pre_process, if_it_raises=Outcome.UNAVAILABLE)

    def send(self, payments: Sequence[TransactionPayment]) -> dict[int, Result]:
        def move_money(processor: PaymentProcessor, request: _Request) -> Result:
            if isinstance(request, RefundRequest):
                return processor.refund(request)
            return processor.process(request)

        return self._call(payments, move_money)

    def look_up(self, payments: Sequence[TransactionPayment]) -> dict[int, Result]:
        found = self._call(payments, lambda p, request: p.look_up(request), leased=False)
        return {pk: _still_in_doubt(result) for pk, result in found.items()}

    def void(self, payments: Sequence[TransactionPayment]) -> dict[int, Result]:
        def void(processor: PaymentProcessor, request: _Request) -> Result:
            if isinstance(request, RefundRequest):
                return processor.look_up(request)
            return processor.void(request)

        found = self._call(payments, void, leased=False)
        return {pk: _still_in_doubt(result) for pk, result in found.items()}

    def post_process(self, payment: TransactionPayment, result: Result) -> None:
        processor = self.processor(payment.processor)
        if processor and _overrides(processor, "post_process"):
            try:
                processor.post_process(charge_request(payment, self._now), result)
            except Exception:  # The result is committed, and stands.
                logger.exception("post_process failed for payment %s.", payment.pk)

    def _needs_preparing(self, payment: TransactionPayment) -> bool:
        processor = self.processor(payment.processor)
        prepares = processor and _overrides(processor, "pre_process")
        return bool(prepares) and not payment.processor_reference and not payment.charge_id

    def _call(
        self,
        payments: Sequence[TransactionPayment],
        method: Callable[[PaymentProcessor, _Request], _Answer],
        *,
        if_it_raises: Outcome = Outcome.UNKNOWN,
        leased: bool = True,
    ) -> dict[int, _Answer | Result]:
        answers: dict[int, _Answer | Result] = {}
        for name in dict.fromkeys(payment.processor for payment in payments):
            own = [payment for payment in payments if payment.processor == name]
            found = self._call_one_processor(name, own, method, if_it_raises, leased)
            answers.update(zip((payment.pk for payment in own), found, strict=True))
        return answers

    def _call_one_processor(
        self,
        name: str,
        payments: Sequence[TransactionPayment],
        method: Callable[[PaymentProcessor, _Request], _Answer],
        if_it_raises: Outcome,
        leased: bool,
    ) -> Sequence[_Answer | Result]:
        processor = self.processor(name)
        if processor is None:
            return [_NOT_SET_UP] * len(payments)
        breaker = self._breakers[name]
        account = f"{name}:sandbox" if self._storefront.sandbox else name
        limit = self._limits.setdefault(name, RateLimit(account, processor.rate_limit))

        def call(payment: TransactionPayment, request: _Request) -> _Answer | Result:
            if breaker.is_open:
                return LEFT_ALONE
            if leased and not may_still_send(payment):
                return _OUT_OF_TIME
            answer: _Answer | Result
            try:
                answer = method(processor, request)
                outcome = Outcome.SUCCEEDED if isinstance(answer, Ready) else answer.outcome
            except Exception as error:  # One attempt must not stop the others.
                logger.exception("The processor %s raised on payment %s.", name, payment.pk)
                answer, outcome = Result(if_it_raises, code=type(error).__name__), if_it_raises
            breaker.note(outcome)
            return answer

        def wait_for_turn() -> None:
            if not breaker.is_open:
                limit.wait()

        calls = [partial(call, payment, request_for(payment, self._now)) for payment in payments]
        return paced(calls, wait_for_turn, processor.concurrency)


def _overrides(processor: PaymentProcessor, method: str) -> bool:
    return getattr(type(processor), method) is not getattr(PaymentProcessor, method)


def _still_in_doubt(result: Result) -> Result:
    """A question that could not be put says nothing about the attempt itself."""
    unasked = result.outcome is Outcome.UNAVAILABLE
    return Result(Outcome.UNKNOWN, code=result.code) if unasked else result
