"""A year of churn and declines. A big shop's is too much to count each time a page opens."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

from django.core.cache import cache

from orders.models import Storefront
from subscriptions.reports.churn import churn_reasons, ended_by_day, merge_spellings
from subscriptions.reports.recovery import Declines, declines_by_day
from subscriptions.schedule import Unit, target_date

RECENT_DAYS = 30
MONTHS = 12
#: From this many running subscriptions on, all but the recent days are counted once a day.
BIG_SHOP = 10_000

_KEPT_SECONDS = 25 * 60 * 60


@dataclass(frozen=True, slots=True)
class History:
    ended: list[tuple[date, str, int]]
    reasons: Counter[str]
    declines: list[Declines]


def first_of_month(today: date, months_on: int) -> date:
    return target_date(today, Unit.MONTH, 1, months_on, anchor_day=1)


def history(storefront: Storefront, today: date, size: int) -> History:
    """This month and the eleven before it. `size` is the number of running subscriptions."""
    if size < BIG_SHOP:
        return _count(storefront, first_of_month(today, 1 - MONTHS), today)
    earlier = _earlier(storefront, today)
    recent = _count(storefront, today - timedelta(days=RECENT_DAYS - 1), today)
    return History(
        earlier.ended + recent.ended,
        merge_spellings(earlier.reasons + recent.reasons),
        earlier.declines + recent.declines,
    )


def prepare_history(storefront: Storefront, today: date, size: int) -> None:
    """So that the day's first visitor does not wait for it."""
    if size >= BIG_SHOP:
        _earlier(storefront, today)


def _earlier(storefront: Storefront, today: date) -> History:
    key = f"history:{storefront.uid}:{today}"
    kept: History | None = cache.get(key)
    if kept is None:
        last = today - timedelta(days=RECENT_DAYS)
        kept = _count(storefront, first_of_month(today, 1 - MONTHS), last)
        cache.set(key, kept, _KEPT_SECONDS)
    return kept


def _count(storefront: Storefront, first: date, last: date) -> History:
    span = (storefront, first, last)
    return History(ended_by_day(*span), churn_reasons(*span), declines_by_day(*span))
