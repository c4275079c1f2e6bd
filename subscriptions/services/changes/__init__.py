"""The changes that can be made to a subscription. Pages, admin and API all call these.

Each takes a `Context` and any generation of a subscription, and returns the live one as it then
stands. Each raises `Subscription.DoesNotExist`, `PermissionDenied` or `RefusedError`, and then has
changed nothing. Asking twice does it once. With `override`, staff set aside the minimum of
installments, the notice period, and a term's ban on skipping or pausing.
"""

from subscriptions.services.changes.cancelling import When, cancel, uncancel
from subscriptions.services.changes.change import previewing
from subscriptions.services.changes.contents import change_price, change_quantity, swap
from subscriptions.services.changes.dates import order_now, reschedule, skip, unskip
from subscriptions.services.changes.details import change_addresses, set_auto_renew
from subscriptions.services.changes.pausing import pause, resume
from subscriptions.services.changes.paying import (
    change_payment_method,
    open_payment,
    pay_now,
    retry,
)
from subscriptions.services.changes.together import update

__all__ = [
    "When",
    "cancel",
    "change_addresses",
    "change_payment_method",
    "change_price",
    "change_quantity",
    "open_payment",
    "order_now",
    "pause",
    "pay_now",
    "previewing",
    "reschedule",
    "resume",
    "retry",
    "set_auto_renew",
    "skip",
    "swap",
    "uncancel",
    "unskip",
    "update",
]
