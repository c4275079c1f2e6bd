"""An account's saved addresses. Orders and subscriptions keep copies, which these never touch."""

from django.db import transaction

from orders.locks import lock_accounts
from orders.models import Account, ContactAddress, SavedAddress
from subscriptions.context import Context
from subscriptions.services import access


@transaction.atomic
def save_address(context: Context, account: Account, address: ContactAddress) -> SavedAddress:
    """Add a copy, unless the book has that address already."""
    access.require(access.may_order_for(context, account))
    lock_accounts([account.pk])
    for saved in account.saved_addresses.select_related("address"):
        if saved.address.value == address.value:
            return saved
    copy = address.copy()
    copy.save()
    return account.saved_addresses.create(address=copy)


def remove_address(context: Context, saved: SavedAddress) -> None:
    access.require(access.may_order_for(context, saved.account))
    saved.address.delete()
