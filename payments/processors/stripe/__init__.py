"""Stripe, through its official SDK."""

from payments.processors.stripe.processor import StripeProcessor

__all__ = ["StripeProcessor"]
