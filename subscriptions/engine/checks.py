"""Whatever can be checked is checked before any money moves."""

from datetime import date

from orders.models import Account, ContactAddress, Product
from payments.gateway import Gateway
from payments.models import StoredPayment
from subscriptions.errors import CycleError, FailureCode


def check_can_ship(product: Product, ship_to: ContactAddress | None) -> None:
    if not product.enabled:
        raise CycleError(code=FailureCode.PRODUCT_DISABLED)
    if not (ship_to and ship_to.can_receive_goods):
        raise CycleError(code=FailureCode.ADDRESS_INCOMPLETE)


def check_account_terms(account: Account) -> None:
    if not account.may_pay_on_account:
        raise CycleError(code=FailureCode.NO_ACCOUNT_TERMS)


def check_can_pay(
    account: Account, method: StoredPayment | None, gateway: Gateway, today: date
) -> str | None:
    """The name of the processor to charge through, or None with no stored payment."""
    if method is None:
        if not account.may_pay_on_account:
            raise CycleError(code=FailureCode.PAYMENT_MISSING)
        return None
    if method.is_purchase_order:
        check_account_terms(account)
    if not method.enabled:
        raise CycleError(code=FailureCode.PAYMENT_REMOVED)
    if method.has_expired(today):
        raise CycleError(code=FailureCode.PAYMENT_EXPIRED)
    if method.hard_declined:
        raise CycleError(code=FailureCode.HARD_DECLINED)
    if name := gateway.name_for(method.payment_type):
        return name
    raise CycleError(
        f"No processor is set up for the payment type “{method.payment_type}”.",
        FailureCode.NO_PROCESSOR,
    )
