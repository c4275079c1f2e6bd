"""What the two import commands share: their options, opening files, and the report."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.management.base import CommandError, CommandParser

from subscriptions.importing import (
    CatalogReport,
    DateOrder,
    DecimalMark,
    ImportRefusedError,
    ImportReport,
    Options,
    Problem,
    summary,
)
from subscriptions.management.base import PerennialCommand, printable


class ImportCommand(PerennialCommand):
    suppressed_base_arguments = PerennialCommand.suppressed_base_arguments - {"--verbosity"}
    _in_full = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--storefront", required=True, metavar="SLUG")
        parser.add_argument("--dry-run", action="store_true", help="Report, and save nothing.")
        parser.add_argument(
            "--date-order",
            choices=[order.value for order in DateOrder],
            help="Whether a date such as 03/04/2027 starts with the day or the month.",
        )
        parser.add_argument(
            "--decimal-mark",
            choices=[mark.value for mark in DecimalMark],
            help="Which mark comes before the decimals, where a number such as 1,234 is unclear.",
        )
        parser.add_argument("--encoding", metavar="NAME", help="Of the text, such as cp1252.")

    def execute(self, *args: Any, **options: Any) -> str | None:
        self._in_full = options["verbosity"] > 1
        return super().execute(*args, **options)

    @contextmanager
    def importing(self, paths: Iterable[str]) -> Iterator[list["File[bytes]"]]:
        """Open the files. If the block refuses them, the command fails with the problems."""
        with ExitStack() as stack:
            files = [stack.enter_context(_open(path)) for path in paths]
            try:
                yield files
            except ImportRefusedError as error:
                lines = ["Nothing was imported.", *self.listed(error.problems)]
                raise CommandError("\n".join(lines)) from error

    def listed(self, problems: Sequence[Problem]) -> list[str]:
        shown = list(problems) if self._in_full else summary.digest(problems)
        lines = [printable(problem) for problem in shown]
        if shown != list(problems):
            lines[-1] += " (--verbosity 2 lists them all.)"
        return lines

    def print_report(self, report: ImportReport | CatalogReport, *, dry_run: bool) -> None:
        for line in self.listed(report.warnings):
            self.warn(line)
        for section in summary.sections(report):
            self.print_table(section.title, section.rows, section.columns)
            self.say("")
        self.say(summary.outcome(dry_run=dry_run))


def reading_options(options: Mapping[str, Any]) -> Options:
    return Options.named(options["date_order"], options["decimal_mark"], options["encoding"])


def _open(name: str) -> "File[bytes]":
    path = Path(name)
    try:
        if path.exists() and not path.is_file():
            raise CommandError(f"Cannot read {path}: it is a folder or a pipe, not a file.")
        return File(path.open("rb"), str(path))
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from error
