"""Going through the lost days again, with nothing sent to a gateway, a shopper or a webhook."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet

from orders.locks import lock_accounts
from orders.models import Storefront
from payments.models import HELD_AFTER_RESTORE, PaymentStatus, TransactionPayment
from payments.processors import Outcome, Result
from subscriptions.context import Context
from subscriptions.engine.batch import Batch
from subscriptions.engine.claim import failed_attempts
from subscriptions.engine.outcomes import is_last_word, status_after
from subscriptions.engine.settle import settle_results
from subscriptions.engine.stages import in_batches
from subscriptions.engine.upkeep import keep_up
from subscriptions.engine.worker import Worker
from subscriptions.models import (
    Event,
    EventType,
    Installment,
    InstallmentStatus,
    Stage,
    SubscriptionQuerySet,
)
from subscriptions.restoring.books import Books
from subscriptions.restoring.claims import WHY_HELD, Hold, Match, UnsentClaim, hold

_CHARGING = (Stage.COMBINED, Stage.INSTALLMENTS)
_WITH_THE_GATEWAY = (PaymentStatus.PENDING, PaymentStatus.AWAITING_SHOPPER)


class _QuietContext(Context):
    """What happens again was announced the first time."""

    def event(self, event_type: EventType, **fields: Any) -> Event:
        event = super().event(event_type, **fields, awaits_email=False, awaits_webhook=False)
        event.data = event.data | {"restored": True}
        return event


class Replay:
    def __init__(self, storefront: Storefront, since: datetime, until: datetime) -> None:
        self._storefront, self._since, self._until = storefront, since, until
        self._subscriptions = storefront.subscriptions.all()
        self._workers: list[Worker] = []
        self._last = self._worker(until)
        self.books = Books(self._last, since)
        #: Why a subscription could be neither served nor held, by reference.
        self.failures: dict[str, str] = {}

    @property
    def problems(self) -> list[str]:
        return [problem for worker in self._workers for problem in worker.figures.problems]

    def run(self) -> None:
        self._take_up_open()
        for worker in self._days():
            self._serve_day(worker)
        while self._take_early(Match):
            self._serve_day(self._last)
        self._hold_due()
        while self._find_unlisted():
            self._serve_day(self._last)
            self._hold_due()
        self._take_early(Hold)

    def _worker(self, now: datetime) -> Worker:
        self._workers.append(Worker(_QuietContext(self._storefront, now, staff=True)))
        return self._workers[-1]

    def _days(self) -> Iterator[Worker]:
        moment = self._since.astimezone(self._storefront.zone)
        while moment.date() < self._last.today:
            yield self._worker(moment)
            moment += timedelta(days=1)
        yield self._last

    def _open_payments(self) -> QuerySet[TransactionPayment]:
        return self._storefront.payments.open().select_related("charge")

    def _take_up_open(self) -> None:
        """Each attempt that the backup left open is closed, or still under way, or else held."""
        payments = list(self._open_payments().exclude(code=HELD_AFTER_RESTORE))
        found = self._look_up(payments)
        under_way = [
            payment.pk
            for payment in payments
            if found[payment.pk].outcome is not Outcome.UNKNOWN
            and payment.status in _WITH_THE_GATEWAY
            and status_after(payment, found[payment.pk]) in _WITH_THE_GATEWAY
        ]
        self._hold(self._open_payments().exclude(pk__among=under_way))
        asked = self._storefront.payments.filter(pk__among=found)
        for key in asked.exclude(code=HELD_AFTER_RESTORE).values_list("key", flat=True):
            self.books.unmatched.pop(key, None)

    def _find_unlisted(self) -> bool:
        """Ask the processors that cannot list, key by key. Returns whether a charge was found."""
        payments = list(self._open_payments().filter(processor__in=self.books.unlisted))
        asked = self._storefront.payments.filter(pk__among=self._look_up(payments))
        return asked.filter(status=PaymentStatus.SUCCEEDED).exists()

    def _look_up(self, payments: Sequence[TransactionPayment]) -> Mapping[int, Result]:
        """Record each last word that a gateway has. Returns all its answers, by payment id."""
        found = self._last.gateway.look_up(payments)
        decided = [
            payment
            for payment in payments
            if is_last_word(payment, found[payment.pk])
            # After a decline, a held cycle may have been paid under the next key.
            and (
                payment.code != HELD_AFTER_RESTORE or found[payment.pk].outcome is Outcome.SUCCEEDED
            )
        ]
        settle_results(self._last, decided, found)
        return found

    def _serve_day(self, worker: Worker) -> None:
        """In the order of a run, so that the same cycles merge."""
        worked = True
        while worked:
            worked = False
            for stage in (Stage.RENEWALS, *_CHARGING, Stage.ORDERS):
                keep_up(worker, self._subscriptions)
                due = self._subscriptions.due(stage, worker.today)
                if stage is Stage.RENEWALS:
                    worked |= _renew(worker, due)
                else:
                    worked |= self._take(Match, worker, stage, due)

    def _hold_due(self) -> None:
        today = self._last.today
        for stage in _CHARGING:
            due = self._subscriptions.charged_next(stage).date_reached(stage, today)
            self._take(Hold, self._last, stage, due.exclude(self._released()))

    def _take_early(self, kind: type[UnsentClaim]) -> bool:
        """Cycles that a shopper may have paid for out of turn: ordered early, or while failing."""
        worked = False
        for stage in _CHARGING if self.books.unmatched else ():
            waiting = self._subscriptions.charged_next(stage)
            waiting = waiting.filter(account__among=self._accounts_charged(waiting))
            if kind is Hold:
                waiting = waiting.exclude(self._released())
            worked |= self._take(kind, self._last, stage, waiting, early=True)
        return worked

    def _accounts_charged(self, waiting: SubscriptionQuerySet) -> set[int]:
        """By who paid or, for a card that was added after the backup, by the key."""
        accounts = self.books.accounts_in_doubt()
        for batch in _accounts_in_batches(waiting):
            subscriptions = list(waiting.filter(account__among=batch))
            failed = failed_attempts(subscriptions)
            accounts |= {s.account_id for s in subscriptions if self.books.charge_for([s], failed)}
        return accounts

    def _released(self) -> Q:
        """Those whose next installment was held, and which staff have found unpaid."""
        released = Installment.objects.filter(
            status=InstallmentStatus.FAILED,
            number__gt=F("subscription__installments_settled"),
            payment__events__data__reason=WHY_HELD,
        )
        return Q(pk__in=released.values("subscription"))

    def _take(
        self,
        kind: type[UnsentClaim],
        worker: Worker,
        stage: Stage,
        waiting: SubscriptionQuerySet,
        *,
        early: bool = False,
    ) -> bool:
        worked = False
        for accounts in _accounts_in_batches(waiting):
            claim = kind(worker, stage, self.books, early=early)
            loaded = waiting.filter(account__among=accounts).order_by("account_id", "reference")
            with transaction.atomic():  # An attempt that a crash left open would be sent.
                with worker.transaction() as writes:
                    lock_accounts(accounts)
                    groups = claim.take(writes, list(loaded.for_serving()))
                payments = [group.payment for group in groups if group.payment]
                results = {p.pk: claim.results[p.key] for p in payments if p.key in claim.results}
                settle_results(worker, payments, results)
                opened = self._open_payments().filter(pk__among=[p.pk for p in payments])
                self._hold(opened.filter(status=PaymentStatus.OPEN))
            self.failures |= {f.subscription.reference: f.reason for f in claim.failures}
            worked |= bool(groups)
        return worked

    def _hold(self, payments: QuerySet[TransactionPayment]) -> None:
        charges = payments.filter(charge=None).exclude(code=HELD_AFTER_RESTORE)
        with self._last.transaction() as writes:
            lock_accounts(set(charges.values_list("account", flat=True)))
            for payment in charges:
                hold(self._last, writes, payment)


def _renew(worker: Worker, due: SubscriptionQuerySet) -> bool:
    worked = False
    for accounts in _accounts_in_batches(due):
        batch = Batch(worker, Stage.RENEWALS, due, accounts, set(), wait=True)
        worker.hooks.process_renewals(batch)
        batch.record_failures()
        worked |= bool(batch.ended)
    return worked


def _accounts_in_batches(subscriptions: SubscriptionQuerySet) -> Iterator[list[int]]:
    return (accounts for accounts, _size in in_batches(subscriptions.counts_by_account()))
