"""What a term offers and a subscription freezes: the schedules' shape and the rules around them."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q

from orders.models.quick import QuickModel
from subscriptions.schedule import Calendar, Plan, Schedule, Timing, Unit, target_date

MAX_FREQUENCY = 1000
MAX_COUNT = 10_000
MAX_TERM_YEARS = 200

_HALF_A_PERIOD = "A schedule needs both a frequency and a unit."
_UNITS = [(unit.value, unit.value) for unit in Unit]
UNITS_A_YEAR: dict[str, int] = {Unit.DAY: 365, Unit.WEEK: 52, Unit.MONTH: 12, Unit.YEAR: 1}


def _number_up_to(most: int, **options: Any) -> "models.PositiveIntegerField[Any, int | None]":
    validators = [MinValueValidator(1), MaxValueValidator(most)]
    return models.PositiveIntegerField(null=True, blank=True, validators=validators, **options)


def _period_is_whole(schedule: str) -> Q:
    frequency, unit = f"{schedule}_frequency", f"{schedule}_frequency_uom"
    return Q((frequency, None), (unit, "")) | Q(
        (f"{frequency}__isnull", False),
        (f"{frequency}__gte", 1),
        (f"{unit}__in", [unit.value for unit in Unit]),
    )


_ORDERS = Q(order_frequency__isnull=False)
_OWN_INSTALLMENTS = Q(installment_frequency__isnull=False)
_COMBINED = Q(ignore_installment_frequency=True)
_BOTH_COUNTED = Q(order_count__isnull=False, installment_count__isnull=False)
_NEITHER_COUNTED = Q(order_count=None, installment_count=None)
_MODIFIER = Q(parent__isnull=False)


class Conditions(QuickModel):
    """A row with a `parent` is a modifier, of which only count, sequence and renewal matter."""

    FROZEN = (
        "order_frequency",
        "order_frequency_uom",
        "order_count",
        "installment_frequency",
        "installment_frequency_uom",
        "installment_count",
        "ignore_installment_frequency",
        "timing",
        "auto_renew",
        "minimum_installments",
        "allow_skip",
        "allow_pause",
        "sequence",
    )

    order_frequency = _number_up_to(MAX_FREQUENCY, verbose_name="order every")
    order_frequency_uom = models.CharField("order unit", max_length=5, choices=_UNITS, blank=True)
    order_count = _number_up_to(MAX_COUNT, help_text="Blank for open-ended.")
    installment_frequency = _number_up_to(MAX_FREQUENCY, verbose_name="installment every")
    installment_frequency_uom = models.CharField(
        "installment unit", max_length=5, choices=_UNITS, blank=True
    )
    installment_count = _number_up_to(MAX_COUNT, help_text="Blank for open-ended.")
    ignore_installment_frequency = models.BooleanField(
        "combined", default=False, help_text="Installments follow the order dates."
    )
    timing = models.CharField(
        max_length=7,
        choices=[(timing.value, f"in {timing.value}") for timing in Timing],
        default=Timing.ADVANCE.value,
    )
    auto_renew = models.BooleanField(default=False)
    minimum_installments = models.PositiveIntegerField(
        default=0,
        validators=[MaxValueValidator(MAX_COUNT)],
        help_text="Until this many are settled, a cancellation waits and nothing is postponed.",
    )
    allow_skip = models.BooleanField(default=True)
    allow_pause = models.BooleanField(default=True)
    sequence = models.PositiveIntegerField(default=0)

    parent_id: Any  # Each subclass has a `parent` of its own kind.

    class Meta:
        abstract = True
        constraints = (
            models.CheckConstraint(
                name="%(class)s_periods_are_whole",
                condition=_period_is_whole("order") & _period_is_whole("installment"),
                violation_error_message=_HALF_A_PERIOD,
            ),
            models.CheckConstraint(
                name="%(class)s_has_a_schedule",
                condition=_MODIFIER | _ORDERS | (_OWN_INSTALLMENTS & ~_COMBINED),
                violation_error_message="It needs an order schedule, or installments of its own.",
            ),
            models.CheckConstraint(
                name="%(class)s_pairs_are_counted",
                condition=_MODIFIER
                | _BOTH_COUNTED
                | (_COMBINED & _NEITHER_COUNTED)
                | (~_COMBINED & ~(_ORDERS & _OWN_INSTALLMENTS)),
                violation_error_message="Both schedules need a count. Only a combined pair may "
                "be open-ended, and only together.",
            ),
            models.CheckConstraint(
                name="%(class)s_modifier_is_counted",
                condition=~_MODIFIER | Q(installment_count__isnull=False),
                violation_error_message="A price phase needs an installment count.",
            ),
            models.CheckConstraint(
                name="%(class)s_minimum_can_be_met",
                condition=Q(installment_count=None)
                | Q(minimum_installments__lte=F("installment_count")),
                violation_error_message="The minimum is more than the installment count.",
            ),
        )

    @property
    def combined(self) -> bool:
        return self.ignore_installment_frequency

    @property
    def order_period(self) -> tuple[int, str] | None:
        return (self.order_frequency, self.order_frequency_uom) if self.order_frequency else None

    @property
    def installment_period(self) -> tuple[int, str] | None:
        if self.combined:
            return self.order_period
        frequency = self.installment_frequency
        return (frequency, self.installment_frequency_uom) if frequency else None

    def conditions(self) -> dict[str, Any]:
        """The fields that a subscription copies from its term, and a successor from it."""
        return {name: getattr(self, name) for name in self.FROZEN}

    def first_plan(self, anchor: date, calendar: Calendar = target_date) -> Plan:
        """The schedules before anything has been served."""
        timing = Timing(self.timing)

        def start(period: tuple[int, str] | None, count: int | None) -> Schedule | None:
            if period is None:
                return None
            return Schedule(
                *period, count, anchor, anchor.day, timing.first_slot, calendar=calendar
            )

        return Plan(
            start(self.order_period, self.order_count),
            start(self.installment_period, self.installment_count),
            self.combined,
            timing,
        )

    def shape_problem(self) -> str | None:
        """Why these schedules cannot run, found without a query; None if they can."""
        return next((reason for _field, reason in self.shape_faults()), None)

    def shape_faults(self) -> Iterator[tuple[str, str]]:
        """Each reason with the field to correct. A later one may only follow from an earlier."""
        orders, installments = self.order_period, self.installment_period
        counts = {"order_count": self.order_count, "installment_count": self.installment_count}
        uncounted = [field for field, count in counts.items() if not count]
        yield from self._half_periods()
        if self.combined and not orders:
            yield (
                "ignore_installment_frequency",
                "Installments cannot follow the orders, as there is no order schedule.",
            )
        if not orders and not installments:
            yield "order_frequency", "It needs an order schedule, an installment schedule, or both."
        schedules = list(zip(counts, (orders, installments), strict=True))
        for field, period in schedules:
            if counts[field] and not period:
                yield field, "A count is given for a schedule that has no frequency."
        if self.combined and len(uncounted) == 1:
            yield (
                uncounted[0],
                "A combined pair is counted or open-ended together: give both counts or neither.",
            )
        if orders and installments and not self.combined and uncounted:
            yield (
                uncounted[0],
                "Separate schedules both need a count. Use auto-renew to go on after them.",
            )
        if self.minimum_installments and not installments:
            yield "minimum_installments", "A minimum of installments needs an installment schedule."
        if self.installment_count and self.minimum_installments > self.installment_count:
            yield (
                "minimum_installments",
                "The minimum of installments is more than the installment count.",
            )
        for field, period in schedules:
            per_year = UNITS_A_YEAR.get(period[1]) if period else None
            if period and per_year and period[0] * (counts[field] or 1) > MAX_TERM_YEARS * per_year:
                yield field, f"A schedule cannot span more than {MAX_TERM_YEARS} years."

    def _half_periods(self) -> Iterator[tuple[str, str]]:
        for frequency in ("order_frequency", "installment_frequency"):
            unit = f"{frequency}_uom"
            if bool(getattr(self, frequency)) != bool(getattr(self, unit)):
                yield frequency if getattr(self, unit) else unit, _HALF_A_PERIOD
