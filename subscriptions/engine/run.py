"""The run: reconcile, then repeat the four stages until none finds work."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime

from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation

from orders.models import Storefront
from subscriptions.context import Context
from subscriptions.engine import shares
from subscriptions.engine.figures import Figures
from subscriptions.engine.reconcile import reconcile
from subscriptions.engine.stages import Progress, StageRunner, in_batches
from subscriptions.engine.upkeep import keep_up
from subscriptions.engine.worker import OUTAGES, Worker
from subscriptions.models import Run, Stage, Subscription
from subscriptions.reports.standing import record_day

__all__ = ["run_storefront"]

_EVERYTHING = Q()


def run_storefront(
    storefront: Storefront,
    now: datetime,
    *,
    stage: Stage | None = None,
    dry_run: bool = False,
    progress: Progress | None = None,
    call_for_help: Callable[[Run], object] | None = None,
) -> Figures:
    """Serve everything that is due at `now`. Safe to repeat, to overlap, and to kill.

    If there is enough to share, `call_for_help` may ask other processes to `join_run`. This one
    goes on until no share is left, whether or not they come. The figures are of its own part.
    """
    if now > timezone.now() and not storefront.sandbox:
        raise ValueError("Only a sandbox can be run as of a time in the future.")
    worker = Worker(Context(storefront, now, staff=True), dry_run=dry_run)
    if dry_run:
        _rehearse(worker, _stages(stage), progress)
        return worker.figures
    run = Run.objects.create(storefront=storefront, as_of=now, stage=stage or "")
    with _recording_failure(worker, run):
        reconcile(worker)
        run.figures = worker.figures.as_json()
        run.shares_waiting = (
            shares.divide(worker, _stages(stage)) if call_for_help else shares.WHOLE
        )
        run.save(update_fields=("figures", "shares_waiting"))
    if call_for_help and len(run.shares_waiting) > 1:
        call_for_help(run)
    return _serve_shares(worker, run, progress)


def join_run(run: Run) -> Figures:
    """Serve shares of a run that another process has started, until none is left."""
    return _serve_shares(Worker(Context(run.storefront, run.as_of, staff=True)), run, None)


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


def _serve_shares(worker: Worker, run: Run, progress: Progress | None) -> Figures:
    total, worker.figures = worker.figures, Figures()
    with _recording_failure(worker, run):
        while (accounts := shares.take_share(run.pk)) is not None:
            serve_due(worker, _stages(run.stage), accounts, progress)
            finished = shares.hand_in(run.pk, worker.figures)
            total.add(worker.figures)
            worker.figures = Figures()
            if finished and not run.stage:
                record_day(worker.storefront, worker.today)
    return total


def _stages(only: str | None) -> list[Stage]:
    return [Stage(only)] if only else list(Stage)


@contextmanager
def _recording_failure(worker: Worker, run: Run) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        with suppress(*OUTAGES):  # The first error is the one worth raising.
            shares.hand_in(run.pk, worker.figures, error)
        raise
