from typing import Any

from django.core.management.base import CommandParser

from subscriptions.importing import import_catalog
from subscriptions.management.imports import ImportCommand, reading_options


class Command(ImportCommand):
    help = (
        "Add and update products, kits, terms and prices from a CSV, TSV or xlsx file, all or "
        "nothing. Running subscriptions stay as they are."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE")
        super().add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        storefront = self.get_storefront(options["storefront"])
        with self.importing([options["file"]]) as (file,), self.progress() as progress:
            report = import_catalog(
                file,
                storefront,
                dry_run=options["dry_run"],
                options=reading_options(options),
                progress=progress,
            )
        self.print_report(report, dry_run=options["dry_run"])
