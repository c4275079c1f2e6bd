"""What can be wrong with a file, and where."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Problem:
    """An error or a warning. Without a line it is about the whole file."""

    file: str
    message: str
    line: int | None = None
    column: str = ""

    @property
    def place(self) -> str:
        line = f"line {self.line}" if self.line else ""
        return ", ".join(filter(None, (self.file, line, self.column)))

    def __str__(self) -> str:
        return f"{self.place}: {self.message}"


class CellError(ValueError):
    """A cell's text is not the kind of value that its column holds."""


class _ProblemsError(Exception):
    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class BadRowError(_ProblemsError):
    """One row cannot be imported. The rest of its file can still be read."""


class ImportRefusedError(_ProblemsError):
    """Nothing was imported, because of `problems`."""


def condensed(problems: Iterable[Problem]) -> Iterator[str]:
    """One line for all the rows of a file that have the same problem."""
    alike: dict[tuple[str, str, str], list[Problem]] = {}
    for problem in problems:
        alike.setdefault((problem.file, problem.column, problem.message), []).append(problem)
    for first, *others in alike.values():
        yield f"{first} ({len(others):,} more like this)" if others else str(first)
