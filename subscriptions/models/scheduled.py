"""Where a subscription stands in its schedules, as columns that a run can query."""

from django.db import models
from django.db.models import F, Q

from subscriptions.models.conditions import Conditions
from subscriptions.schedule import Calendar, Plan, Schedule, Timing, target_date


class Scheduled(Conditions):
    """Read with `plan()` and written with `set_plan()`, which keeps the dates in step."""

    PLAN_FIELDS = (
        "order_count",
        "installment_count",
        "order_anchor",
        "order_anchor_day",
        "order_slot",
        "orders_delivered",
        "order_limit",
        "order_next_date",
        "order_last_date",
        "installment_anchor",
        "installment_anchor_day",
        "installment_slot",
        "installments_settled",
        "installment_limit",
        "installment_next_date",
        "installment_last_date",
        "term_end",
    )

    order_anchor = models.DateField(null=True, blank=True)
    order_anchor_day = models.PositiveSmallIntegerField(default=0)
    order_slot = models.PositiveIntegerField(default=0)
    orders_delivered = models.PositiveIntegerField(default=0)
    order_limit = models.PositiveIntegerField(
        null=True, blank=True, help_text="While paused or cancelling: the last delivery."
    )
    order_next_date = models.DateField(null=True, blank=True)
    order_last_date = models.DateField(null=True, blank=True)

    installment_anchor = models.DateField(null=True, blank=True)
    installment_anchor_day = models.PositiveSmallIntegerField(default=0)
    installment_slot = models.PositiveIntegerField(default=0)
    installments_settled = models.PositiveIntegerField(default=0)
    installment_limit = models.PositiveIntegerField(
        null=True, blank=True, help_text="While paused or cancelling: the last installment."
    )
    installment_next_date = models.DateField(null=True, blank=True)
    installment_last_date = models.DateField(null=True, blank=True)

    term_end = models.DateField(null=True, blank=True)
    expires_on = models.DateField(
        null=True,
        blank=True,
        help_text="An imported end date. The counts follow it, however the cycles move.",
    )

    class Meta:
        abstract = True
        constraints = (
            *Conditions.Meta.constraints,
            models.CheckConstraint(
                name="%(class)s_stays_within_its_counts",
                condition=(Q(order_count=None) | Q(orders_delivered__lte=F("order_count")))
                & (Q(installment_count=None) | Q(installments_settled__lte=F("installment_count"))),
            ),
        )

    @property
    def order_count_remaining(self) -> int | None:
        return None if self.order_count is None else self.order_count - self.orders_delivered

    @property
    def installment_count_remaining(self) -> int | None:
        count = self.installment_count
        return None if count is None else count - self.installments_settled

    @property
    def minimum_met(self) -> bool:
        return self.installments_settled >= self.minimum_installments

    def plan(self, calendar: Calendar = target_date) -> Plan:
        """Pass the storefront's `calculate_target_date` hook as the calendar."""
        orders = installments = None
        if (period := self.order_period) and self.order_anchor:
            orders = Schedule(
                *period,
                self.order_count,
                self.order_anchor,
                self.order_anchor_day,
                self.order_slot,
                self.orders_delivered,
                self.order_limit,
                calendar,
            )
        if (period := self.installment_period) and self.installment_anchor:
            installments = Schedule(
                *period,
                self.installment_count,
                self.installment_anchor,
                self.installment_anchor_day,
                self.installment_slot,
                self.installments_settled,
                self.installment_limit,
                calendar,
            )
        return Plan(orders, installments, self.combined, Timing(self.timing))

    def set_plan(self, plan: Plan) -> None:
        if end := self.expires_on:
            plan = plan.map(lambda schedule: schedule.ending_before(end))
            self.order_count = plan.orders.count if plan.orders else None
            self.installment_count = plan.installments.count if plan.installments else None
        if orders := plan.orders:
            self.order_anchor, self.order_anchor_day = orders.anchor, orders.anchor_day
            self.order_slot, self.orders_delivered = orders.slot, orders.served
            self.order_next_date, self.order_last_date = orders.next_date, orders.last_date
            self.order_limit = orders.limit
        if installments := plan.installments:
            self.installment_anchor = installments.anchor
            self.installment_anchor_day = installments.anchor_day
            self.installment_slot = installments.slot
            self.installments_settled = installments.served
            self.installment_next_date = installments.next_date
            self.installment_last_date = installments.last_date
            self.installment_limit = installments.limit
        self.term_end = self.expires_on or plan.term_end
