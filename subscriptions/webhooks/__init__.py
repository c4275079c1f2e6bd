"""Outgoing webhooks: queued from events, then signed and sent outside any run."""

from subscriptions.webhooks.endpoints import (
    add_endpoint,
    change_endpoint,
    remove_endpoint,
    resend,
    restart_endpoint,
)
from subscriptions.webhooks.sending import Tally, send_webhooks

__all__ = [
    "Tally",
    "add_endpoint",
    "change_endpoint",
    "remove_endpoint",
    "resend",
    "restart_endpoint",
    "send_webhooks",
]
