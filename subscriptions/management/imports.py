"""What the two import commands share: opening files, and reporting what is wrong with them."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from django.core.files import File
from django.core.management.base import CommandError

from subscriptions.importing import ImportRefusedError, Problem
from subscriptions.importing.problems import condensed
from subscriptions.management.base import PerennialCommand

_MOST_WARNINGS = 50


class ImportCommand(PerennialCommand):
    @contextmanager
    def importing(self, paths: Iterable[str]) -> Iterator[list["File[bytes]"]]:
        """Open the files. If the block refuses them, the command fails with every problem."""
        with ExitStack() as stack:
            files = [stack.enter_context(_open(path)) for path in paths]
            try:
                yield files
            except ImportRefusedError as error:
                raise CommandError(f"Nothing was imported.\n{error}") from error

    def print_warnings(self, warnings: Iterable[Problem], *, in_full: bool = False) -> None:
        lines = list(map(str, warnings) if in_full else condensed(warnings))
        shown = lines if in_full else lines[:_MOST_WARNINGS]
        for line in shown:
            self.warn(line)
        if hidden := len(lines) - len(shown):
            self.warn(f"There are {hidden:,} more warnings. --verbosity 2 lists them all.")


def _open(name: str) -> "File[bytes]":
    path = Path(name)
    try:
        if path.exists() and not path.is_file():
            raise CommandError(f"Cannot read {path}: it is a folder or a pipe, not a file.")
        return File(path.open("rb"), str(path))
    except OSError as error:
        raise CommandError(f"Cannot read {path}: {error.strerror}.") from error
