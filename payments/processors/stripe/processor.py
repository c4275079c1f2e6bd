"""The processor itself. None of Stripe's errors gets past it, since their text quotes tokens."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime

import stripe

from orders.models import Storefront
from payments.processors.base import (
    CardRequest,
    ChargeRequest,
    GatewayError,
    Movement,
    Notice,
    PaymentProcessor,
    Ready,
    RefundRequest,
    Result,
    SavedCard,
)
from payments.processors.stripe import keys, movements, notices, results
from payments.processors.stripe.cards import Cards
from payments.processors.stripe.charges import Charges
from payments.processors.stripe.connection import code_of, connect, time_limit
from payments.processors.stripe.refunds import Refunds
from payments.processors.stripe.tokens import parse_token


class StripeProcessor(PaymentProcessor):
    concurrency = 16
    takes_payment_in_person = True
    saves_cards = True

    def __init__(self, storefront: Storefront) -> None:
        super().__init__(storefront)
        self._client = client = connect(keys.secret_key(storefront))
        self._charges, self._refunds, self._cards = Charges(client), Refunds(client), Cards(client)
        # Stripe allows 25 requests a second to an endpoint, and in test mode 25 in all.
        self.rate_limit = 8 if storefront.sandbox else 20

    @classmethod
    def serves(cls, storefront: Storefront) -> bool:
        return keys.has_secret_key(storefront)

    @time_limit()
    def pre_process(self, request: ChargeRequest) -> Ready | Result:
        try:
            return self._charges.prepare(request)
        except stripe.StripeError as error:
            return results.of_error(error, could_move_money=False)

    @time_limit()
    def process(self, request: ChargeRequest) -> Result:
        if not request.reference:
            prepared = self.pre_process(request)
            if isinstance(prepared, Result):
                return prepared
            request = replace(request, reference=prepared.reference)
        try:
            return self._charges.confirm(request)
        except stripe.StripeError as error:
            return results.in_doubt(error)

    @time_limit()
    def look_up(self, request: ChargeRequest | RefundRequest) -> Result:
        try:
            if isinstance(request, RefundRequest):
                return self._refunds.look_up(request)
            return self._charges.look_up(request)
        except stripe.StripeError as error:
            return results.in_doubt(error)

    @time_limit()
    def void(self, request: ChargeRequest) -> Result:
        try:
            return self._charges.void(request)
        except stripe.StripeError as error:
            return results.in_doubt(error)

    @time_limit()
    def refund(self, request: RefundRequest) -> Result:
        try:
            return self._refunds.make(request)
        except stripe.StripeError as error:
            return results.of_error(error, could_move_money=False)

    def start_saving_card(self, request: CardRequest) -> str:
        with _asking():
            return self._cards.start_saving(request)

    def finish_saving_card(self, session: str, owner: str) -> SavedCard | None:
        with _asking():
            return self._cards.finish_saving(session, owner)

    def look_up_card(self, token: str) -> SavedCard | None:
        with _asking():
            return self._cards.look_up(token)

    def list_movements(self, since: datetime) -> list[Movement]:
        with _plain_errors():
            return list(movements.list_movements(self._client, since))

    def payer_of(self, token: str) -> str:
        return parse_token(token).customer

    def read_notice(self, body: bytes, headers: Mapping[str, str]) -> Notice:
        signature = headers.get("Stripe-Signature", "")
        return notices.read_notice(body, signature, keys.webhook_secret(self.storefront))


@contextmanager
def _asking() -> Iterator[None]:
    with _plain_errors(), time_limit():
        yield


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except stripe.StripeError as error:
        raise GatewayError(f"Stripe could not be asked: {code_of(error)}.") from None
