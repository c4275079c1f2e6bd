"""Importing subscriptions: read, check, write in batches, and report."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache, cached_property, partial
from itertools import chain, islice

from django.conf import settings
from django.contrib.auth.models import User
from django.core.files import File

from orders.models import Account, Storefront
from payments.models import StoredPayment
from payments.processors import processor_name
from subscriptions.engine.garbage import collecting_afterwards
from subscriptions.importing.cells import MAX_AMOUNT, quoted
from subscriptions.importing.due import Due, DueCounter
from subscriptions.importing.formats import KNOWN_COLUMNS, Context, Format, format_of
from subscriptions.importing.options import Options
from subscriptions.importing.problems import BadRowError, ImportRefusedError, Problem, ProblemLog
from subscriptions.importing.reader import Progress, Table
from subscriptions.importing.records import SubscriptionRecord
from subscriptions.importing.rows import Row
from subscriptions.importing.transaction import all_or_nothing
from subscriptions.importing.writer import Writer
from subscriptions.models import Status, Subscription
from subscriptions.models.statuses import LIVE
from subscriptions.privacy.references import erased_reference
from subscriptions.scope import scope_of
from subscriptions.services import get_instance, members

BATCH_SIZE = 1000
ON_ACCOUNT = "on account"


@dataclass(slots=True)
class ImportReport:
    """What an import did, or on a dry run would have done."""

    imported: Counter[str] = field(default_factory=Counter)  # By status.
    existing: int = 0
    earlier_generations: int = 0
    invalid_rows: int = 0
    #: Of those that have not ended: by type, and its processor, `ON_ACCOUNT` or None.
    payment_types: Counter[tuple[str, str | None]] = field(default_factory=Counter)
    due_at_once: Due = field(default_factory=Due)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


class WouldBeRefusedError(ImportRefusedError):
    """A dry run met bad rows. Its `report` is about the others."""

    def __init__(self, report: ImportReport) -> None:
        super().__init__(*report.errors)
        self.report = report


def import_subscriptions(
    files: Iterable["File[bytes]"],
    storefront: Storefront,
    now: datetime,
    *,
    dry_run: bool = False,
    skip_invalid: bool = False,
    options: Options | None = None,
    actor: User | None = None,
    progress: Progress | None = None,
) -> ImportReport:
    """Import all of `files`, or raise `ImportRefusedError` and leave everything as it was.

    `skip_invalid` leaves out bad rows, but a file that cannot be read still refuses the import.
    Nothing is charged, shipped or emailed.
    """
    with all_or_nothing(storefront, dry_run=dry_run):
        job = Import(storefront, now, options, actor, skip_invalid=skip_invalid or dry_run)
        for file in files:
            job.read(file, progress)
        report = job.finish()
        if report.errors and not skip_invalid:
            raise WouldBeRefusedError(report)
        return report


class Import:
    """One import under way. With `only`, its rows all have that reference."""

    def __init__(
        self,
        storefront: Storefront,
        now: datetime,
        options: Options | None,
        actor: User | None,
        *,
        skip_invalid: bool = False,
        only: str = "",
    ) -> None:
        self.hooks = get_instance(storefront)
        self.context = Context(
            storefront,
            storefront.date_of(now),
            self.hooks.calculate_target_date,
            options or Options(),
        )
        self.writer = Writer(storefront, now, actor)
        self.skip_invalid = skip_invalid
        self.report = ImportReport()
        self.errors, self.warnings = ProblemLog("errors"), ProblemLog("warnings")
        self.due = DueCounter(storefront, now, self.report.due_at_once)
        self.refused = False
        self.batch: list[SubscriptionRecord] = []
        stored = Subscription.objects.top_level().filter(storefront=storefront)
        if only:
            stored = stored.filter(reference__in=(only, erased_reference(storefront, only)))
        self.existing = set(stored.values_list("reference", flat=True).iterator())
        self.closed_accounts = _accounts_closed_to(actor)
        self.closed_logins = members.logins_closed_to(actor)
        self.places: dict[str, tuple[str, int]] = {}  # Of each reference that has been read.
        self.renewed: dict[str, tuple[str, int]] = {}
        self.processor_of = cache(partial(processor_name, storefront))

    def read(self, file: "File[bytes]", progress: Progress | None) -> None:
        try:
            encoding = self.context.options.encoding
            table = Table(file, progress, encoding=encoding, known=KNOWN_COLUMNS)
            layout = format_of(table, self.context)
            self.warnings.add(table.warnings)
            self.warnings.add(layout.header_warnings())
            rows = iter(layout.rows())
            for first in rows:
                with collecting_afterwards():
                    for row in chain([first], islice(rows, BATCH_SIZE - 1)):
                        self.take(row, layout)
        except ImportRefusedError as error:
            self.errors.add(error.problems)
            self.refused = True

    def take(self, row: Row, layout: Format) -> None:
        try:
            self._take(row, layout)
        except BadRowError as error:
            self._reject(*error.problems)

    def finish(self) -> ImportReport:
        for reference, (file, line) in self.renewed.items():
            if reference not in self.places and not self._exists(reference):
                message = "It has renewed, but no valid row holds its latest generation."
                self.report.earlier_generations -= 1
                self._reject(Problem(file, message, line, "status"))
        if self.refused:
            raise ImportRefusedError(*self.errors.listed())
        self._flush()
        self.report.errors, self.report.warnings = self.errors.listed(), self.warnings.listed()
        return self.report

    def _take(self, row: Row, layout: Format) -> None:
        row.check()  # With cells missing or to spare, the others may be in the wrong columns.
        records = layout.records(row)
        for record in records:
            self._check(row, layout, record.subscription)
            if record.succeeded and record.subscription.reference in self._running:
                layout.table.refuse(
                    "This has renewed there, and still runs here, so its successor would be billed "
                    "as well. Cancel it here, or leave both rows out.",
                    row.line,
                )
            if record.account.number in self.closed_accounts:
                row.refuse("account", "This is a customer of another storefront than yours.")
            if record.email.lower() in self.closed_logins:
                row.refuse(
                    "email" if "email" in row else "",
                    f"{quoted(record.email)} is a staff login, which only a superuser can make a "
                    "member. Use another address, or have a superuser import this row.",
                )
            prices = (record.subscription.recurring_price.amount, *(p.price for p in record.phases))
            if max(prices) * record.subscription.quantity > MAX_AMOUNT:
                row.refuse("", f"Price times quantity is more than {MAX_AMOUNT:,}.")
        new = [record for record in records if self._is_new(row, record.subscription)]
        if new:
            self._warn(row, layout, new[0])
            self.warnings.add(row.warnings)
            self.batch += new
        if len(self.batch) >= BATCH_SIZE:
            self._flush()

    @cached_property
    def _running(self) -> set[str]:
        live = Subscription.objects.top_level().filter(LIVE, storefront=self.context.storefront)
        return set(live.values_list("reference", flat=True).iterator())

    def _check(self, row: Row, layout: Format, subscription: Subscription) -> None:
        if subscription.status != Status.RENEWED and subscription.reference in self.places:
            file, line = self.places[subscription.reference]
            row.refuse(
                layout.reference_column,
                f"{quoted(subscription.reference)} is also on line {line} of {file}. "
                + layout.duplicate_remedy,
            )

    def _is_new(self, row: Row, subscription: Subscription) -> bool:
        if subscription.status == Status.RENEWED:
            self.renewed[subscription.reference] = row.file, row.line
            self.report.earlier_generations += 1
            return False
        self.places[subscription.reference] = row.file, row.line
        if self._exists(subscription.reference):
            self.report.existing += 1
            return False
        return True

    def _exists(self, reference: str) -> bool:
        erased = erased_reference(self.context.storefront, reference)
        return reference in self.existing or erased in self.existing

    def _warn(self, row: Row, layout: Format, record: SubscriptionRecord) -> None:
        """About what will stop the row's first cycle."""
        subscription, payment = record.subscription, record.payment
        if subscription.is_final:
            return
        if payment and not self.processor_of(payment.payment_type):
            row.warn(
                layout.payment_column,
                f"This storefront has no processor for {quoted(payment.payment_type)}. "
                "Nothing is charged or shipped until it has one, or the payment method changes.",
            )
        elif payment and not self._is_known(payment.payment_type):
            row.warn(
                layout.payment_column,
                f"There is no processor for {quoted(payment.payment_type)}. The sandbox stands in "
                "for it here, but a live storefront would charge and ship nothing.",
            )
        if subscription.order_period and not (record.ship_to and record.ship_to.can_receive_goods):
            row.warn(
                layout.address_column,
                "Nothing is charged or shipped until the address has a street, city and country.",
            )

    def _is_known(self, payment_type: str) -> bool:
        name = self.context.storefront.processors.get(payment_type, payment_type)
        return name in settings.PERENNIAL_PROCESSORS

    def _reject(self, *problems: Problem) -> None:
        self.errors.add(problems)
        self.report.invalid_rows += 1
        self.refused = self.refused or not self.skip_invalid

    def _flush(self) -> None:
        batch, self.batch = self.batch, []
        if self.refused or not batch:
            return  # The rest is read only for its errors.
        self.writer.write(batch)
        report, subscriptions = self.report, [record.subscription for record in batch]
        report.imported.update(str(subscription.status) for subscription in subscriptions)
        report.payment_types.update(
            self._paying(subscription.stored_payment)
            for subscription in subscriptions
            if not subscription.is_final
        )
        self.due.add(subscriptions)

    def _paying(self, payment: StoredPayment | None) -> tuple[str, str | None]:
        if payment is None or payment.is_purchase_order:
            return payment.payment_type if payment else "", ON_ACCOUNT
        return payment.payment_type, self.processor_of(payment.payment_type)


def _accounts_closed_to(actor: User | None) -> set[str]:
    """Their numbers. A row could otherwise make its email a manager of one."""
    scope = scope_of(actor)
    if not scope.limited:
        return set()
    closed = Account.objects.exclude(pk__in=scope.narrow(Account.objects.all()))
    return set(closed.values_list("number", flat=True).iterator())
