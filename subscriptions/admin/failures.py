"""Why a subscription fails, and what puts it right, in a clerk's words."""

from dataclasses import dataclass

from subscriptions.errors import FailureCode
from subscriptions.models import Subscription


@dataclass(frozen=True, slots=True)
class Failure:
    name: str
    remedy: str
    #: The actions that put it right, the likeliest first.
    verbs: tuple[str, ...]


_METHOD = ("payment_method",)
_METHOD_OR_RETRY = ("payment_method", "retry")
_NEW_CARD = "The customer adds a card in My Account; or choose another of their payment methods."
FAILURES: dict[str, Failure] = {
    FailureCode.DECLINED: Failure(
        "Payment declined",
        "Retry once there are funds, or change the payment method.",
        ("retry", "payment_method"),
    ),
    FailureCode.HARD_DECLINED: Failure(
        "Card refused for good",
        f"{_NEW_CARD} Retry only if the bank has lifted the block.",
        _METHOD_OR_RETRY,
    ),
    FailureCode.ACTION_REQUIRED: Failure(
        "Bank wants the cardholder", "Ask the customer to pay in My Account.", _METHOD_OR_RETRY
    ),
    FailureCode.PAYMENT_EXPIRED: Failure("Payment method expired", _NEW_CARD, _METHOD),
    FailureCode.PAYMENT_REMOVED: Failure("Payment method removed", _NEW_CARD, _METHOD),
    FailureCode.PAYMENT_MISSING: Failure("No payment method", _NEW_CARD, _METHOD),
    FailureCode.NO_ACCOUNT_TERMS: Failure(
        "May not pay on account",
        "Choose a card; or let the account pay on account and retry.",
        _METHOD_OR_RETRY,
    ),
    FailureCode.NO_PROCESSOR: Failure(
        "No processor for its payment",
        "Change the payment method; or give the storefront that processor and retry.",
        _METHOD_OR_RETRY,
    ),
    FailureCode.PRODUCT_DISABLED: Failure(
        "Product discontinued", "Swap it; or enable the product again and retry.", ("swap", "retry")
    ),
    FailureCode.ADDRESS_INCOMPLETE: Failure(
        "Address incomplete", "Complete the shipping address.", ("ship_to",)
    ),
    FailureCode.FAULT: Failure(
        "Fault on the shop's side", "Have the cause put right, then retry.", ("retry",)
    ),
}


def failure_of(s: Subscription) -> Failure:
    """For one that is failing. An unknown code counts as a fault."""
    return FAILURES.get(s.failure_code, FAILURES[FailureCode.FAULT])
