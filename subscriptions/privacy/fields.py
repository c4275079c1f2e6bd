"""The fields that erasing overwrites in rows that stay, and with what."""

from collections.abc import Mapping

from django.contrib.admin.models import LogEntry
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.models import User
from django.db.models import Model

from orders.models import Account, ContactAddress, Order
from payments.models import StoredPayment, TransactionPayment
from subscriptions.models import IdempotentRequest, Subscription, WebhookAttempt

ERASED = "[erased]"


def _blank(names: str) -> dict[str, object]:
    return dict.fromkeys(names.split(), "")


OVERWRITTEN: Mapping[type[Model], Mapping[str, object]] = {
    Account: {"name": "Erased account"},
    User: _blank("first_name last_name email")
    | {"password": UNUSABLE_PASSWORD_PREFIX, "is_active": False, "last_login": None},
    # The country and the state stay, since tax depended on them.
    ContactAddress: _blank(
        "name first_name middle_name last_name company address1 address2 address3 city "
        "postal_code email daytime_phone home_phone mail_stop partner_id shipping_comments"
    ),
    Subscription: _blank("cancel_reason last_recurring_failure"),
    Order: _blank("note tracking"),
    StoredPayment: _blank("token display_name")
    | dict.fromkeys(("expiry_month", "expiry_year", "end_date"))
    | {"enabled": False, "is_default": False},
    # The processor's reference stays, since a refund needs it.
    TransactionPayment: _blank("token description message return_url action_url"),
    WebhookAttempt: _blank("answer"),
    # The key stays, or a repeat of the request would act again.
    IdempotentRequest: {"answer": "{}"},
    LogEntry: {"object_repr": ERASED, "change_message": ""},
}
