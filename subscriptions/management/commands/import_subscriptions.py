from typing import Any

from django.core.management.base import CommandParser

from orders.models import CatchUp
from orders.money import plain
from subscriptions.importing import DateOrder, ImportReport, import_subscriptions
from subscriptions.management.imports import ImportCommand


class Command(ImportCommand):
    help = (
        "Import subscriptions from Perennial's or WooCommerce's CSV files, all or nothing. "
        "Nothing is charged, shipped or emailed."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--storefront", required=True, metavar="SLUG")
        parser.add_argument("--dry-run", action="store_true", help="Report, and save nothing.")
        parser.add_argument(
            "--skip-invalid", action="store_true", help="List the bad rows, and import the rest."
        )
        parser.add_argument(
            "--date-order",
            choices=[order.value for order in DateOrder],
            help="Whether a date such as 03/04/2027 starts with the day or the month.",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        storefront = self.get_storefront(options["storefront"])
        with self.importing(options["files"]) as files, self.progress() as progress:
            report = import_subscriptions(
                files,
                storefront,
                storefront.now(),
                dry_run=options["dry_run"],
                skip_invalid=options["skip_invalid"],
                date_order=options["date_order"] and DateOrder(options["date_order"]),
                progress=progress,
            )
        for problem in report.errors:
            self.warn(f"Skipped {problem}")
        self.print_warnings(report.warnings, in_full=options["verbosity"] > 1)
        if report.due and storefront.catch_up == CatchUp.ALL:
            self.warn("This storefront bills every missed cycle; the sum below counts one each.")
        self._summarise(report, storefront.slug, dry_run=options["dry_run"])

    def _summarise(self, report: ImportReport, slug: str, *, dry_run: bool) -> None:
        figures = [
            ("Would be imported" if dry_run else "Imported", report.imported.total()),
            *((f"  {status}", count) for status, count in report.imported.most_common()),
            ("Already there, left as they are", report.existing),
        ]
        if report.earlier_generations:
            figures.append(("Earlier generations, left out", report.earlier_generations))
        if report.invalid_rows:
            figures.append(("Invalid rows, skipped", report.invalid_rows))
        title = f"Dry run for {slug}: nothing was saved" if dry_run else f"Subscriptions of {slug}"
        self.print_table(title, ((label, f"{count:,}") for label, count in figures))
        amounts = (f"{code} {plain(money)}" for code, money in sorted(report.due_amounts.items()))
        if report.due:
            subject = (
                "1 subscription is" if report.due == 1 else f"{report.due:,} subscriptions are"
            )
            self.say(f"{subject} already due, for {' and '.join(amounts)}.")
        else:
            self.say("0 subscriptions are already due.")
