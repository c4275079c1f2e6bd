"""One pass of one stage: handing its batches to the hooks, and containing what they do wrong."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from uuid import UUID

from django.conf import settings
from django.db.models import Q

from subscriptions.engine.batch import Batch
from subscriptions.engine.garbage import collecting_afterwards
from subscriptions.engine.worker import OUTAGES, Worker
from subscriptions.models import Stage, Subscription, SubscriptionQuerySet

#: Told what is being worked on, how many subscriptions are done, and how many there are.
Progress = Callable[[str, int, int], None]


class StageRunner:
    def __init__(self, worker: Worker, stage: Stage, scope: Q, progress: Progress | None) -> None:
        self._worker, self._stage, self._scope, self._progress = worker, stage, scope, progress
        own = Subscription.objects.filter(scope, storefront=worker.storefront)
        self._dated = own.date_reached(stage, worker.today)
        self._tried: set[UUID] = set()
        self._busy_accounts: list[int] = []
        self._worked = False

    def run(self) -> bool:
        """Give each due subscription one turn. Returns whether any moved on."""
        self._worked, self._busy_accounts = False, []
        if not self._dated.exists():  # Far cheaper to ask, and most passes find nothing.
            return False
        try:
            due = self._due
            sizes = due.counts_by_account()
        except OUTAGES:
            raise
        except Exception as error:  # noqa: BLE001 - The other stages go on.
            self._worker.report(f"The query hook for the stage “{self._stage}” failed.", error)
            return False
        done, total = 0, sum(size for _, size in sizes)
        for accounts, size in in_batches(sizes):
            with collecting_afterwards():
                self._process(due, accounts, wait=False)
            done += size
            if self._progress:
                self._progress(self._stage.value, done, total)
        for accounts, _ in in_batches([(account, 1) for account in self._busy_accounts]):
            self._process(due, accounts, wait=True)
        return self._worked

    @cached_property
    def _due(self) -> SubscriptionQuerySet:
        worker = self._worker
        if self._stage is Stage.RENEWALS:
            picked = worker.hooks.get_subscription_renewal_query(worker.today)
        else:
            picked = worker.hooks.get_subscription_process_query(self._stage, worker.today)
        # A hook can narrow the choice, and never widen it.
        own = picked.defer(None).filter(self._scope, storefront=worker.storefront)
        return own.due(self._stage, worker.today)

    def _process(self, due: SubscriptionQuerySet, accounts: Sequence[int], *, wait: bool) -> None:
        batch = Batch(self._worker, self._stage, due, accounts, self._tried, wait=wait)
        try:
            self._worker.hooks.process_subscriptions(batch)
        except OUTAGES:
            raise
        except Exception as error:  # noqa: BLE001 - Recorded against the subscription at fault.
            if batch.claimed:
                self._worker.report(f"A hook of the stage “{self._stage}” failed.", error)
            else:
                self._find_the_bad_one(due, accounts, error)
            batch.record_failures()
        batch.settle()  # For a hook that claimed and went no further.
        self._busy_accounts += batch.busy_accounts
        self._worked |= bool(batch.served or batch.ended)

    def _find_the_bad_one(
        self, due: SubscriptionQuerySet, accounts: Sequence[int], error: Exception
    ) -> None:
        """Nothing was committed, so try again in halves: by account, then by subscription."""
        if len(accounts) > 1:
            middle = len(accounts) // 2
            self._process(due, accounts[:middle], wait=True)
            self._process(due, accounts[middle:], wait=True)
            return
        batch = Batch(self._worker, self._stage, due, accounts, self._tried)
        ids = [subscription.pk for subscription in batch.subscriptions]
        if len(ids) > 1:
            self._process(due.filter(pk__in=ids[: len(ids) // 2]), accounts, wait=True)
            self._process(due.filter(pk__in=ids[len(ids) // 2 :]), accounts, wait=True)
        elif ids:
            batch.fail(batch.subscriptions[0], error)
            try:
                self._worker.hooks.process_recurr_errors(batch)
            except OUTAGES:
                raise
            except Exception as worse:  # noqa: BLE001 - The failure is recorded all the same.
                self._worker.report("The hook process_recurr_errors failed.", worse)
                batch.record_failures()


def in_batches(sizes: Sequence[tuple[int, int]]) -> Iterator[tuple[list[int], int]]:
    """Whole accounts, until a batch is full: what might merge is never split."""
    accounts: list[int] = []
    filled = 0
    for account, size in sizes:
        accounts.append(account)
        filled += size
        if filled >= settings.PERENNIAL_BATCH_SIZE:
            yield accounts, filled
            accounts, filled = [], 0
    if accounts:
        yield accounts, filled
