"""Saving a card on Stripe's own page, so that its number never comes here."""

import re

import stripe

from payments.processors.base import CardRequest, SavedCard
from payments.processors.return_urls import with_card_session
from payments.processors.stripe.connection import is_missing
from payments.processors.stripe.results import text
from payments.processors.stripe.tokens import parse_token

_OWNER = "perennial_owner"
_SESSION_ID = re.compile(r"cs_\w{1,250}", re.ASCII)


class Cards:
    def __init__(self, client: stripe.StripeClient) -> None:
        self._api = client.v1

    def start_saving(self, request: CardRequest) -> str:
        customer = parse_token(request.known_token).customer
        if not (customer and self._has_customer(customer)):
            created = self._api.customers.create(
                {"name": request.name[:150], "metadata": {_OWNER: request.owner}}
            )
            customer = created.id
        session = self._api.checkout.sessions.create(
            {
                "mode": "setup",
                "customer": customer,
                "currency": request.currency.lower(),
                "allowed_payment_method_types": ["card"],
                "success_url": with_card_session(request.return_url, "{CHECKOUT_SESSION_ID}"),
                "cancel_url": request.return_url,
                "metadata": {_OWNER: request.owner},
            }
        )
        return text(session, "url")

    def finish_saving(self, session_id: str, owner: str) -> SavedCard | None:
        if not _SESSION_ID.fullmatch(session_id):
            return None
        try:
            session = self._api.checkout.sessions.retrieve(session_id)
        except stripe.InvalidRequestError as error:
            if is_missing(error):
                return None
            raise
        if text(session, "metadata", _OWNER) != owner or session.status != "complete":
            return None
        setup = self._api.setup_intents.retrieve(text(session, "setup_intent"))
        if setup.status != "succeeded":
            return None
        return self.look_up(f"{text(session, 'customer')}/{text(setup, 'payment_method')}")

    def look_up(self, token: str) -> SavedCard | None:
        customer, method_id = parse_token(token)
        if not method_id:
            return SavedCard(token) if customer and self._has_customer(customer) else None
        try:
            method = self._api.payment_methods.retrieve(method_id)
        except stripe.InvalidRequestError as error:
            if is_missing(error):
                return None
            raise
        if text(method, "customer") != customer:
            return None
        if (card := getattr(method, "card", None)) is None:
            return SavedCard(token)
        name = f"{card.brand.replace('_', ' ').title()} {card.last4}"
        return SavedCard(token, name, card.exp_month, card.exp_year)

    def _has_customer(self, customer: str) -> bool:
        try:
            return not getattr(self._api.customers.retrieve(customer), "deleted", False)
        except stripe.InvalidRequestError as error:
            if is_missing(error):
                return False
            raise
