"""How a WooCommerce row pays."""

from payments.models import StoredPayment
from payments.processors.stripe.tokens import parse_token
from subscriptions.importing import cells
from subscriptions.importing.cells.identifiers import MAX_TOKEN_LENGTH
from subscriptions.importing.formats.woocommerce_items import fields
from subscriptions.importing.rows import Row

_POST_META, _USER_META = "payment_method_post_meta", "payment_method_user_meta"
COLUMNS = (
    *("payment_method", "payment_method_title", "requires_manual_renewal"),
    *(_POST_META, _USER_META),
)

#: Our processor charges only cards, so `stripe_sepa` and its like remain types of their own.
_STRIPE_CARDS = frozenset(
    {"stripe", "stripe_cc", "stripe_applepay", "stripe_googlepay", "stripe_payment_request"}
)
_CUSTOMER_KEYS = ("_stripe_customer_id", "_wc_stripe_customer")
_METHOD_KEYS = ("_stripe_source_id", "_stripe_card_id", "_payment_method_token")


def read_payment(row: Row) -> StoredPayment | None:
    """None if it is renewed by hand."""
    method = row.text("payment_method", 40).lower()
    row.read("payment_method", cells.token)
    if method == "manual":
        return None
    if row.read("requires_manual_renewal", cells.yes_no):
        if method:
            row.warn("requires_manual_renewal", "Its gateway is not charged: it goes on account.")
        return None
    # The subscription's own values come before those of its customer.
    meta = (row.read(_USER_META, _meta) or {}) | (row.read(_POST_META, _meta) or {})
    if not method:
        if meta:
            row.note("payment_method", "The row has a gateway's token. Name it, or write manual.")
        row.warn("payment_method", "There is none, so its installments go on account.")
        return None
    token = _stripe_token(row, meta) if method.startswith("stripe") else _joined(meta)
    if len(token) > MAX_TOKEN_LENGTH:
        row.note(_POST_META, f"The token is longer than {MAX_TOKEN_LENGTH} characters.")
    if not token:
        row.warn(
            _POST_META,
            f"There is no token for {cells.quoted(method)}. "
            "It stops until a new payment method is added.",
        )
    return StoredPayment(
        payment_type="stripe" if method in _STRIPE_CARDS else method,
        token=token,
        display_name=row.read("payment_method_title", cells.token, "")[:100],
        enabled=bool(token),
    )


def _meta(text: str) -> dict[str, str]:
    return {key: cells.token(value) for key, value in fields(text).items() if value}


def _joined(meta: dict[str, str]) -> str:
    """All of it, for a processor that may be added later."""
    return "|".join(f"{key}:{value}" for key, value in sorted(meta.items()))


def _stripe_token(row: Row, meta: dict[str, str]) -> str:
    customer, method = (
        next((meta[key] for key in keys if key in meta), "")
        for keys in (_CUSTOMER_KEYS, _METHOD_KEYS)
    )
    token = f"{customer}/{method}" if customer and method not in ("", customer) else customer
    if token and not parse_token(token).customer:
        row.warn(_POST_META, "Stripe will refuse this: it needs cus_…, and pm_…, card_… or src_….")
    return token
