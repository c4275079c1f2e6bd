"""What the cells of one column say about its style: a date order, or a decimal mark."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import combinations

from subscriptions.importing.cells import quoted


@dataclass(frozen=True, slots=True)
class Witness:
    line: int
    column: str
    text: str
    readings: Mapping[str, str]  # By style.

    def __str__(self) -> str:
        return f"{quoted(self.text)} on line {self.line}"


@dataclass(slots=True)
class Votes:
    """Keeps the first cell of each sort, so a column of any length takes the same memory."""

    witnesses: dict[tuple[object, ...], Witness] = field(default_factory=dict)

    def add(self, line: int, column: str, text: str, readings: Mapping[str, str]) -> None:
        values = list(readings.values())
        sort = (*readings, *map(values.index, values))  # Which styles fit, and which agree.
        if values and sort not in self.witnesses:
            self.witnesses[sort] = Witness(line, column, text, readings)

    def possible(self, styles: Collection[str]) -> list[str]:
        return [style for style in styles if not self.against(style)]

    def against(self, style: str) -> Witness | None:
        return next((w for w in self.witnesses.values() if style not in w.readings), None)

    def contradiction(self, styles: Collection[str]) -> tuple[Witness, Witness] | None:
        """Two cells that none of `styles` reads both of."""
        for first, second in combinations(self.witnesses.values(), 2):
            if not any(style in first.readings and style in second.readings for style in styles):
                return first, second
        return None

    def doubt(self, possible: Collection[str]) -> Witness | None:
        """A cell whose value depends on which of the `possible` styles is meant."""
        cells = self.witnesses.values()
        return next((w for w in cells if len({w.readings[style] for style in possible}) > 1), None)
