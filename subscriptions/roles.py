"""The groups of staff that come out of the box."""

from typing import Any

from django.contrib.auth.models import Group, Permission

_RECORDS = (
    "orders.account orders.accountgroup orders.contactaddress orders.invitation orders.membership "
    "orders.order orders.orderitem orders.savedaddress payments.storedpayment "
    "payments.transactionpayment subscriptions.consent subscriptions.email subscriptions.event "
    "subscriptions.installment subscriptions.run subscriptions.subscription "
    "subscriptions.subscriptioncomponent"
)
_CATALOG = (
    "orders.kitcomponent orders.pricelist orders.pricelistitem orders.product orders.producti18n "
    "orders.shippingrate orders.taxrate subscriptions.subprodterm subscriptions.subprodtermi18n"
)


def _may(actions: str, models: str) -> frozenset[str]:
    return frozenset(
        model.replace(".", f".{action}_") for action in actions.split() for model in models.split()
    )


_READS = _may("view", f"{_RECORDS} {_CATALOG} orders.storefront")
ROLES = {
    "Read-only": _READS,
    "Support": _READS
    | _may("add change", "orders.account payments.storedpayment subscriptions.subscription")
    | _may("add change delete", "orders.membership")
    | _may("change", "orders.order")
    | _may("export", "orders.account")
    | _may("refund", "payments.transactionpayment"),
    "Finance": _READS
    | _may("change", "orders.account subscriptions.subscription")
    | _may("add change delete", "orders.taxrate")
    | _may("refund decide", "payments.transactionpayment")
    | _may("add", "subscriptions.run"),
    "Catalogue": _may("view add change delete", f"{_CATALOG} orders.accountgroup")
    | _may("view", "orders.storefront"),
}


def create_missing_roles(using: str = "default", **_signal: Any) -> None:
    """After `migrate`. A group that exists is the shop's own, and is left as it is."""
    permissions = {
        f"{permission.content_type.app_label}.{permission.codename}": permission
        for permission in Permission.objects.using(using).select_related("content_type")
    }
    for name, names in ROLES.items():
        # After migrating only part of the way, some permissions do not exist yet.
        if names <= permissions.keys() and not Group.objects.using(using).filter(name=name):
            Group.objects.using(using).create(name=name).permissions.set(
                permissions[permission] for permission in names
            )
