"""What a merchant can tell an import about a file that does not say so itself."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Self


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"


@dataclass(frozen=True, slots=True)
class Options:
    """None: the file must settle it. An option that a file contradicts refuses the import."""

    date_order: DateOrder | None = None
    decimal_mark: DecimalMark | None = None
    encoding: str | None = None

    @classmethod
    def named(cls, date_order: str | None, decimal_mark: str | None, encoding: str | None) -> Self:
        """From the text of flags or form fields, where a blank is not stated."""
        return cls(
            DateOrder(date_order) if date_order else None,
            DecimalMark(decimal_mark) if decimal_mark else None,
            encoding or None,
        )
