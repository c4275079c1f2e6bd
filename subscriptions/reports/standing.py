"""How a storefront stands: its subscriptions and what they bring in a month, now and by day."""

from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, Sum

from orders.models import Storefront
from orders.money import Money, plain, rounded
from subscriptions.models import DailyFigures, Status, Subscription
from subscriptions.models.conditions import UNITS_A_YEAR
from subscriptions.models.statuses import LIVE
from subscriptions.reports.history import prepare_history

_ACTIVE = (Status.ACTIVE, Status.PAST_DUE)
_SCHEDULES = (
    "order_frequency",
    "order_frequency_uom",
    "order_count",
    "installment_frequency",
    "installment_frequency_uom",
    "installment_count",
    "ignore_installment_frequency",
)


@dataclass(frozen=True, slots=True)
class Standing:
    #: Subscriptions that have started and not ended, by status.
    statuses: Counter[str]
    #: Monthly recurring revenue, by currency.
    mrr: dict[str, Money]

    @property
    def active(self) -> int:
        return sum(self.statuses[status] for status in _ACTIVE)

    @property
    def live(self) -> int:
        return self.statuses.total()


def standing(storefront: Storefront, today: date) -> Standing:
    """The database counts what is alike, and the few kinds are priced here, exactly."""
    statuses: Counter[str] = Counter()
    monthly: dict[str, Fraction] = defaultdict(Fraction)
    kinds = (
        storefront.subscriptions.top_level()
        .filter(LIVE)
        .values("status", "currency", "recurring_price", *_SCHEDULES)
        .annotate(count=Count("*"), units=Sum("quantity", filter=_earning(today), default=0))
    )
    for kind in kinds:
        statuses[kind["status"]] += kind["count"]
        if kind["units"]:
            monthly[kind["currency"]] += _a_month(kind, kind["recurring_price"])
    for kind in _current_phases(storefront, today):
        difference = kind["recurring_price"] - kind["usual_price"]
        monthly[kind["currency"]] += _a_month(kind, difference, "parent__")
    mrr = {
        code: rounded(Money(Decimal(amount.numerator) / amount.denominator, code))
        for code, amount in sorted(monthly.items())
    }
    return Standing(statuses, mrr)


def record_day(storefront: Storefront, today: date) -> None:
    """Once a day, and never for a day before the latest: the rows have moved on since then."""
    if storefront.daily_figures.filter(date__gte=today).exists():
        return
    now = standing(storefront, today)
    figures = DailyFigures(
        storefront=storefront,
        date=today,
        active=now.active,
        live=now.live,
        mrr={code: plain(money) for code, money in now.mrr.items()},
    )
    DailyFigures.objects.bulk_create([figures], ignore_conflicts=True)  # Runs may overlap.
    with suppress(OSError):  # A cache that cannot be written fails no run.
        prepare_history(storefront, today, now.live)


def _earning(today: date, path: str = "") -> Q:
    no_trial = Q((f"{path}trial_end", None)) | Q((f"{path}trial_end__lte", today))
    return Q((f"{path}status__in", _ACTIVE)) & no_trial


def _current_phases(storefront: Storefront, today: date) -> list[dict[str, Any]]:
    unspent = Subscription.objects.filter(
        parent__isnull=False, installments_settled__lt=F("installment_count")
    )
    earlier = unspent.filter(parent=OuterRef("parent"), sequence__lt=OuterRef("sequence"))
    return list(
        unspent.filter(_earning(today, "parent__"), ~Exists(earlier), storefront=storefront)
        .values(
            "currency",
            "recurring_price",
            *(f"parent__{name}" for name in _SCHEDULES),
            usual_price=F("parent__recurring_price"),
        )
        .annotate(units=Sum("parent__quantity"))
    )


def _a_month(kind: dict[str, Any], price: Decimal, path: str = "") -> Fraction:
    """A term's payments spread evenly over the term, so that a prepaid year counts all year."""
    s = Subscription(**{name: kind[path + name] for name in _SCHEDULES})
    schedules = [
        (Fraction(12 * period[0], UNITS_A_YEAR[period[1]]), count or 1)
        for period, count in (
            (s.order_period, s.order_count),
            (s.installment_period, s.installment_count),
        )
        if period
    ]
    _, payments = schedules[-1]  # With no installments, each order is invoiced.
    term_months = max(months * count for months, count in schedules)
    units: int = kind["units"]
    return Fraction(price) * units * payments / term_months
