"""Why something was not done."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import models
from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

from subscriptions.models import Subscription


class RefusedError(Exception):
    """A checkout or a change that the rules do not allow. Nothing was written."""

    def __init__(self, code: str, message: str | Promise) -> None:
        super().__init__(message)
        #: Stable, for programs.
        self.code = code
        #: In a shopper's words and language.
        self.message = str(message)


class FailureCode(models.TextChoices):
    """Why a subscription is past due or in error. The labels are for shoppers."""

    PRODUCT_DISABLED = "product_disabled", _("The product is no longer available.")
    ADDRESS_INCOMPLETE = (
        "address_incomplete",
        _("The shipping address needs a street, a city and a country."),
    )
    PAYMENT_MISSING = "payment_missing", _("There is no payment method.")
    NO_ACCOUNT_TERMS = "no_account_terms", _("This account cannot pay on account.")
    PAYMENT_REMOVED = "payment_removed", _("The payment method was removed.")
    PAYMENT_EXPIRED = "payment_expired", _("The payment method has expired.")
    NO_PROCESSOR = "no_processor", _("The shop cannot take this type of payment method.")
    DECLINED = "declined", _("The payment was declined.")
    HARD_DECLINED = "hard_declined", _("The bank will no longer accept this payment method.")
    ACTION_REQUIRED = "action_required", _("The bank wants this payment to be confirmed.")
    FAULT = "fault", _("Something went wrong on the shop's side.")


class CycleError(Exception):
    """A cycle cannot be served. Raise it from a hook to give the reason in words of your own."""

    def __init__(self, message: str = "", code: FailureCode = FailureCode.FAULT) -> None:
        super().__init__(message or str(code.label))
        self.code = code


@contextmanager
def refusing() -> Iterator[None]:
    """A check that would stop a cycle refuses a shopper's request instead."""
    try:
        yield
    except CycleError as error:
        raise RefusedError(error.code.value, error.code.label) from error


@dataclass(frozen=True, slots=True)
class Failure:
    """A subscription that failed a check, or on which a hook raised. Nothing was charged."""

    subscription: Subscription
    exception: Exception

    @property
    def code(self) -> FailureCode:
        return self.exception.code if isinstance(self.exception, CycleError) else FailureCode.FAULT

    @property
    def reason(self) -> str:
        return describe(self.exception)


def describe(exception: BaseException) -> str:
    """One line that any database can store."""
    name = "" if isinstance(exception, CycleError) else f"{type(exception).__name__}: "
    return storable(f"{name}{exception}".partition("\n")[0], 1000)


def storable(text: str, length: int) -> str:
    return str(text)[:length].replace("\0", "").encode(errors="replace").decode()
