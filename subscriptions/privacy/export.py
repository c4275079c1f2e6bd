"""Everything that is held about an account, as JSON."""

import json
from typing import Any

from django.contrib.auth.models import User
from django.core.serializers.json import DjangoJSONEncoder

from orders.models import Account, OrderItem
from orders.money import Money, plain
from subscriptions.privacy.holdings import Holdings, Rows
from subscriptions.services import access

EXPORT = "orders.export_account"

# These would help whoever reads the file to log in.
_SECRETS = {
    *("password", "token_hash", "digest", "token_key", "authtoken_ptr", "fingerprint"),
    *("session_key", "session_data", "session_hash", "get_data", "post_data"),
}


class _Encoder(DjangoJSONEncoder):
    def default(self, o: object) -> object:
        return plain(o) if isinstance(o, Money) else super().default(o)


def export_account(account: Account, actor: User | None = None) -> str:
    """One list of rows for each kind of record. Rows name each other by id."""
    held = Holdings(account)
    access.require(held.are_open_to(actor, EXPORT))
    members = account.memberships.order_by("pk")
    document = {
        "account": _listed(Account.objects.filter(pk=account.pk))[0],
        "members": list(members.values("user", "user__email", "role")),
        "users": _listed(held.users),
        "invitations": _listed(account.invitations.all()),
        "addresses": _listed(held.addresses),
        "address_book": _listed(account.saved_addresses.all()),
        "payment_methods": _listed(held.stored_payments),
        "subscriptions": _listed(held.subscriptions, "product__sku"),
        "installments": _listed(held.installments),
        "orders": _listed(held.orders),
        "order_items": _listed(OrderItem.objects.filter(order__account=account), "product__sku"),
        "payments": _listed(held.payments),
        "consents": _listed(held.consents),
        "events": _listed(held.events),
        "emails": _listed(held.emails),
        "webhook_deliveries": _listed(held.webhook_deliveries),
        "webhook_attempts": _listed(held.webhook_attempts),
        "api_tokens": _listed(held.api_tokens),
        "api_requests": _listed(held.api_requests),
        "admin_log": _listed(held.admin_log),
        "login_attempts": [row for rows in held.login_attempts for row in _listed(rows)],
        "sessions": _listed(held.sessions),
    }
    return json.dumps(document, cls=_Encoder, indent=2)


def _listed(rows: Rows, *related: str) -> list[dict[str, Any]]:
    names = [field.name for field in rows.model._meta.fields if field.name not in _SECRETS]
    return list(rows.order_by("pk").values(*names, *related))
