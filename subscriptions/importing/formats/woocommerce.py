"""The files of the WooCommerce Subscriptions importer and exporter."""

from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta
from hashlib import sha256

from orders.models import Account, ContactAddress, Product
from subscriptions import balance
from subscriptions.importing import cells
from subscriptions.importing.formats import woocommerce_items, woocommerce_payments
from subscriptions.importing.formats.base import Format, read_address, read_day
from subscriptions.importing.formats.woocommerce_items import Item
from subscriptions.importing.records import MAX_NAME_LENGTH, SubscriptionRecord
from subscriptions.importing.rows import Row
from subscriptions.models import Status, Subscription
from subscriptions.models.conditions import MAX_COUNT, MAX_FREQUENCY
from subscriptions.schedule import Plan, Schedule, Timing, Unit

_NO_DATE = frozenset({"0", "0000-00-00", "0000-00-00 00:00:00"})
_PENDING_CANCEL = "pending-cancel"
_STATUSES = {
    "active": Status.ACTIVE,
    "on-hold": Status.PAUSED,
    "pending": Status.PAUSED,
    "draft": Status.PAUSED,
    "auto-draft": Status.PAUSED,
    _PENDING_CANCEL: Status.ACTIVE,
    "cancelled": Status.CANCELLED,
    "switched": Status.CANCELLED,
    "trash": Status.CANCELLED,
    "expired": Status.EXPIRED,
}
_ADDRESS = {
    "first_name": "first_name",
    "last_name": "last_name",
    "company": "company",
    "address1": "address_1",
    "address2": "address_2",
    "city": "city",
    "state": "state",
    "postal_code": "postcode",
    "country": "country",
    "email": "email",
    "daytime_phone": "phone",
}
_SHIPPING = {field: f"shipping_{column}" for field, column in _ADDRESS.items()}
_BILLING = {field: f"billing_{column}" for field, column in _ADDRESS.items()}

_DATES = ("start_date", "trial_end_date", "last_payment_date", "next_payment_date", "end_date")
#: WooCommerce's importer knows these too. Discounts are already in the items' totals.
_UNUSED = (
    *("customer_id", "customer_username", "customer_password", "customer_note", "order_notes"),
    *("cart_discount", "cart_discount_tax", "coupon_items", "fee_total", "fee_tax_total"),
    *("download_permissions", "custom_user_meta", "custom_post_meta", "custom_user_post_meta"),
    "cancelled_date",
)

_LABELS = {"pending-cancellation": _PENDING_CANCEL, "canceled": "cancelled"}
_known_status = cells.one_of({name: name for name in _STATUSES})
_unit = cells.one_of({unit.value: unit for unit in Unit})
_interval = cells.whole(1, MAX_FREQUENCY)


@dataclass(frozen=True, slots=True)
class _Timeline:
    """A row's status and period, and its dates in the storefront's time zone."""

    status: str
    frequency: int
    unit: Unit
    start: date
    trial_end: date | None
    last_payment: date | None
    next_payment: date | None
    end: date | None


class WooCommerceFormat(Format):
    telltale_columns = frozenset({"billing_period", "order_items", "subscription_status"})
    required_columns = ("billing_period", "order_items")
    known_columns = frozenset(
        (
            *("subscription_id", "subscription_status", "customer_email", "order_currency"),
            *("billing_period", "billing_interval", *_DATES, *_UNUSED),
            *(*woocommerce_items.COLUMNS, *woocommerce_payments.COLUMNS),
            *(*_SHIPPING.values(), *_BILLING.values()),
        )
    )
    date_columns = _DATES
    number_columns = woocommerce_items.AMOUNT_COLUMNS
    count_columns = ("billing_interval",)
    currency_column = "order_currency"
    reference_column = "subscription_id"
    payment_column = "payment_method"
    address_column = "shipping_address_1"
    duplicate_remedy = "If they are two subscriptions, give each its own subscription_id."

    def records(self, row: Row) -> list[SubscriptionRecord]:
        row.require(*self.required_columns)
        email = _email(row)
        timeline = self._timeline(row)
        payment = woocommerce_payments.read_payment(row)
        ship_to, bill_to = _addresses(row)
        items = row.read("order_items", woocommerce_items.items) or []
        currency = row.read(
            "order_currency", cells.currency, self.context.storefront.default_currency
        )
        subscription_id = row.text("subscription_id", 90)
        shares = woocommerce_items.shares(row, items, currency)

        references = self._references(row, subscription_id, email, items)
        plan = self._plan(row, timeline)
        name = (bill_to and (bill_to.name or bill_to.company)) or email
        account = Account(number=email, name=name, may_pay_on_account=payment is None)
        records = []
        for reference, item, share in zip(references, items, shares, strict=True):
            subscription = self._subscription(row, timeline, plan)
            subscription.reference, subscription.bundle = reference, references[0]
            subscription.currency, subscription.quantity = currency, item.quantity
            subscription.recurring_price = share.unit_price
            subscription.agreed_shipping, subscription.agreed_tax = share.shipping, share.tax
            subscription.agreed_adjustment = share.adjustment
            product = Product(sku=item.sku, name=item.name)
            records.append(
                SubscriptionRecord(
                    subscription, account, product, ship_to, bill_to, payment, email=email
                )
            )
        return records

    def _day(self, row: Row, column: str) -> date | None:
        return read_day(row, column, self.context) if _is_set(row, column) else None

    def _timeline(self, row: Row) -> _Timeline:
        if "subscription_status" not in row:
            row.warn("subscription_status", "With no status it is pending, and so is paused.")
        if "start_date" in self.table.columns and not _is_set(row, "start_date"):
            row.note("start_date", "A subscription needs a start date.")
        elif not (_is_set(row, "start_date") or _is_set(row, "next_payment_date")):
            row.note("next_payment_date", "This or start_date is required.")
        next_payment = self._day(row, "next_payment_date")
        return _Timeline(
            row.read("subscription_status", _status, "pending"),
            row.read("billing_interval", _interval, 1),
            row.read("billing_period", _unit, Unit.MONTH),
            self._day(row, "start_date") or min(next_payment or date.max, self.context.today),
            self._day(row, "trial_end_date"),
            self._day(row, "last_payment_date"),
            next_payment,
            self._day(row, "end_date"),
        )

    def _references(
        self, row: Row, subscription_id: str, email: str, items: list[Item]
    ) -> list[str]:
        if subscription_id not in ("", "0"):
            return [f"{subscription_id}-{position}" for position in range(1, len(items) + 1)]
        # To the minute, since a spreadsheet that saves the file again drops the seconds.
        moment = row.read("start_date", cells.moment)
        start = f"{moment:%Y-%m-%d %H:%M}" if moment else ""
        seen: Counter[str] = Counter()
        references = []
        for item in items:
            seen[item.sku] += 1
            identity = "\n".join((email, start, item.sku, str(seen[item.sku])))
            references.append(f"WC-{sha256(identity.encode()).hexdigest()[:14].upper()}")
        return references

    def _plan(self, row: Row, timeline: _Timeline) -> Plan:
        anchor = timeline.trial_end or timeline.start
        schedule = Schedule(
            timeline.frequency,
            timeline.unit,
            count=None,
            anchor=anchor,
            anchor_day=anchor.day,
            slot=0 if timeline.trial_end else 1,  # Without a trial, the checkout paid for slot 0.
            calendar=self.context.calendar,
        )
        if timeline.next_payment and timeline.next_payment < timeline.start:
            row.refuse("next_payment_date", "This is before the start date.")
        try:
            schedule = self._at_next_payment(row, schedule, timeline)
            if timeline.status == _PENDING_CANCEL:
                schedule = replace(schedule, limit=0)
            elif timeline.end:
                schedule = self._ending(row, schedule, timeline.end)
            plan = Plan(schedule, schedule, combined=True, timing=Timing.ADVANCE)
            schedule.date_of(schedule.slot + (schedule.remaining or 1))
        except (OverflowError, ValueError):
            row.refuse("billing_interval", "The schedule runs past the year 9999.")
        return balance.paused(plan) if _STATUSES[timeline.status] == Status.PAUSED else plan

    def _at_next_payment(self, row: Row, schedule: Schedule, timeline: _Timeline) -> Schedule:
        status = _STATUSES[timeline.status]
        if timeline.next_payment:
            if status == Status.ACTIVE and timeline.next_payment <= (
                timeline.last_payment or date.min
            ):
                row.warn(
                    "next_payment_date", "This is not after the last payment. Is it still owed?"
                )
            return schedule.next_on(timeline.next_payment)
        none_to_come = status == Status.ACTIVE and row.cells.get("next_payment_date") in _NO_DATE
        if timeline.end and (none_to_come or timeline.status == _PENDING_CANCEL):
            return schedule.next_on(timeline.end)
        if timeline.status == _PENDING_CANCEL:
            row.refuse("end_date", "A subscription that is pending-cancel needs its end date.")
        if timeline.last_payment:
            schedule = schedule.not_before(timeline.last_payment + timedelta(days=1))
        if status != Status.ACTIVE:
            return schedule
        # What fell due up to today may have been paid already, so it is not charged again.
        schedule = schedule.not_before(self.context.today + timedelta(days=1))
        row.warn("next_payment_date", f"There is none, so it goes on from {schedule.next_date}.")
        return schedule

    def _ending(self, row: Row, schedule: Schedule, end: date) -> Schedule:
        """The checkout counts as its first cycle, so that the count is never zero."""
        schedule = replace(schedule, served=1).ending_before(end)
        if (schedule.count or 0) > MAX_COUNT:
            row.refuse("end_date", f"This is more than {MAX_COUNT:,} payments away.")
        return schedule

    def _subscription(self, row: Row, timeline: _Timeline, plan: Plan) -> Subscription:
        count = plan.schedules[0].count
        subscription = Subscription(
            status=_STATUSES[timeline.status],
            start_date=timeline.start,
            trial_end=timeline.trial_end,
            expires_on=timeline.end if count else None,
            order_frequency=timeline.frequency,
            order_frequency_uom=timeline.unit,
            order_count=count,
            installment_count=count,
            ignore_installment_frequency=True,
        )
        if problem := subscription.shape_problem():
            row.refuse("billing_interval", problem)
        subscription.set_plan(plan)
        if timeline.status == _PENDING_CANCEL:
            subscription.cancel_on = timeline.end or timeline.next_payment
        elif subscription.status == Status.PAUSED:
            subscription.paused_on = self.context.today
        elif subscription.is_final:
            subscription.ended_on = timeline.end or self.context.today
        return subscription


def _status(text: str) -> str:
    name = "-".join(text.lower().replace("_", " ").split()).removeprefix("wc-")
    return _LABELS.get(name) or (name if name in _STATUSES else _known_status(text))


def _is_set(row: Row, date_column: str) -> bool:
    return row.cells.get(date_column, "0") not in _NO_DATE


def _email(row: Row) -> str:
    column = "customer_email" if "customer_email" in row else "billing_email"
    if column not in row:
        row.note("customer_email", "This or billing_email is needed: it names the account.")
    return row.read(column, cells.email, "")


def _addresses(row: Row) -> tuple[ContactAddress | None, ContactAddress | None]:
    ship_to, bill_to = read_address(row, _SHIPPING), read_address(row, _BILLING)
    for address in filter(None, (ship_to, bill_to)):
        address.name = f"{address.first_name} {address.last_name}".strip()[:MAX_NAME_LENGTH]
    if bill_to and not (ship_to and ship_to.address1):
        ship_to = bill_to
    return ship_to, bill_to or ship_to
