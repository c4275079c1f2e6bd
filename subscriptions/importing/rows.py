"""One row of a file, which gathers what is wrong with it while it is read."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NoReturn, TypeVar, overload

from subscriptions.importing.cells import quoted
from subscriptions.importing.problems import BadRowError, CellError, Problem

_Value = TypeVar("_Value")


class Typed(str):
    """A workbook's date, number or yes/no, in canonical text. It is never ambiguous."""

    __slots__ = ()


class Labelled(Typed):
    """A workbook's number, beside which its format shows a sign such as €."""

    __slots__ = ("sign",)
    sign: str


@dataclass(slots=True)
class Row:
    """Read all the cells, then `check()`: one message then names every bad cell of the row."""

    file: str
    line: int
    cells: dict[str, str]  # Only those that are not blank.
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    #: Gives a column's cell as ISO or plain text. Without it, the cells are that already.
    respell: Callable[["Row", str], str] | None = None

    def __contains__(self, column: str) -> bool:
        return column in self.cells

    @overload
    def read(self, column: str, parse: Callable[[str], _Value]) -> _Value | None: ...
    @overload
    def read(self, column: str, parse: Callable[[str], _Value], default: _Value) -> _Value: ...
    def read(
        self, column: str, parse: Callable[[str], _Value], default: _Value | None = None
    ) -> _Value | None:
        """The cell's value; `default` if it is blank, or bad and noted as such."""
        if column not in self.cells:
            return default
        text = written = self.cells[column]
        try:
            if self.respell:
                text = self.respell(self, column)
            return parse(text)
        except CellError as error:
            self.note(column, str(error).replace(quoted(text), quoted(written)))
            return default

    def text(self, column: str, longest: int | None) -> str:
        text = self.cells.get(column, "")
        if longest and len(text) > longest:
            self.note(column, f"{quoted(text)} is longer than {longest} characters.")
        return text

    def require(self, *columns: str) -> None:
        for column in columns:
            if column not in self.cells:
                self.note(column, "This cannot be blank.")

    def note(self, column: str, message: str) -> None:
        self.errors.append(Problem(self.file, message, self.line, column))

    def warn(self, column: str, message: str) -> None:
        self.warnings.append(Problem(self.file, message, self.line, column))

    def check(self) -> None:
        if self.errors:
            raise BadRowError(*self.errors)

    def refuse(self, column: str, message: str) -> NoReturn:
        self.note(column, message)
        raise BadRowError(*self.errors)
