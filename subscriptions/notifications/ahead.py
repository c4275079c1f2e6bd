"""Queueing notices of what is coming.

Each is set off by a date that an index covers, coming within its notice period. A `NoticeMark`
then keeps that date from being loaded again. Today and the past set off nothing, so a late run or
an import has no backlog to send.
"""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from subscriptions.context import Context
from subscriptions.engine.worker import OUTAGES
from subscriptions.models import EmailKind, NoticeMark, Status, Subscription, SubscriptionQuerySet
from subscriptions.models.statuses import LIVE
from subscriptions.notifications import coming
from subscriptions.notifications.outbox import Occasion, notice_time, queue

logger = logging.getLogger(__name__)


def _deliveries(context: Context, s: Subscription, period: timedelta) -> Iterator[date]:
    if coming.days_in(s.order_period) > period.days:  # Else each would overtake the one before.
        cycles = coming.cycles_until(context, s, context.today + 2 * period)
        yield from (day for day, cycle in cycles if cycle.delivery)


def _price_steps(context: Context, s: Subscription, period: timedelta) -> Iterator[date]:
    return (day for day, _ in coming.price_steps(context, s, context.today + 2 * period))


def _renewals(context: Context, s: Subscription, period: timedelta) -> Iterator[date]:
    if s.term_end and coming.renews_after_long_term(s):
        yield s.term_end


@dataclass(frozen=True, slots=True)
class _Notice:
    kind: EmailKind
    #: Its name in `PERENNIAL_NOTICE_DAYS`.
    setting: str
    #: The dates that set it off.
    columns: tuple[str, ...]
    only: Q
    #: The days to tell of. They may lie beyond the period, and then the email waits.
    days: Callable[[Context, Subscription, timedelta], Iterator[date]]


_NOTICES = (
    _Notice(
        EmailKind.UPCOMING_DELIVERY,
        "delivery",
        ("order_next_date", "term_end", "paused_until"),
        Q(order_frequency__isnull=False),
        _deliveries,
    ),
    _Notice(
        EmailKind.PHASE_ENDING,
        "phase_end",
        ("installment_next_date", "term_end", "paused_until"),
        Q(trial_end__isnull=False, installments_settled=0)
        | Q(Exists(Subscription.objects.filter(parent=OuterRef("pk")))),
        _price_steps,
    ),
    _Notice(
        EmailKind.RENEWAL_COMING,
        "renewal",
        ("term_end",),
        Q(auto_renew=True, cancel_on=None, paused_on=None),
        _renewals,
    ),
)


def queue_notices(context: Context) -> None:
    going = context.storefront.subscriptions.top_level().filter(LIVE).exclude(status=Status.ERROR)
    for notice in _NOTICES:
        if days := settings.PERENNIAL_NOTICE_DAYS[notice.setting]:
            for column in notice.columns:
                _queue_by_column(context, going, notice, column, timedelta(days=days))
    if days := settings.PERENNIAL_NOTICE_DAYS["card_expiry"]:
        _queue_expiring_cards(context, going, context.today + timedelta(days=days))


def _queue_by_column(
    context: Context, going: SubscriptionQuerySet, notice: _Notice, column: str, period: timedelta
) -> None:
    def occasions(s: Subscription) -> list[Occasion]:
        return [
            Occasion(
                notice.kind,
                f"{s.account_id}:{day}",
                s,
                {"on": day},
                notice_time(context, notice.setting, day),
            )
            for day in notice.days(context, s, period)
            if day > context.today
        ]

    soon = Q((f"{column}__gt", context.today), (f"{column}__lte", context.today + period))
    marks = NoticeMark.objects.filter(
        subscription=OuterRef("pk"), kind=notice.kind, date=OuterRef(column)
    )
    new = going.filter(soon, notice.only, ~Exists(marks))
    _consider(context, new, notice.kind, lambda s: getattr(s, column), occasions)


def _queue_expiring_cards(context: Context, going: SubscriptionQuerySet, until: date) -> None:
    def last_day(s: Subscription) -> date | None:
        return coming.last_valid_day(s.stored_payment) if s.stored_payment else None

    def occasions(s: Subscription) -> list[Occasion]:
        day = last_day(s)
        if day is None or day < context.today or not coming.outlives(context, s, day):
            return []
        about = {"on": day, "method": s.stored_payment_id}
        return [Occasion(kind, f"{s.stored_payment_id}:{day}", s, about, context.now)]

    kind, ending = EmailKind.CARD_EXPIRING, Q(end_date__range=(context.today, until))
    for ordinal in range(context.today.toordinal(), until.toordinal() + 1):
        if date.fromordinal(ordinal + 1).day == 1:
            month_end = date.fromordinal(ordinal)
            ending |= Q(expiry_year=month_end.year, expiry_month=month_end.month)
    cards = context.storefront.stored_payments.filter(ending, enabled=True)
    marks = NoticeMark.objects.filter(
        subscription=OuterRef("pk"), kind=kind, date__gte=context.today
    )
    new = going.filter(~Exists(marks), stored_payment__in=cards)
    _consider(context, new, kind, last_day, occasions)


def _consider(
    context: Context,
    subscriptions: SubscriptionQuerySet,
    kind: EmailKind,
    marked_date: Callable[[Subscription], date | None],
    occasions_of: Callable[[Subscription], list[Occasion]],
) -> None:
    ids, size = list(subscriptions.values_list("pk", flat=True)), settings.PERENNIAL_BATCH_SIZE
    for start in range(0, len(ids), size):
        occasions, marks = [], []
        for s in subscriptions.filter(pk__in=ids[start : start + size]).for_serving():
            try:
                occasions += occasions_of(s)
            except OUTAGES:
                raise
            except Exception:  # A hook failed. Unmarked, it is tried again after the next run.
                logger.exception("What is coming for %s could not be worked out.", s.reference)
            else:
                if day := marked_date(s):
                    marks.append(NoticeMark(subscription=s, kind=kind, date=day))
        # In one order, so that two who queue at once cannot deadlock on the unique keys.
        marks.sort(key=lambda mark: mark.subscription_id)
        with transaction.atomic():
            queue(context, sorted(occasions, key=lambda occasion: occasion.key))
            NoticeMark.objects.bulk_create(marks, ignore_conflicts=True)
