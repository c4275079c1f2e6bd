"""Perennial's own format, which `export_records subscriptions` also writes."""

from decimal import Decimal

from orders.models import Account, Product, ProductStatus, Role
from orders.money import smallest_unit
from payments.models import PURCHASE_ORDER, StoredPayment
from subscriptions.importing import cells, conditions, lists
from subscriptions.importing.formats import pending, standing
from subscriptions.importing.formats.base import ADDRESS_FIELDS, Format, read_address
from subscriptions.importing.records import MAX_NAME_LENGTH, MAX_SKU_LENGTH, SubscriptionRecord
from subscriptions.importing.rows import Row
from subscriptions.models import Subscription
from subscriptions.models.subscriptions import MAX_QUANTITY

#: Stands for a token in an export by someone who may not see it.
WITHHELD = "(withheld)"
SHIP_COLUMNS = {field: f"ship_{field}" for field in ADDRESS_FIELDS}
BILL_COLUMNS = {field: f"bill_{field}" for field in ADDRESS_FIELDS}
COLUMNS = (
    *("id", "storefront", "reference", "generation", "bundle", "locale", "start_date"),
    *("account", "account_name", "may_pay_on_account", "tax_exempt", "email", "role"),
    *("sku", "product_name", "product_status", "components", "term", "quantity"),
    *("currency", "unit_price", "upfront_price"),
    *("agreed_shipping", "agreed_tax", "agreed_adjustment"),
    *("payment_type", "payment_token", "payment_name", "payment_is_default"),
    *("payment_expiry_month", "payment_expiry_year", "payment_end_date"),
    *("payment_enabled", "payment_hard_declined", "payment_in_progress"),
    *conditions.COLUMNS,
    *standing.COLUMNS,
    *pending.COLUMNS,
    "fill_in_address",
    *SHIP_COLUMNS.values(),
    *BILL_COLUMNS.values(),
)

_quantity = cells.whole(1, MAX_QUANTITY)
_generation = cells.whole(1, 1_000_000)
_month = cells.whole(1, 12)
_year = cells.whole(1900, 9998)
_role = cells.one_of({role.value: role for role in Role})
_product_status = cells.one_of({status: status for status in ProductStatus.values})


class PerennialFormat(Format):
    required_columns = ("reference", "account", "sku", "unit_price", "start_date")
    known_columns = COLUMNS
    date_columns = ("start_date", "payment_end_date", "new_price_on", *standing.DATE_COLUMNS)
    number_columns = (
        *("unit_price", "upfront_price", "pending_price", "new_price"),
        *("agreed_shipping", "agreed_tax", "agreed_adjustment"),
    )
    count_columns = (
        *("quantity", "pending_quantity", "generation"),
        *("payment_expiry_month", "payment_expiry_year"),
        *conditions.COUNT_COLUMNS,
        *standing.COUNT_COLUMNS,
    )
    phase_columns = conditions.PHASE_COLUMNS
    keyword_columns = (
        *("bundle", "locale", "email", "role", "may_pay_on_account", "tax_exempt", "status"),
        *("product_status", "components", "term", "upfront_price", "ship_country", "bill_country"),
        *(column for column in COLUMNS if column.startswith("payment_")),
        *conditions.COLUMNS,
        *pending.COLUMNS,
    )
    reference_column = "reference"
    payment_column = "payment_type"
    address_column = "ship_address1"
    duplicate_remedy = "Give each subscription a reference of its own."

    def is_own_export(self) -> bool:
        return {"id", "storefront", "generation", "order_slot"}.issubset(self.table.columns)

    def records(self, row: Row) -> list[SubscriptionRecord]:
        row.require(*self.required_columns)
        subscription = self._subscription(row)
        phases = conditions.read_conditions(row, subscription)
        payment = self._payment(row)
        on_account = not payment or payment.is_purchase_order or not subscription.installment_period
        ship_to, bill_to = read_address(row, SHIP_COLUMNS), read_address(row, BILL_COLUMNS)
        if row.read("fill_in_address", cells.yes_no, True):
            ship_to, bill_to = ship_to or bill_to, bill_to or ship_to
        record = SubscriptionRecord(
            subscription,
            _account(row, on_account=on_account),
            _product(row),
            ship_to,
            bill_to,
            payment,
            payment_state_known="payment_enabled" in row or "payment_hard_declined" in row,
            email=row.read("email", cells.email, ""),
            role=row.read("role", _role, Role.MANAGER),
            term_code=row.text("term", 100),
            phases=phases,
            components=row.read("components", lists.components),
            pending_product=pending.read_pending(row, subscription),
        )
        if any(part.sku == record.product.sku for part in record.components or ()):
            row.note("components", "A kit cannot contain itself.")
        if row.read("payment_in_progress", cells.yes_no):
            row.note(
                "payment_in_progress",
                "A payment was in progress when this was exported, and could be taken twice. "
                "Let it settle there, then export again.",
            )
        standing.read_standing(row, subscription, self.context)
        return [record]

    def _subscription(self, row: Row) -> Subscription:
        currency = row.read("currency", cells.currency, self.context.storefront.default_currency)
        agreed = {
            "agreed_shipping": row.read("agreed_shipping", cells.amount),
            "agreed_tax": row.read("agreed_tax", cells.amount),
            "agreed_adjustment": row.read("agreed_adjustment", cells.number),
        }
        for column, amount in agreed.items():
            if amount and amount % smallest_unit(currency):
                row.note(column, f"{amount} has more decimal places than {currency} has.")
        return Subscription(
            reference=row.text("reference", 100),
            generation=row.read("generation", _generation, 1),
            bundle=row.text("bundle", 100),
            locale=row.text("locale", 16),
            start_date=row.read("start_date", cells.day, self.context.today),
            quantity=row.read("quantity", _quantity, 1),
            currency=currency,
            recurring_price=row.read("unit_price", cells.price, Decimal(0)),
            **agreed | {"upfront_price": row.read("upfront_price", cells.price)},
        )

    def _payment(self, row: Row) -> StoredPayment | None:
        token = row.read("payment_token", cells.token, "")
        if token == WITHHELD:
            row.note("payment_token", "Have someone who may add payment methods export the token.")
        if "payment_type" not in row:
            if token:
                row.note("payment_type", "A token needs a type, such as stripe or po.")
            return None
        payment = StoredPayment(
            payment_type=row.text("payment_type", 40).lower(),
            token=token,
            display_name=row.text("payment_name", 100),
            expiry_month=row.read("payment_expiry_month", _month),
            expiry_year=row.read("payment_expiry_year", _year),
            end_date=row.read("payment_end_date", cells.day),
            is_default=row.read("payment_is_default", cells.yes_no, False),
            enabled=row.read("payment_enabled", cells.yes_no, True),
            hard_declined=row.read("payment_hard_declined", cells.yes_no, False),
        )
        for column in ("payment_type", "payment_name"):
            row.read(column, cells.token)  # A card number is no safer in these.
        if "payment_expiry_month" in row or "payment_expiry_year" in row:
            row.require("payment_expiry_month", "payment_expiry_year")
        exported = "payment_enabled" in row
        if payment.payment_type != PURCHASE_ORDER and "payment_token" not in row and not exported:
            row.note("payment_token", "Only a purchase order (po) can do without a token.")
        return payment


def _account(row: Row, *, on_account: bool) -> Account:
    number = row.text("account", 254)
    return Account(
        number=number,
        name=row.text("account_name", MAX_NAME_LENGTH) or number[:MAX_NAME_LENGTH],
        may_pay_on_account=row.read("may_pay_on_account", cells.yes_no, on_account),
        tax_exempt=row.read("tax_exempt", cells.yes_no, False),
    )


def _product(row: Row) -> Product:
    sku = row.text("sku", MAX_SKU_LENGTH)
    return Product(
        sku=sku,
        name=row.text("product_name", MAX_NAME_LENGTH) or sku,
        status=row.read("product_status", _product_status, ProductStatus.ENABLED.value),
    )
