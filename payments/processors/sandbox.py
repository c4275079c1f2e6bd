"""A stand-in for a card gateway, whose tokens say how it behaves."""

import re
import secrets
import time
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import ClassVar

from django.conf import settings
from django.core.signing import BadSignature, Signer
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from orders.models import Storefront
from payments.processors.base import (
    CardRequest,
    ChargeRequest,
    Movement,
    Outcome,
    PaymentProcessor,
    RefundRequest,
    Result,
    SavedCard,
)
from payments.processors.return_urls import with_card_session
from payments.processors.sandbox_ledger import DECLINED, TAKEN, Entry, SandboxLedger

_LOST = "lost"
_PENDING = "pending"
_VOIDED = "voided"
_ANSWERS = {
    TAKEN: Result(Outcome.SUCCEEDED),
    DECLINED: Result(Outcome.DECLINED, code="card_declined", message="The card was declined."),
    "stolen": Result(
        Outcome.DECLINED, code="stolen_card", message="The card was declined.", hard=True
    ),
    "authenticate": Result(
        Outcome.ACTION_REQUIRED,
        code="authentication_required",
        message="The bank wants the cardholder to confirm this payment.",
    ),
    _PENDING: Result(Outcome.PENDING),
    _LOST: Result(Outcome.ABSENT),
    _VOIDED: Result(Outcome.VOIDED),
}
_TIMED_OUT = Result(Outcome.UNKNOWN, code="timeout", message="The gateway did not answer.")
_DOWN = Result(Outcome.UNAVAILABLE, code="unavailable", message="The gateway is down.")
_PENDING_FOR = timedelta(days=1)
_DECLINE_SOME = re.compile(r"decline-([0-9]{1,9})")


class SandboxProcessor(PaymentProcessor):
    takes_payment_in_person = True
    saves_cards = True
    card_choices: ClassVar[Mapping[str, str | Promise]] = {
        "ok": _("Test card that works"),
        "decline": _("Test card that is declined"),
        "decline-1": _("Test card that is declined once"),
        "stolen": _("Test card that is refused for good"),
        "authenticate": _("Test card that needs confirming"),
        "pending": _("Test card that takes a day"),
        "timeout": _("Test card that times out"),
    }

    def __init__(self, storefront: Storefront) -> None:
        super().__init__(storefront)
        self.ledger = SandboxLedger(storefront)
        self.latency = settings.SANDBOX_LATENCY_MS / 1000
        self.concurrency = 48 if self.latency else 1  # Threads only pay while there is a wait.

    @classmethod
    def serves(cls, storefront: Storefront) -> bool:
        return storefront.sandbox

    def process(self, request: ChargeRequest) -> Result:
        behaviour = request.token.partition(":")[0]
        if behaviour == "unavailable":
            return _DOWN
        with self.ledger.transaction():
            seen = self._find(request)
            if seen and seen.amount != request.amount:
                raise ValueError("This key was used before, for another amount.")
            if seen and seen.state != _LOST:
                return _ANSWERS[seen.state]
            state = TAKEN if seen else self._decide(behaviour, request)
            at = request.now.isoformat()
            self.ledger.write(Entry(request.key, request.token, request.amount, state, at))
        if self.latency:
            time.sleep(self.latency)
        return _TIMED_OUT if behaviour == "timeout" or state == _LOST else _ANSWERS[state]

    def look_up(self, request: ChargeRequest | RefundRequest) -> Result:
        with self.ledger.transaction():
            entry = self._find(request)
        return _ANSWERS[entry.state] if entry else Result(Outcome.ABSENT)

    def void(self, request: ChargeRequest) -> Result:
        with self.ledger.transaction():
            entry = self._find(request)
            if entry and entry.state == TAKEN:
                return _ANSWERS[TAKEN]
            at = request.now.isoformat()
            self.ledger.write(Entry(request.key, request.token, request.amount, _VOIDED, at))
        return _ANSWERS[_VOIDED]

    def refund(self, request: RefundRequest) -> Result:
        charge_key, token = request.charge.key, request.charge.token
        with self.ledger.transaction():
            if seen := self._find(request):
                return _ANSWERS[seen.state]
            charge = self.ledger.find(charge_key)
            taken = charge.amount.amount if charge and charge.state == TAKEN else 0
            if self.ledger.refunded(charge_key) + request.amount.amount > taken:
                return Result(Outcome.DECLINED, code="too_much", message="That was never paid.")
            at = request.now.isoformat()
            self.ledger.write(Entry(request.key, token, request.amount, TAKEN, at, charge_key))
        return _TIMED_OUT if token.partition(":")[0] == "timeout" else _ANSWERS[TAKEN]

    def start_saving_card(self, request: CardRequest) -> str:
        """There is no page to visit: the shopper has picked a card, and goes straight back."""
        token = f"{request.choice}:{secrets.token_hex(6)}"
        return with_card_session(request.return_url, Signer(salt=request.owner).sign_object(token))

    def finish_saving_card(self, session: str, owner: str) -> SavedCard | None:
        try:
            token = Signer(salt=owner).unsign_object(session)
        except BadSignature:
            return None
        return SavedCard(token, str(self.card_choices[token.partition(":")[0]]))

    def list_movements(self, since: datetime) -> list[Movement]:
        movements = (
            Movement(
                key=entry.key,
                amount=entry.amount,
                at=datetime.fromisoformat(entry.at),
                result=replace(_ANSWERS[state], reference=entry.key),
                payer=entry.token,
                is_refund=bool(entry.refund_of),
            )
            for state in (TAKEN, _PENDING)
            for entry in self.ledger.in_state(state)
        )
        return [movement for movement in movements if movement.at >= since]

    def _decide(self, behaviour: str, request: ChargeRequest) -> str:
        if behaviour == "decline":
            return DECLINED
        if some := _DECLINE_SOME.fullmatch(behaviour):
            return DECLINED if self.ledger.declines(request.token) < int(some[1]) else TAKEN
        if behaviour == "authenticate" and request.return_url:
            return TAKEN  # The shopper is there, and is taken to have confirmed.
        return behaviour if behaviour in ("stolen", "authenticate", _PENDING, _LOST) else TAKEN

    def _find(self, request: ChargeRequest | RefundRequest) -> Entry | None:
        """The entry as it stands by the request's clock."""
        entry = self.ledger.find(request.key)
        pending = entry and entry.state == _PENDING
        if entry and pending and request.now >= datetime.fromisoformat(entry.at) + _PENDING_FOR:
            entry = replace(entry, state=TAKEN)
            self.ledger.write(entry)
        return entry
