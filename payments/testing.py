"""The contract that every processor keeps, as tests for pytest or unittest to inherit."""

import uuid
from abc import ABC, abstractmethod
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from django.utils import timezone

from orders.money import Money
from payments.processors import ChargeRequest, Outcome, PaymentProcessor, RefundRequest, Result

__all__ = ["CardProcessorContract", "ProcessorContract"]


class ProcessorContract(ABC):
    """For any processor. Each test charges 20 of `currency`, to a token of its own."""

    currency = "USD"
    #: What a charge or refund that works comes to.
    settles_as = Outcome.SUCCEEDED

    @abstractmethod
    def make_processor(self) -> PaymentProcessor:
        """A new instance each time, as after a restart, on the same gateway."""

    @abstractmethod
    def working_token(self) -> str:
        """A token that no other test uses."""

    @abstractmethod
    def money_held(self, token: str) -> Decimal:
        """Taken from this token less what was given back, by the gateway's own books."""

    def test_a_charge_takes_its_amount(self) -> None:
        _expect(self._send(self._charge).outcome, self.settles_as)
        self._expect_held(20)

    def test_a_repeat_takes_nothing_more(self) -> None:
        _expect(self._send(self._paid()).outcome, self.settles_as)
        self._expect_held(20)

    def test_a_repeat_from_a_restored_backup_takes_nothing_more(self) -> None:
        first, second = self._send(self._charge), self._send(self._charge)
        _expect((second.outcome, second.reference), (self.settles_as, first.reference))
        self._expect_held(20)

    def test_repeats_at_once_take_the_money_once(self) -> None:
        with ThreadPoolExecutor(4) as pool:
            outcomes = {r.outcome for r in pool.map(self._send, [self._prepared()] * 4)}
        _expect(outcomes - {Outcome.UNKNOWN, Outcome.UNAVAILABLE}, {self.settles_as})
        self._expect_held(20)

    def test_another_key_is_another_charge(self) -> None:
        self._send(self._charge)
        self._send(replace(self._charge, key=_new_key()))
        self._expect_held(40)

    def test_what_was_never_sent_is_absent(self) -> None:
        _expect(self.make_processor().look_up(self._charge).outcome, Outcome.ABSENT)
        self._expect_held(0)

    def test_what_was_only_prepared_is_absent_and_can_be_sent(self) -> None:
        prepared = self._prepared()
        _expect(self.make_processor().look_up(prepared).outcome, Outcome.ABSENT)
        self._expect_held(0)
        _expect(self._send(prepared).outcome, self.settles_as)

    def test_what_was_never_sent_can_be_voided_twice(self) -> None:
        for _ in range(2):
            _expect(self.make_processor().void(self._charge).outcome, Outcome.VOIDED)
        self._expect_held(0)

    def test_a_repeated_refund_gives_back_once(self) -> None:
        refund = self._refund(self._paid(), 5)
        for _ in range(2):
            _expect(self.make_processor().refund(refund).outcome, self.settles_as)
        self._expect_held(15)

    def test_partial_refunds_add_up(self) -> None:
        paid = self._paid()
        for amount in (5, 5, 10):
            result = self.make_processor().refund(self._refund(paid, amount))
            _expect(result.outcome, self.settles_as)
        self._expect_held(0)

    def test_a_refund_that_was_never_sent_is_absent(self) -> None:
        paid = self._paid()
        self.make_processor().refund(self._refund(paid, 5))
        _expect(self.make_processor().look_up(self._refund(paid, 5)).outcome, Outcome.ABSENT)

    @cached_property
    def _charge(self) -> ChargeRequest:
        amount, token = Money(20, self.currency), self.working_token()
        return ChargeRequest(key=_new_key(), amount=amount, token=token, now=timezone.now())

    def _prepared(self) -> ChargeRequest:
        ready = self.make_processor().pre_process(self._charge)
        return replace(self._charge, reference=ready.reference)

    def _paid(self) -> ChargeRequest:
        return replace(self._charge, reference=self._send(self._charge).reference)

    def _send(self, request: ChargeRequest) -> Result:
        """As the engine does."""
        processor = self.make_processor()
        if not request.reference:
            ready = processor.pre_process(request)
            if isinstance(ready, Result):
                return ready
            request = replace(request, reference=ready.reference)
        result = processor.process(request)
        return replace(result, reference=result.reference or request.reference)

    def _refund(self, charge: ChargeRequest, amount: int) -> RefundRequest:
        money = Money(amount, self.currency)
        return RefundRequest(key=_new_key(), amount=money, charge=charge, now=timezone.now())

    def _expect_held(self, amount: int) -> None:
        moves_money = self.settles_as is Outcome.SUCCEEDED
        _expect(self.money_held(self._charge.token), Decimal(amount if moves_money else 0))


class CardProcessorContract(ProcessorContract):
    """For a processor that moves money, and so can decline and must remember."""

    @abstractmethod
    def declining_token(self) -> str:
        """A token that is declined softly, and that no other test uses."""

    def test_a_charge_whose_answer_was_lost_is_found(self) -> None:
        prepared = self._prepared()
        self._send(prepared)
        for request in (prepared, self._charge):
            _expect(self.make_processor().look_up(request).outcome, Outcome.SUCCEEDED)
        self._expect_held(20)

    def test_a_decline_stands_and_does_not_quote_the_token(self) -> None:
        request = replace(self._charge, token=self.declining_token())
        first, second = self._send(request), self._send(request)
        for result in (first, second, self.make_processor().look_up(request)):
            _expect((result.outcome, result.hard), (Outcome.DECLINED, False))
            _expect(request.token in result.message + result.code, False)
        _expect(self.money_held(request.token), Decimal(0))

    def test_a_voided_charge_never_completes(self) -> None:
        prepared = self._prepared()
        _expect(self.make_processor().void(prepared).outcome, Outcome.VOIDED)
        self._send(prepared)
        self._expect_held(0)

    def test_voiding_too_late_says_that_it_was_paid(self) -> None:
        _expect(self.make_processor().void(self._paid()).outcome, Outcome.SUCCEEDED)
        self._expect_held(20)

    def test_a_key_with_another_amount_is_not_reported_as_paid(self) -> None:
        self._send(self._charge)
        try:
            outcome = self._send(replace(self._charge, amount=Money(30, self.currency))).outcome
        except Exception:  # noqa: BLE001 - The engine takes any exception for doubt.
            outcome = Outcome.UNKNOWN
        _expect(outcome, Outcome.UNKNOWN)
        self._expect_held(20)

    def test_a_refund_whose_answer_was_lost_is_found(self) -> None:
        refund = self._refund(self._paid(), 5)
        self.make_processor().refund(refund)
        _expect(self.make_processor().look_up(refund).outcome, Outcome.SUCCEEDED)
        self._expect_held(15)


def _new_key() -> str:
    return f"contract-{uuid.uuid4().hex}"


def _expect(actual: object, expected: object) -> None:
    if actual != expected:
        raise AssertionError(f"Expected {expected!r}, but the processor gave {actual!r}.")
