"""A refund is looked for before it is made, since Stripe may have forgotten its key."""

import stripe

from payments.processors.base import Outcome, RefundRequest, Result
from payments.processors.stripe import results
from payments.processors.stripe.amounts import stripe_amount
from payments.processors.stripe.charges import Charges
from payments.processors.stripe.results import KEY, text


class Refunds:
    def __init__(self, client: stripe.StripeClient) -> None:
        self._refunds = client.v1.refunds
        self._charges = Charges(client)

    def make(self, request: RefundRequest) -> Result:
        amount, intent = stripe_amount(request.amount), self._intent_id(request)
        if amount is None:
            return results.refused("amount_too_precise")
        if not intent:
            return results.refused("charge_not_found")
        if earlier := self._find(request, intent):
            return _result(request, earlier)
        try:
            # Always the same key: after a server error, another could refund twice.
            refund = self._refunds.create(
                {"payment_intent": intent, "amount": amount, "metadata": {KEY: request.key}},
                {"idempotency_key": request.key},
            )
        except stripe.StripeError as error:
            return results.of_error(error, could_move_money=True)
        return _result(request, refund)

    def look_up(self, request: RefundRequest) -> Result:
        intent = self._intent_id(request)
        found = self._find(request, intent) if intent else None
        return _result(request, found) if found else Result(Outcome.ABSENT)

    def _intent_id(self, request: RefundRequest) -> str:
        """A charge that staff marked as paid may have any reference, or none."""
        if request.charge.reference.startswith("pi_"):
            return request.charge.reference
        found = self._charges.find(request.charge)
        return text(found, "id" if isinstance(found, stripe.PaymentIntent) else "payment_intent")

    def _find(self, request: RefundRequest, intent: str) -> stripe.Refund | None:
        refunds = self._refunds.list({"payment_intent": intent, "limit": 100}).auto_paging_iter()
        return next((r for r in refunds if text(r, "metadata", KEY) == request.key), None)


def _result(request: RefundRequest, refund: stripe.Refund) -> Result:
    result = results.of_refund(refund)
    if refund.amount != stripe_amount(request.amount) and result.outcome is not Outcome.DECLINED:
        return Result(Outcome.UNKNOWN, refund.id, "key_used_for_another_amount")
    return result
