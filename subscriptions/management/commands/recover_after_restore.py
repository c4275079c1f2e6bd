from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.core.management.base import CommandError, CommandParser

from orders.models import Storefront
from orders.money import with_code
from payments.processors import GatewayError
from subscriptions.management.as_of import clock
from subscriptions.management.base import PerennialCommand
from subscriptions.restoring import Recovery, recover


class Command(PerennialCommand):
    help = "Record what was charged since a restored backup, and hold what is in doubt."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--since", metavar="WHEN", required=True, help="when the backup was taken, or earlier"
        )
        parser.add_argument(
            "--until", metavar="WHEN", help="when the lost database last ran; default: now"
        )
        parser.add_argument("--storefront", metavar="SLUG", help="default: every storefront")
        parser.add_argument(
            "--release",
            action="store_true",
            help="mark as not taken the held payments that the gateway's list shows to be unpaid",
        )

    def handle(self, *args: str, **options: Any) -> None:
        storefronts = self.get_storefronts(options["storefront"])
        if not storefronts:  # "No payment is held" would be leave to start the runs.
            raise CommandError("This database has no storefront. Check DATABASE_URL.")
        spans = [_span(each, options["since"], options["until"]) for each in storefronts]
        held = 0
        for storefront, (since, until) in zip(storefronts, spans, strict=True):
            try:
                recovery = recover(storefront, since, until, release=options["release"])
            except GatewayError as error:
                raise CommandError(f"“{storefront.slug}” is not recovered. {error}") from error
            self._report(storefront, recovery)
            held += len(recovery.held)
        if held:
            raise CommandError(f"Payments held: {held}. Decide each, then run this command again.")
        self.say("No payment is held.")

    def _report(self, storefront: Storefront, recovery: Recovery) -> None:
        for problem in recovery.problems:
            self.warn(f"{storefront.slug}: {problem}")
        self._list(
            f"{storefront.slug}: orders written again, which may have shipped",
            ("Order", "Date", "Account", "Total"),
            [
                (o.number, o.order_date, o.account.number, with_code(o.total))
                for o in recovery.orders
            ],
        )
        self._list(
            f"{storefront.slug}: money that moved and has no payment",
            ("Gateway's id", "Date", "Account", "Kind", "Amount"),
            [
                (
                    movement.result.reference,
                    storefront.date_of(movement.at),
                    ", ".join(account.number for account in accounts) or "unknown",
                    "refund" if movement.is_refund else "charge",
                    with_code(movement.amount),
                )
                for movement, accounts in recovery.unmatched
            ],
        )
        self._list(
            f"{storefront.slug}: payments held",
            ("Payment", "Date", "Account", "Subscriptions", "Amount"),
            [
                (
                    payment.pk,
                    payment.date,
                    payment.account.number,
                    ", ".join(i.subscription.reference for i in payment.installments.all()),
                    with_code(payment.amount),
                )
                for payment in recovery.held
            ],
        )

    def _list(self, title: str, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        if rows:
            self.print_table(title, rows, columns)


def _span(storefront: Storefront, since: str, until: str | None) -> tuple[datetime, datetime]:
    start = clock(storefront, since, option="--since")
    end = clock(storefront, until, option="--until")
    if start > end:
        raise CommandError("--since must not be later than --until, which defaults to now.")
    return start, end
