"""The changes that can be made to a subscription. Pages, admin and API all call these.

Each takes a `Context` and any generation of a subscription, and returns the live one as it then
stands. Each raises `Subscription.DoesNotExist`, `PermissionDenied` or `RefusedError`, and then has
changed nothing. Asking twice does it once.
"""

from subscriptions.services.changes.cancelling import When, cancel
from subscriptions.services.changes.paying import (
    change_payment_method,
    open_payment,
    pay_now,
    retry,
)

__all__ = ["When", "cancel", "change_payment_method", "open_payment", "pay_now", "retry"]
