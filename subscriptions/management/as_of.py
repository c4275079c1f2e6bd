"""The `--as-of` option: a date or a date-time that becomes a command's clock."""

from contextlib import suppress
from datetime import date, datetime, time

from django.core.management.base import CommandError

from orders.models import Storefront

_NOON = time(12)
_YEARS = range(1970, 3000)


def clock(storefront: Storefront, as_of: str | None, *, option: str = "--as-of") -> datetime:
    """A date means noon, and a time without an offset is in the storefront's zone."""
    now = storefront.now()
    if as_of is None:
        return now
    when = _parse(as_of, option)
    if isinstance(when, datetime):
        moment = when if when.tzinfo else when.replace(tzinfo=storefront.zone)
    else:
        moment = datetime.combine(when, _NOON, storefront.zone)
    if storefront.sandbox or moment <= now:
        return moment
    if when == storefront.date_of(now):
        return now  # Today is not in the future, even before noon.
    raise CommandError(
        f"{option} {as_of} is in the future, and “{storefront.slug}” is a live storefront. "
        "Only a sandbox can run ahead of time."
    )


def _parse(text: str, option: str) -> date | datetime:
    for kind in (date, datetime):
        with suppress(ValueError):
            if (when := kind.fromisoformat(text.strip())).year in _YEARS:
                return when
    raise CommandError(
        f"{option}: “{text}” is not a date such as 2027-01-31, or a date-time such as "
        f"2027-01-31T09:00, in the years {_YEARS[0]} to {_YEARS[-1]}."
    )
