"""Keeping one bad row from stopping the rest of its batch."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from subscriptions.engine.worker import OUTAGES

_Row = TypeVar("_Row")


def isolating(
    rows: Sequence[_Row],
    step: Callable[[Sequence[_Row]], object],
    blame: Callable[[_Row, Exception], object],
) -> None:
    """Take the step for all together; if that fails, in halves, until a bad one stands alone."""
    try:
        step(rows)
    except OUTAGES:
        raise
    except Exception as error:  # noqa: BLE001 - `blame` records it.
        if len(rows) == 1:
            blame(rows[0], error)
        elif rows:
            isolating(rows[: len(rows) // 2], step, blame)
            isolating(rows[len(rows) // 2 :], step, blame)
