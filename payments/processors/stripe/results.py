"""What Stripe's objects and errors mean to Perennial."""

import stripe
from django.utils.translation import gettext as _

from payments.processors.base import Outcome, Result
from payments.processors.stripe.connection import code_of, was_not_acted_on, was_refused

#: Where an object's metadata holds the key of its attempt.
KEY = "perennial_key"

_HARD_DECLINES = frozenset(
    (
        "expired_card",
        "fraudulent",
        "highest_risk_level",
        "incorrect_number",
        "invalid_account",
        "lost_card",
        "pickup_card",
        "revocation_of_all_authorizations",
        "revocation_of_authorization",
        "stolen_card",
        "stop_payment_order",
        "transaction_not_allowed",
    )
)
_INTENTS = {
    "succeeded": Outcome.SUCCEEDED,
    "processing": Outcome.PENDING,
    "requires_confirmation": Outcome.ABSENT,
    "canceled": Outcome.VOIDED,
}
_REFUNDS = {
    "succeeded": Outcome.SUCCEEDED,
    "pending": Outcome.PENDING,
    "requires_action": Outcome.PENDING,
    "failed": Outcome.DECLINED,
    "canceled": Outcome.DECLINED,
}


def text(stripe_object: object, *path: str) -> str:
    """A field that Stripe may leave out or null, at any step. Blank if it does."""
    for name in path:
        stripe_object = getattr(stripe_object, name, None)
    return stripe_object if isinstance(stripe_object, str) else ""


def of_intent(intent: stripe.PaymentIntent) -> Result:
    if intent.status != "requires_payment_method":
        outcome = _INTENTS.get(intent.status, Outcome.UNKNOWN)
        return Result(outcome, intent.id, intent.status if outcome is Outcome.UNKNOWN else "")
    reason, code, advice = (
        text(intent, "last_payment_error", name) for name in ("decline_code", "code", "advice_code")
    )
    if "authentication_required" in (reason, code):
        return needs_cardholder(intent.id)
    hard = advice == "do_not_try_again" or not _HARD_DECLINES.isdisjoint((reason, code))
    return Result(Outcome.DECLINED, intent.id, reason or code, _("The card was declined."), hard)


def of_refund(refund: stripe.Refund) -> Result:
    outcome = _REFUNDS.get(refund.status or "", Outcome.UNKNOWN)
    return Result(outcome, refund.id, text(refund, "failure_reason"))


def of_error(error: stripe.StripeError, *, could_move_money: bool) -> Result:
    if was_refused(error):
        return refused(code_of(error))
    # A clash of keys means that Stripe has seen this attempt with other contents.
    doubtful = could_move_money or isinstance(error, stripe.IdempotencyError)
    if doubtful and not was_not_acted_on(error):
        return in_doubt(error)
    return Result(Outcome.UNAVAILABLE, code=code_of(error))


def in_doubt(error: stripe.StripeError) -> Result:
    return Result(Outcome.UNKNOWN, code=code_of(error))


def refused(code: str, reference: str = "") -> Result:
    """A soft decline, so that retries end, and yet a wrong key condemns nobody's card."""
    if code.startswith("amount_"):
        return Result(Outcome.DECLINED, reference, code, _("This amount cannot be paid by card."))
    return Result(Outcome.DECLINED, reference, code, _("The payment provider refused this."))


def needs_cardholder(reference: str) -> Result:
    message = _("The bank wants the cardholder to confirm this payment.")
    return Result(Outcome.ACTION_REQUIRED, reference, "authentication_required", message)
