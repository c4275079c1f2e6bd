from datetime import date

from orders.models import Storefront
from subscriptions.schedule import target_date


class BaseHooks:
    """What every topic stands on: the storefront and its calendar."""

    def __init__(self, storefront: Storefront) -> None:
        self.storefront = storefront

    def calculate_target_date(
        self, start: date, unit: str, frequency: int, count: int, anchor_day: int | None = None
    ) -> date:
        """The date `count` periods of `frequency` × `unit` after `start`.

        Called for every date of every schedule, often, and sometimes in a transaction: it must be
        pure, and a higher `count` must never give an earlier date. `start` is always the anchor,
        and `count` may be 0 or -1. Months and years land on `anchor_day` where the month has it.
        An unknown unit raises `DateUOMNotSpecifiedError`.
        """
        return target_date(start, unit, frequency, count, anchor_day)
