"""The run: reconcile, then repeat the four stages until none finds work."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation

from orders.models import Storefront
from subscriptions.context import Context
from subscriptions.engine.figures import Figures
from subscriptions.engine.reconcile import reconcile
from subscriptions.engine.stages import Progress, StageRunner, in_batches
from subscriptions.engine.upkeep import keep_up
from subscriptions.engine.worker import OUTAGES, Worker
from subscriptions.errors import describe
from subscriptions.models import Run, RunStatus, Stage, Subscription
from subscriptions.reports.standing import record_day

_EVERYTHING = Q()


def run_storefront(
    storefront: Storefront,
    now: datetime,
    *,
    stage: Stage | None = None,
    dry_run: bool = False,
    progress: Progress | None = None,
) -> Figures:
    """Serve everything that is due at `now`. Safe to repeat, to overlap, and to kill."""
    if now > timezone.now() and not storefront.sandbox:
        raise ValueError("Only a sandbox can be run as of a time in the future.")
    stages = [stage] if stage else list(Stage)
    worker = Worker(Context(storefront, now, staff=True), dry_run=dry_run)
    if dry_run:
        _rehearse(worker, stages, progress)
        return worker.figures
    record = Run.objects.create(storefront=storefront, as_of=now, stage=stage or "")
    try:
        reconcile(worker)
        serve_due(worker, stages, progress=progress)
        if stage is None:
            record_day(storefront, worker.today)
    except BaseException as error:
        _close(record, worker.figures, error)
        raise
    _close(record, worker.figures, None)
    return worker.figures


def serve_due(
    worker: Worker,
    stages: Sequence[Stage] = tuple(Stage),
    scope: Q = _EVERYTHING,
    progress: Progress | None = None,
) -> None:
    with translation.override(None):  # Reasons are stored in English, whoever started this.
        subscriptions = Subscription.objects.filter(scope, storefront=worker.storefront)
        runners = {stage: StageRunner(worker, stage, scope, progress) for stage in stages}

        def take_turn(runner: StageRunner) -> bool:
            worked = runner.run()
            if worked:  # A change may have been waiting for just that cycle.
                keep_up(worker, subscriptions)
            return worked

        keep_up(worker, subscriptions)
        if Stage.RENEWALS in runners:
            # Once in advance, so that a successor's first cycle merges with the rest of its bundle.
            take_turn(runners[Stage.RENEWALS])
        while sum(map(take_turn, runners.values())):
            pass


def _rehearse(worker: Worker, stages: Sequence[Stage], progress: Progress | None) -> None:
    """The real run, with every payment taken to succeed, rolled back a batch at a time."""
    subscriptions = Subscription.objects.filter(storefront=worker.storefront)
    due = [subscriptions.pause_over(worker.today), subscriptions.with_change_ready(worker.today)]
    due += [subscriptions.due(stage, worker.today) for stage in stages]
    accounts = sorted({pk for some in due for pk in some.values_list("account", flat=True)})
    done = 0
    for batch, size in in_batches([(account, 1) for account in accounts]):
        with transaction.atomic():
            serve_due(worker, stages, Q(account__in=batch))
            transaction.set_rollback(True)
        done += size
        if progress:
            progress("dry run", done, len(accounts))


def _close(record: Run, figures: Figures, error: BaseException | None) -> None:
    record.status = RunStatus.FAILED if error else RunStatus.FINISHED
    record.failure = describe(error) if error else ""
    record.finished_at, record.figures = timezone.now(), figures.as_json()
    try:
        record.save()
    except OUTAGES:
        if error is None:  # Otherwise the first error is the one worth raising.
            raise
