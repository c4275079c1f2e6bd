"""Adding and removing an account's ways to pay."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from datetime import date

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from orders.locks import lock_accounts
from orders.models import Account, Role
from payments.gateway import Gateway
from payments.models import PURCHASE_ORDER, StoredPayment
from payments.processors import CardRequest, GatewayError, PaymentProcessor
from subscriptions.context import Context
from subscriptions.errors import FailureCode, RefusedError
from subscriptions.models import FINAL_STATUSES
from subscriptions.services import access

__all__ = [
    "PaymentType",
    "add_purchase_order",
    "finish_saving_card",
    "payment_types",
    "remove_payment_method",
    "start_saving_card",
]

logger = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class PaymentType:
    """A kind of payment method that can be added."""

    code: str
    label: str
    #: If there are any, `start_saving_card` needs one as its `choice`. The values are labels.
    choices: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_purchase_order(self) -> bool:
        return self.code == PURCHASE_ORDER


def payment_types(context: Context, account: Account) -> list[PaymentType]:
    """Cards first; then a purchase order, if the account may pay on account."""
    gateway, named = Gateway(context.storefront, context.now), context.storefront.processors
    unnamed = [name for name in settings.PERENNIAL_PROCESSORS if name not in named.values()]
    offered = []
    for code in dict.fromkeys((*named, *unnamed)):
        processor = gateway.processor(named.get(code, code))
        if processor and processor.saves_cards and code != PURCHASE_ORDER:
            choices = {value: str(label) for value, label in processor.card_choices.items()}
            offered.append(PaymentType(code, _("Test card") if choices else _("Card"), choices))
    if account.may_pay_on_account:
        offered.append(PaymentType(PURCHASE_ORDER, _("Purchase order")))
    return offered


def usable_methods(context: Context, account: Account) -> list[StoredPayment]:
    """Those that could be charged today, newest first."""
    kept = _methods(context, account).filter(enabled=True, hard_declined=False)
    return [
        method
        for method in kept.order_by("-pk")
        if not method.has_expired(context.today)
        and (account.may_pay_on_account or not method.is_purchase_order)
    ]


def start_saving_card(
    context: Context, account: Account, payment_type: str, return_url: str, *, choice: str = ""
) -> str:
    """Where to send the shopper. Nothing is stored yet.

    They come back to `return_url` with a `card_session` parameter for `finish_saving_card`, or
    without one if they gave up.
    """
    access.require(_may_add(context, account))
    processor = _card_processor(context, payment_type)
    if processor.card_choices and choice not in processor.card_choices:
        raise RefusedError("invalid_choice", _("Choose one of the test cards."))
    latest = _methods(context, account).filter(payment_type=payment_type).order_by("pk").last()
    request = CardRequest(
        owner=_owner(context, account),
        name=account.name,
        currency=context.currency,
        return_url=return_url,
        known_token=latest.token if latest else "",
        choice=choice,
    )
    with _asking_gateway():
        return processor.start_saving_card(request)


def finish_saving_card(
    context: Context, account: Account, payment_type: str, session: str
) -> StoredPayment:
    """A repeat gives the same payment method, and does not bring back one that was removed."""
    access.require(_may_add(context, account))
    processor = _card_processor(context, payment_type)
    with _asking_gateway():
        card = processor.finish_saving_card(session, _owner(context, account))
    if card is None:
        raise RefusedError("card_not_saved", _("The card was not saved. Please try again."))
    with transaction.atomic():
        lock_accounts([account.pk])
        same = _methods(context, account).filter(payment_type=payment_type, token=card.token)
        return same.first() or _add(
            context, account, StoredPayment(payment_type=payment_type, **asdict(card))
        )


@transaction.atomic
def add_purchase_order(
    context: Context, account: Account, number: str, *, end_date: date | None = None
) -> StoredPayment:
    """`end_date` is its last valid day. Adding the same one twice adds it once."""
    access.require(_may_add(context, account))
    lock_accounts([account.pk])
    if not Account.objects.get(pk=account.pk).may_pay_on_account:
        raise RefusedError(FailureCode.NO_ACCOUNT_TERMS.value, FailureCode.NO_ACCOUNT_TERMS.label)
    number = number.strip()
    if not (number and number.isprintable()):
        raise RefusedError("invalid_number", _("Give the purchase order's number, on one line."))
    if end_date and end_date < context.today:
        raise RefusedError("invalid_date", _("That purchase order has already ended."))
    fields = {"payment_type": PURCHASE_ORDER, "token": number, "end_date": end_date}
    method = StoredPayment(**fields)
    try:
        method.clean_fields(exclude=("storefront", "account"))
    except ValidationError as error:
        raise RefusedError("invalid_number", " ".join(error.messages)) from error
    same = _methods(context, account).filter(enabled=True, **fields)
    return same.first() or _add(context, account, method)


@transaction.atomic
def add_token(context: Context, account: Account, method: StoredPayment) -> StoredPayment:
    """Save `method`, a card that the gateway holds already. Adding it twice adds it once.

    Nothing shows whose card a bare token is, so a shopper may add only the sandbox's.
    """
    access.require(_may_add(context, account))
    processor = Gateway(context.storefront, context.now).name_for(method.payment_type)
    if processor is None or method.is_purchase_order:
        raise RefusedError("invalid_payment_type", FailureCode.NO_PROCESSOR.label)
    access.require(context.staff or processor == "sandbox")
    method.full_clean(exclude=("storefront", "account"))
    if method.has_expired(context.today):
        raise RefusedError(FailureCode.PAYMENT_EXPIRED.value, FailureCode.PAYMENT_EXPIRED.label)
    lock_accounts([account.pk])
    same = _methods(context, account).filter(
        enabled=True,
        payment_type=method.payment_type,
        token=method.token,
        expiry_month=method.expiry_month,
        expiry_year=method.expiry_year,
        end_date=method.end_date,
    )
    return same.first() or _add(context, account, method)


@transaction.atomic
def remove_payment_method(context: Context, stored_payment: StoredPayment) -> StoredPayment:
    """Disable it. Its subscriptions keep it, and so fail instead of passing to account terms."""
    lock_accounts([stored_payment.account_id])
    method = context.storefront.stored_payments.filter(pk=stored_payment.pk).first()
    if method is None:
        raise RefusedError("payment_not_found", _("That payment method is not this account's."))
    access.require(_may_remove(context, method))
    method.enabled = method.is_default = False
    method.save(update_fields=("enabled", "is_default"))
    return method


def _may_add(context: Context, account: Account) -> bool:
    if context.staff:
        return access.staff_may(context, "payments.add_storedpayment")
    return access.may_order_for(context, account)


def _may_remove(context: Context, method: StoredPayment) -> bool:
    """A buyer may not stop a colleague's subscription this way."""
    if context.staff:
        return access.staff_may(context, "payments.change_storedpayment")
    paid_by_it = context.storefront.subscriptions.filter(stored_payment=method)
    return context.roles.get(method.account_id) in (Role.BUYER, Role.MANAGER) and all(
        access.may_change(context, subscription)
        for subscription in paid_by_it.exclude(status__in=FINAL_STATUSES)
    )


def _methods(context: Context, account: Account) -> QuerySet[StoredPayment]:
    return account.stored_payments.filter(storefront=context.storefront)


def _add(context: Context, account: Account, method: StoredPayment) -> StoredPayment:
    method.storefront, method.account = context.storefront, account
    method.is_default = not _methods(context, account).filter(enabled=True, is_default=True)
    method.save()
    return method


def _owner(context: Context, account: Account) -> str:
    return f"{context.storefront.uid.hex}-{account.pk}"


def _card_processor(context: Context, payment_type: str) -> PaymentProcessor:
    gateway = Gateway(context.storefront, context.now)
    name = context.storefront.processors.get(payment_type, payment_type)
    processor = gateway.processor(name)
    if not (processor and processor.saves_cards):
        raise RefusedError(FailureCode.NO_PROCESSOR.value, FailureCode.NO_PROCESSOR.label)
    return processor


@contextmanager
def _asking_gateway() -> Iterator[None]:
    try:
        yield
    except GatewayError as error:
        logger.warning("A card could not be saved. %s", str(error))
        message = _("The payment provider cannot be reached. Please try again in a moment.")
        raise RefusedError("gateway_unavailable", message) from error
