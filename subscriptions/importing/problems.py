"""What can be wrong with a file, and where."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

MOST_PROBLEMS = 200_000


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


class ProblemLog:
    """Keeps more problems than anyone will read, and only counts the rest."""

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._kept: list[Problem] = []
        self._dropped: Counter[str] = Counter()  # By file.

    def add(self, problems: Iterable[Problem]) -> None:
        for problem in problems:
            if len(self._kept) < MOST_PROBLEMS or problem.line is None:
                self._kept.append(problem)
            else:
                self._dropped[problem.file] += 1

    def listed(self) -> list[Problem]:
        return self._kept + [
            Problem(file, f"It has too many {self._noun} to list. {count:,} more were found.")
            for file, count in self._dropped.items()
        ]
