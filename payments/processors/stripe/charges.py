"""A charge is one PaymentIntent, or for a shopper who is present, one Checkout Session.

It is created first and confirmed only once its id is committed. Stripe lets an intent succeed
once, so nothing rests on idempotency keys, which it forgets after a day.
"""

import time
from dataclasses import replace
from datetime import timedelta

import stripe
from stripe.checkout import Session

from payments.processors.base import ChargeRequest, Outcome, Ready, Result
from payments.processors.stripe import results
from payments.processors.stripe.amounts import stripe_amount
from payments.processors.stripe.connection import (
    code_of,
    is_missing,
    post,
    was_not_acted_on,
    was_refused,
)
from payments.processors.stripe.results import KEY, text
from payments.processors.stripe.tokens import parse_token

# How old a restored backup may be, and still not charge again what was charged since.
_LOOK_BACK = timedelta(days=400)
_FAILED = (Outcome.DECLINED, Outcome.VOIDED)


class Charges:
    """Its methods raise Stripe's errors, but never for a request that may have moved money."""

    def __init__(self, client: stripe.StripeClient) -> None:
        self._intents = client.v1.payment_intents
        self._sessions = client.v1.checkout.sessions
        self._customers = client.v1.customers

    def prepare(self, request: ChargeRequest) -> Ready | Result:
        customer, method = parse_token(request.token)
        amount = stripe_amount(request.amount)
        if not customer:
            return results.refused("invalid_token")
        if amount is None:
            return results.refused("amount_too_precise")
        if earlier := self._earlier(request):
            return earlier
        if request.return_url:
            return Ready(self._create_session(request, customer, amount).id)
        if method := method or self._default_method(customer):
            return Ready(self._create_intent(request, customer, method, amount).id)
        return results.refused("no_default_payment_method")

    def confirm(self, request: ChargeRequest) -> Result:
        if not request.reference.startswith("pi_"):
            return self.look_up(request)  # The shopper confirms, on Stripe's page.
        # A decline takes the method off the intent. As none is named here, a repeat cannot retry.
        try:
            intent = post(
                f"{request.key}-confirm",
                lambda options: self._intents.confirm(
                    request.reference, {"off_session": True}, options
                ),
            )
        except stripe.StripeError as error:
            if was_not_acted_on(error):
                return Result(Outcome.UNAVAILABLE, code=code_of(error))
            if not was_refused(error):
                return results.in_doubt(error)
            refusal = code_of(error)
        else:
            return self._result(request, intent)
        # The refusal may only mean that it was confirmed before.
        result = self.look_up(request)
        if result.outcome is Outcome.ABSENT:
            result = self.void(request)
            if result.outcome is Outcome.VOIDED:
                return results.refused(refusal, request.reference)
        return result

    def look_up(self, request: ChargeRequest) -> Result:
        found = self.find(request)
        return self._result(request, found) if found else Result(Outcome.ABSENT)

    def void(self, request: ChargeRequest) -> Result:
        found = self.find(request)
        if found is None:
            return Result(Outcome.VOIDED)
        try:
            if isinstance(found, Session):
                found = self._sessions.expire(found.id) if found.status == "open" else found
            elif found.status in ("requires_confirmation", "requires_action"):
                found = self._intents.cancel(found.id)
        except stripe.InvalidRequestError as error:
            result = self.look_up(request)  # It may have been paid just now.
            unfinished = result.outcome is Outcome.ABSENT or result.action_url
            return results.in_doubt(error) if unfinished else result
        return self._result(request, found)

    def find(self, request: ChargeRequest) -> stripe.PaymentIntent | Session | None:
        """By its id, or else in the customer's lists, which unlike a search do not lag."""
        if request.reference.startswith("pi_"):
            return self._intents.retrieve(request.reference)
        if request.reference.startswith("cs_"):
            return self._sessions.retrieve(request.reference)
        customer = parse_token(request.token).customer
        try:
            return self._find_by_key(request, customer) if customer else None
        except stripe.InvalidRequestError as error:
            if is_missing(error):
                return None
            raise

    def _earlier(self, request: ChargeRequest) -> Ready | Result | None:
        """What Stripe already has under this key. Failing to learn that is never a decline."""
        found = None
        try:
            if (found := self.find(request)) is None:
                return None
            result = self._result(request, found)
        except stripe.StripeError as error:
            return Result(Outcome.UNKNOWN if found else Outcome.UNAVAILABLE, code=code_of(error))
        return Ready(found.id) if result.outcome is Outcome.ABSENT else result

    def _find_by_key(
        self, request: ChargeRequest, customer: str
    ) -> stripe.PaymentIntent | Session | None:
        since = int(time.time() - _LOOK_BACK.total_seconds())
        if request.return_url:
            sessions = self._sessions.list(
                {"customer": customer, "created": {"gte": since}, "limit": 100}
            )
            for session in sessions.auto_paging_iter():
                if text(session, "metadata", KEY) == request.key:
                    return session
        intents = self._intents.list(
            {"customer": customer, "created": {"gte": since}, "limit": 100}
        )
        ours = [i for i in intents.auto_paging_iter() if text(i, "metadata", KEY) == request.key]
        # A server error can leave an unconfirmed twin beside the one that was used.
        return min(ours, key=lambda i: i.status == "requires_confirmation", default=None)

    def _result(self, request: ChargeRequest, found: stripe.PaymentIntent | Session) -> Result:
        if isinstance(found, Session):
            amount, result = found.amount_total, self._session_result(found)
        else:
            amount, result = found.amount, self._intent_result(found)
        asked = (stripe_amount(request.amount), request.amount.currency.code)
        if (amount, text(found, "currency").upper()) != asked and result.outcome not in _FAILED:
            return Result(Outcome.UNKNOWN, found.id, "key_used_for_another_amount")
        # In person, the card that failed need not be the stored one.
        return replace(result, hard=False) if request.return_url else result

    def _intent_result(self, intent: stripe.PaymentIntent) -> Result:
        if intent.status != "requires_action":
            return results.of_intent(intent)
        self._intents.cancel(intent.id)  # Nobody is there to act, and the answer must be final.
        return results.needs_cardholder(intent.id)

    def _session_result(self, session: Session) -> Result:
        if session.status == "expired":
            return Result(Outcome.VOIDED, session.id)
        if session.status == "open" and session.url:
            return Result(Outcome.ACTION_REQUIRED, session.id, action_url=session.url)
        if session.status == "complete" and (intent := text(session, "payment_intent")):
            return results.of_intent(self._intents.retrieve(intent))
        return Result(Outcome.UNKNOWN, session.id, "unexpected_session")

    def _default_method(self, customer_id: str) -> str:
        customer = self._customers.retrieve(customer_id)
        preferred = text(customer, "invoice_settings", "default_payment_method")
        return preferred or text(customer, "default_source")

    def _create_intent(
        self, request: ChargeRequest, customer: str, method: str, amount: int
    ) -> stripe.PaymentIntent:
        params: stripe.params.PaymentIntentCreateParams = {
            "amount": amount,
            "currency": request.amount.currency.code.lower(),
            "customer": customer,
            "payment_method": method,
            "metadata": _metadata(request),
        }
        if request.description:
            params["description"] = request.description
        return post(f"{request.key}-intent", lambda options: self._intents.create(params, options))

    def _create_session(self, request: ChargeRequest, customer: str, amount: int) -> Session:
        params: stripe.params.checkout.SessionCreateParams = {
            "mode": "payment",
            "customer": customer,
            "allowed_payment_method_types": ["card"],
            "adaptive_pricing": {"enabled": False},
            "line_items": [
                {
                    "quantity": 1,
                    "price_data": {
                        "currency": request.amount.currency.code.lower(),
                        "unit_amount": amount,
                        "product_data": {"name": request.description or str(request.amount)},
                    },
                }
            ],
            "success_url": request.return_url,
            "cancel_url": request.return_url,
            "metadata": {KEY: request.key},
            "payment_intent_data": {"metadata": _metadata(request)},
        }
        return post(f"{request.key}-page", lambda options: self._sessions.create(params, options))


def _metadata(request: ChargeRequest) -> dict[str, str]:
    """Cut to Stripe's limits, which a hook's labels must not turn into a decline."""
    labels = {
        name.replace("[", "(").replace("]", ")")[:40]: str(value)[:500]
        for name, value in sorted(request.metadata.items())[:49]
        if name
    }
    return labels | {KEY: request.key}
