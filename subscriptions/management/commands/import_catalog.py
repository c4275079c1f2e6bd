from dataclasses import astuple
from typing import Any

from django.core.management.base import CommandParser

from subscriptions.importing import import_catalog
from subscriptions.management.imports import ImportCommand


class Command(ImportCommand):
    help = (
        "Add and update products, kits, terms and prices from a CSV file, all or nothing. "
        "Running subscriptions stay as they are."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE")
        parser.add_argument("--storefront", required=True, metavar="SLUG")

    def handle(self, *args: Any, **options: Any) -> None:
        storefront = self.get_storefront(options["storefront"])
        with self.importing([options["file"]]) as (file,), self.progress() as progress:
            report = import_catalog(file, storefront, progress=progress)
        self.print_warnings(report.warnings, in_full=options["verbosity"] > 1)
        tallies = {
            "Products": report.products,
            "Terms": report.terms,
            "Price phases": report.phases,
            "Prices": report.prices,
        }
        self.print_table(
            f"Catalogue of {storefront.slug}",
            ((label, *astuple(tally)) for label, tally in tallies.items()),
            columns=("", "Created", "Updated", "Unchanged"),
        )
