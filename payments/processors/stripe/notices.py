"""Reading Stripe's webhooks. Only ids are taken from them, so any API version will do."""

import stripe

from payments.processors.base import InvalidNoticeError, Notice
from payments.processors.stripe.results import KEY, text

_PAYMENTS = ("payment_intent.", "checkout.session.", "refund.", "charge.refund.")
_CARDS = ("payment_method.", "customer.source.")


def read_notice(body: bytes, signature: str, secret: str) -> Notice:
    if not secret:
        raise InvalidNoticeError("No webhook secret is set for this storefront.")
    if not signature.isascii():  # The SDK would raise a TypeError.
        raise InvalidNoticeError("The signature cannot be read.")
    try:
        event = stripe.Webhook.construct_event(body, signature, secret)
    except (stripe.SignatureVerificationError, ValueError):
        # The SDK's text can quote part of the secret.
        raise InvalidNoticeError("The signature is wrong, or too old.") from None
    kind, subject = text(event, "type"), text(event, "data", "object", "id")
    if kind.startswith(_PAYMENTS):
        return Notice(key=text(event, "data", "object", "metadata", KEY))
    if kind.startswith(_CARDS):
        owners = (text(event, "data", at, "customer") for at in ("object", "previous_attributes"))
        return Notice(token=f"{next(filter(None, owners), '')}/{subject}")
    return Notice(token=subject) if kind == "customer.deleted" else Notice()
