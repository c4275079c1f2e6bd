"""A Salesforce export of CloudCraze's subscription object."""

from collections.abc import Iterator
from decimal import Decimal

from orders.models import Account, ContactAddress, Product, Role
from payments.models import StoredPayment
from subscriptions.importing import cells
from subscriptions.importing.cells.dates import YEARS
from subscriptions.importing.formats import cloudcraze_columns as columns
from subscriptions.importing.formats.base import Context, Format, read_address, read_day
from subscriptions.importing.formats.cloudcraze_columns import INSTALLMENTS, ORDERS, Side
from subscriptions.importing.formats.cloudcraze_prices import Modifiers, Price
from subscriptions.importing.formats.cloudcraze_schedules import read_schedules
from subscriptions.importing.problems import Problem
from subscriptions.importing.reader import Table
from subscriptions.importing.records import MAX_NAME_LENGTH, MAX_SKU_LENGTH, SubscriptionRecord
from subscriptions.importing.rows import Row
from subscriptions.models import Status, Subscription

_RENEWED = "renewed"
_status = cells.one_of(
    {
        "active": Status.ACTIVE,
        "error": Status.ERROR,
        "cancelled": Status.CANCELLED,
        "canceled": Status.CANCELLED,
        "expired": Status.EXPIRED,
        _RENEWED: Status.EXPIRED,  # Its successor has another id, so nothing links the two.
    }
)
_month = cells.whole(1, 12)
_year = cells.whole(0, 9998)


class CloudCrazeFormat(Format):
    telltale_columns = frozenset(
        {columns.PARENT, columns.AMOUNT, ORDERS.remaining, INSTALLMENTS.remaining}
    )
    required_columns = (columns.STATUS,)
    known_columns = columns.ALL | {column.replace("ccrz__", "") for column in columns.ALL}
    date_columns = columns.DATES
    number_columns = (columns.PRICE, columns.AMOUNT)
    count_columns = columns.COUNTS
    currency_column = columns.CURRENCY
    storefront_column = columns.STOREFRONT
    reference_column = columns.ID
    payment_column = columns.PAYMENT_TYPE
    address_column = ORDERS.address["address1"]
    duplicate_remedy = "Export each subscription once."

    def __init__(self, table: Table, context: Context) -> None:
        table.columns = columns.in_full(table.columns)
        super().__init__(table, context)
        self._check_header()
        self._modifiers = Modifiers(table, self.rows(), context)

    @classmethod
    def recognises(cls, table: Table) -> bool:
        return "reference" not in table.columns and (
            any(column.startswith("ccrz") for column in table.columns)
            or not cls.telltale_columns.isdisjoint(columns.in_full(table.columns))
        )

    def header_warnings(self) -> Iterator[Problem]:
        yield from super().header_warnings()
        for wanted, consequence in (
            ((columns.PAYMENT_ID, columns.PAYMENT_TYPE), "all installments go on account"),
            ((columns.AUTO_RENEW,), "nothing renews"),
            (columns.SKUS[:1], "products are known by their Salesforce ids"),
        ):
            if not any(column in self.table.columns for column in wanted):
                message = f"This column is missing, so {consequence}."
                yield Problem(self.table.name, message, None, wanted[0])

    def records(self, row: Row) -> list[SubscriptionRecord]:
        if columns.PARENT in row:
            self._modifiers.check(row)
            return []
        price = Price.of(row)
        subscription = self._subscription(row, price)
        account, product = _account(row), _product(row)
        email = row.read(columns.EMAIL, cells.email, "")
        payment = self._payment(row, ended=subscription.is_final)
        ship_to, bill_to = _address(row, ORDERS), _address(row, INSTALLMENTS)
        read_schedules(row, subscription, self.context)

        if price.quantity is None and len({price.unit_price, price.amount} - {None}) > 1:
            row.refuse(columns.QUANTITY, "The amount is not the price of one, so this is required.")
        quantity, currency = subscription.quantity, subscription.currency
        subscription.recurring_price = price.per_unit(row, quantity, currency)
        phases = self._modifiers.phases(row, quantity, currency)
        charged = subscription.installment_period is not None
        if phases and not charged:
            row.warn(columns.ID, "It has no installments, so its modifiers are left out.")
        account.may_pay_on_account = not subscription.is_final and (
            not payment or payment.is_purchase_order or not charged
        )
        record = SubscriptionRecord(
            subscription,
            account,
            product,
            # An address that was not exported is still not the other one.
            ship_to if ORDERS.address_id in row else ship_to or bill_to,
            bill_to or ship_to,
            payment,
            payment_state_known=True,
            email=email,
            role=Role.BUYER,
            phases=phases if charged else (),
            succeeded=row.cells[columns.STATUS].lower() == _RENEWED,
        )
        return [record]

    def _check_header(self) -> None:
        table = self.table
        if any(columns.bare(column).startswith("ccsubscriptions") for column in table.columns):
            table.refuse("Its modifiers are nested in a subquery. Export them as rows instead.")
        if columns.PARENT not in table.columns:
            table.refuse(
                f"Without the column {columns.PARENT}, a modifier would be billed as a "
                "subscription of its own. Export it too, or add it empty if there are no modifiers."
            )
        if any(table.column_texts([columns.PARENT])):
            table.require([columns.ID])
        for choices in (columns.REFERENCES, columns.ACCOUNTS, columns.SKUS):
            if not any(column in table.columns for column in choices):
                table.require(choices[:1])
        # A missing column must not be taken for a blank, which means that there is no schedule.
        for side, signs in ((ORDERS, ()), (INSTALLMENTS, (columns.COMBINED, columns.PAYMENT_TYPE))):
            if any(column in table.columns for column in (side.next_date, side.count, *signs)):
                table.require([side.remaining])

    def _subscription(self, row: Row, price: Price) -> Subscription:
        row.require(columns.STATUS)
        subscription = Subscription(
            reference=_first(row, columns.REFERENCES, 100),
            bundle=row.text(columns.ORIGINAL_ORDER, 100),
            status=row.read(columns.STATUS, _status, Status.ACTIVE),
            auto_renew=row.read(columns.AUTO_RENEW, cells.yes_no, False),
            quantity=price.quantity or 1,
            currency=row.read(
                columns.CURRENCY, cells.currency, self.context.storefront.default_currency
            ),
            # CloudCraze charges the recurring amount, and nothing on top of it.
            agreed_shipping=Decimal(0),
            agreed_tax=Decimal(0),
            agreed_adjustment=Decimal(0),
        )
        if subscription.is_final:
            subscription.ended_on = self.context.today
        elif subscription.status == Status.ERROR:
            failure = row.text(columns.FAILURE, None)
            subscription.last_recurring_failure = failure or "It had failed in CloudCraze."
        return subscription

    def _payment(self, row: Row, *, ended: bool) -> StoredPayment | None:
        if columns.PAYMENT_TYPE not in row:
            signs = (columns.PAYMENT_ID, columns.PAYMENT_TOKEN, columns.PAYMENT_NUMBER)
            if not ended and any(column in row for column in signs):
                row.note(columns.PAYMENT_TYPE, "It has a stored payment, so this is required.")
            return None
        row.read(columns.PAYMENT_TYPE, cells.token)
        year = row.read(columns.PAYMENT_YEAR, _year)
        payment = StoredPayment(
            payment_type=row.text(columns.PAYMENT_TYPE, 40).lower(),
            token=row.read(columns.PAYMENT_TOKEN, cells.token, ""),
            display_name=row.read(columns.PAYMENT_NAME, cells.token, "")[:100],
            enabled=row.read(columns.PAYMENT_ENABLED, cells.yes_no, True),
            expiry_month=row.read(columns.PAYMENT_MONTH, _month),
            expiry_year=year + 2000 if year is not None and year < 100 else year,
            end_date=read_day(row, columns.PAYMENT_END, self.context),
        )
        if columns.PAYMENT_MONTH in row or columns.PAYMENT_YEAR in row:
            row.require(columns.PAYMENT_MONTH, columns.PAYMENT_YEAR)
        if payment.expiry_year and payment.expiry_year < YEARS[0]:
            row.note(columns.PAYMENT_YEAR, "This is not a year such as 2029.")
        if payment.is_purchase_order:
            payment.token = row.read(columns.PAYMENT_NUMBER, cells.token, payment.token)
        if not payment.is_purchase_order and not payment.token:
            payment.enabled, column, cause = False, columns.PAYMENT_TOKEN, "There is no token"
        elif not payment.enabled:
            column, cause = columns.PAYMENT_ENABLED, "The payment method is disabled"
        elif payment.has_expired(self.context.today):
            column, cause = columns.PAYMENT_TYPE, "The payment method has expired"
        else:
            return payment
        if not ended:
            row.warn(column, f"{cause}. It stops until a new payment method is added.")
        return payment


def _first(row: Row, choices: tuple[str, ...], longest: int) -> str:
    column = next((column for column in choices if column in row), choices[0])
    row.require(column)
    return row.text(column, longest)


def _account(row: Row) -> Account:
    number = _first(row, columns.ACCOUNTS, 254)
    its_own = row.cells.get(columns.ACCOUNT, number) == number
    name = row.text(columns.ACCOUNT_NAME, None) if its_own else ""
    return Account(number=number, name=(name or number)[:MAX_NAME_LENGTH])


def _product(row: Row) -> Product:
    sku = _first(row, columns.SKUS, MAX_SKU_LENGTH)
    return Product(sku=sku, name=row.text(columns.PRODUCT_NAME, MAX_NAME_LENGTH) or sku)


def _address(row: Row, side: Side) -> ContactAddress | None:
    uncoded = {f: column for f, column in side.spelled_out.items() if side.address[f] not in row}
    address = read_address(row, side.address | uncoded)
    if address:
        name = f"{address.first_name} {address.last_name}".strip()
        address.name = (name or row.text(side.addressee, None))[:MAX_NAME_LENGTH]
    return address
