"""What every `perennial` command shares: finding storefronts, output, and plain errors."""

import logging
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any, cast

from django.conf import settings
from django.core.exceptions import NON_FIELD_ERRORS, ImproperlyConfigured, ValidationError
from django.core.management.base import BaseCommand, CommandError, OutputWrapper
from django.db import OperationalError, ProgrammingError, connection
from django.db.migrations.executor import MigrationExecutor
from rich import box
from rich.console import Console
from rich.progress import (
    BarColumn,
    MofNCompleteColumn,
    Progress,
    TaskID,
    TextColumn,
    TimeElapsedColumn,
)
from rich.table import Table
from rich.text import Text

from orders.models import Storefront

logger = logging.getLogger(__name__)

ReportProgress = Callable[[str, int, int], None]
"""Takes a label, how much is done, and the total, which is 0 while it is unknown."""

# What a shell reports for a process that SIGINT or SIGPIPE ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141
# A log or a pipe has no edge, so no line is wrapped there.
_UNLIMITED_WIDTH = 10_000
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def printable(value: object) -> str:
    """`value` as text that cannot steer a terminal."""
    return _CONTROL_CHARACTERS.sub("\N{REPLACEMENT CHARACTER}", str(value))


class PerennialCommand(BaseCommand):
    """Results go to standard output; progress and warnings go to standard error.

    A `CommandError` or `ValidationError` from `handle` becomes one message and exit status 1.
    """

    suppressed_base_arguments = {  # noqa: RUF012 (Django declares it on instances)
        "--version",
        "--verbosity",
        "--pythonpath",
        "--force-color",
    }
    _colour = True

    def run_from_argv(self, argv: list[str]) -> None:
        try:
            super().run_from_argv(argv)
            sys.stdout.flush()
        except BrokenPipeError:
            # Python flushes once more as it exits, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(_PIPE_CLOSED)
        except KeyboardInterrupt:
            self.stderr.write("Interrupted.")
            sys.exit(_INTERRUPTED)

    def execute(self, *args: Any, **options: Any) -> str | None:
        self._colour = not options.get("no_color")
        try:
            return super().execute(*args, **options)
        except CommandError as error:
            error.args = (printable(error),)
            raise
        except ValidationError as error:
            raise CommandError(printable(_describe(error))) from error
        except ImproperlyConfigured as error:
            raise CommandError(printable(error)) from error
        except (OperationalError, ProgrammingError) as error:
            raise CommandError(database_problem(error)) from error

    def get_storefront(self, slug: str) -> Storefront:
        storefronts = {storefront.slug: storefront for storefront in Storefront.objects.all()}
        if slug in storefronts:
            return storefronts[slug]
        advice = (
            f"Choose from: {', '.join(storefronts)}."
            if storefronts
            else "Create one with `perennial create_storefront SLUG`."
        )
        raise CommandError(f"There is no storefront “{slug}”. {advice}")

    def get_storefronts(self, slug: str | None) -> list[Storefront]:
        """The one that an optional `--storefront` names, or else all of them."""
        return list(Storefront.objects.all()) if slug is None else [self.get_storefront(slug)]

    def say(self, message: str) -> None:
        self.stdout.write(printable(message))

    def warn(self, message: str) -> None:
        self.stderr.write(f"Warning: {printable(message)}", self.style.WARNING)

    @property
    def unattended(self) -> bool:
        """Standard error is then a log, which may quote no exception and no other server."""
        return settings.LOG_FORMAT == "json" and not settings.LOG_DETAILS

    def warn_of(self, subject: str, problem: str) -> None:
        """For the commands that cron runs."""
        if self.unattended:
            logger.warning("%s had a problem. The back office says what.", subject)
        else:
            self.warn(f"{subject}: {problem}")

    def print_table(
        self, title: str, rows: Iterable[Sequence[object]], columns: Sequence[str] = ()
    ) -> None:
        """A summary. Without `columns`, each row is a label and its figure."""
        table = Table(box=box.SIMPLE_HEAD if columns else None, show_header=bool(columns))
        table.show_edge = False
        for column in columns:
            table.add_column(Text(column), overflow="fold")
        if not columns:
            table.add_column(overflow="fold")
            table.add_column(justify="right", overflow="fold")
        for row in rows:
            table.add_row(*(Text(printable(cell)) for cell in row))
        console = self._console(self.stdout)
        with console.capture() as capture:
            console.print(Text(printable(title), style="bold"), table, sep="\n")
        self.stdout.write("\n".join(line.rstrip() for line in capture.get().splitlines()))

    @contextmanager
    def progress(self) -> Iterator[ReportProgress]:
        """A bar for each label while the block runs. Without a terminal, nothing is drawn."""
        bars = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            console=self._console(self.stderr),
            disable=not self.stderr.isatty(),
            transient=True,
            redirect_stdout=False,
        )
        tasks: dict[str, TaskID] = {}

        def report(label: str, done: int, total: int) -> None:
            if label not in tasks:
                tasks[label] = bars.add_task(printable(label), total=None)
            bars.update(tasks[label], completed=done, total=total or None)

        with bars:
            yield report

    def _console(self, output: OutputWrapper) -> Console:
        terminal = output.isatty()
        return Console(
            file=cast("IO[str]", output._out),  # The wrapper would end each write with a newline.
            force_terminal=terminal,
            no_color=None if self._colour else True,
            width=None if terminal else _UNLIMITED_WIDTH,
            highlight=False,
        )


def database_problem(error: Exception) -> str:
    """Tell a database that is out of reach from one that lacks its tables."""
    cause = str(error).strip().partition("\n")[0]
    try:
        connection.ensure_connection()
    except OperationalError:
        return f"Cannot reach the database. Check DATABASE_URL and PERENNIAL_HOME. ({cause})"
    if not connection.in_atomic_block:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return "The database is not set up, or not up to date. Run `perennial migrate` first."
    return f"The database reported an error: {cause}"


def _describe(error: ValidationError) -> str:
    if not hasattr(error, "error_dict"):
        return " ".join(error.messages)
    return " ".join(
        message if field == NON_FIELD_ERRORS else f"{field.replace('_', ' ')}: {message}"
        for field, messages in error.message_dict.items()
        for message in messages
    )
