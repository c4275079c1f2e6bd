import io
import sys
from collections.abc import Generator, Iterable
from contextlib import nullcontext
from typing import Any

from django.core.management.base import CommandParser

from subscriptions.management.base import PerennialCommand
from subscriptions.reports.exports import EXPORTS

_ROWS_PER_REPORT = 1000


class Command(PerennialCommand):
    help = "Write records to standard output as UTF-8 CSV, oldest first."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=list(EXPORTS))
        parser.add_argument("--storefront", metavar="SLUG", help="Without it, all storefronts.")

    def handle(self, *args: Any, **options: Any) -> None:
        sheet = EXPORTS[options["kind"]](self.get_storefronts(options["storefront"]))
        if not options.get("stdout") and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")  # Whatever the locale is.
        try:
            self._write(sheet.csv_lines())
        finally:
            if isinstance(sheet.rows, Generator):  # Its cursor must go before the connection does.
                sheet.rows.close()

    def _write(self, lines: Iterable[str]) -> None:
        # On a terminal, the rows would scroll through the bar.
        with nullcontext() if self.stdout.isatty() else self.progress() as progress:
            for rows, line in enumerate(lines):
                self.stdout.write(line, ending="")
                if progress and rows % _ROWS_PER_REPORT == 0:
                    progress("Rows", rows, 0)
