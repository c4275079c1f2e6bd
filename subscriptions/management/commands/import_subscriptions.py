from typing import Any

from django.core.management.base import CommandError, CommandParser

from subscriptions.importing import import_subscriptions, summary
from subscriptions.importing.subscriptions import WouldBeRefusedError
from subscriptions.management.imports import ImportCommand, reading_options


class Command(ImportCommand):
    help = (
        "Import subscriptions from Perennial's, WooCommerce's or CloudCraze's files, all or "
        "nothing. Nothing is charged, shipped or emailed."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        super().add_arguments(parser)
        parser.add_argument(
            "--skip-invalid", action="store_true", help="List the bad rows, and import the rest."
        )

    def handle(self, *args: Any, **options: Any) -> None:
        storefront, refused = self.get_storefront(options["storefront"]), False
        with self.importing(options["files"]) as files, self.progress() as progress:
            try:
                report = import_subscriptions(
                    files,
                    storefront,
                    storefront.now(),
                    dry_run=options["dry_run"],
                    skip_invalid=options["skip_invalid"],
                    options=reading_options(options),
                    progress=progress,
                )
            except WouldBeRefusedError as error:
                report, refused = error.report, True
        for line in self.listed(report.errors):
            self.stderr.write(f"Bad row: {line}")
        self.print_report(report, dry_run=options["dry_run"])
        for sentence in summary.conclusion(report, storefront):
            self.say(sentence)
        if refused:
            raise CommandError(summary.would_be_refused(report))
