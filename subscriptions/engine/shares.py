"""Sharing a run among workers: its record hands out ranges of accounts, and adds up the figures.

A share only saves two workers from queueing for the same locks. One that is lost with its worker
is still due, and the next run serves it.
"""

import logging
from collections.abc import Sequence
from datetime import timedelta
from itertools import islice

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from subscriptions.engine.figures import Figures
from subscriptions.engine.worker import Worker
from subscriptions.errors import describe
from subscriptions.models import Run, RunStatus, Stage

logger = logging.getLogger(__name__)

_BATCHES_PER_SHARE = 2
WHOLE = [0]


def divide(worker: Worker, stages: Sequence[Stage]) -> list[int]:
    """The id of each share's first account. Together the shares cover every account."""
    subscriptions = worker.storefront.subscriptions.all()
    first, *others = (
        subscriptions.date_reached(stage, worker.today).values_list("account", flat=True)
        for stage in stages
    )
    accounts = first.union(first, *others).order_by("account").iterator()
    size = _BATCHES_PER_SHARE * settings.PERENNIAL_BATCH_SIZE
    return [*WHOLE, *islice(accounts, size, None, size)]


@transaction.atomic
def take_share(run_id: int) -> Q | None:
    """Its accounts, or None if every share has been taken."""
    run = Run.objects.select_for_update().filter(pk=run_id, status=RunStatus.RUNNING).first()
    if run is None or not run.shares_waiting:
        return None
    start, *run.shares_waiting = run.shares_waiting
    run.shares_in_hand += 1
    run.save(update_fields=("shares_waiting", "shares_in_hand"))
    accounts = Q(account__gte=start) if start else Q()
    return accounts & Q(account__lt=run.shares_waiting[0]) if run.shares_waiting else accounts


@transaction.atomic
def hand_in(run_id: int, figures: Figures, error: BaseException | None = None) -> bool:
    """Returns whether that finished the run. After an error, no more shares are handed out."""
    run = Run.objects.select_for_update().get(pk=run_id)
    was_running = run.status == RunStatus.RUNNING
    figures_so_far = Figures.from_json(run.figures)
    figures_so_far.add(figures)
    run.figures, run.shares_in_hand = figures_so_far.as_json(), max(run.shares_in_hand - 1, 0)
    if error:
        run.status, run.failure = RunStatus.FAILED, describe(error)
    elif run.status == RunStatus.RUNNING and not (run.shares_waiting or run.shares_in_hand):
        run.status = RunStatus.FINISHED
    if run.status != RunStatus.RUNNING:
        run.finished_at = timezone.now()
    run.save()
    if was_running and run.finished_at and logger.isEnabledFor(logging.INFO):
        _log_ending(run, run.finished_at - run.started_at)
    return run.status == RunStatus.FINISHED


def _log_ending(run: Run, took: timedelta) -> None:
    """Problems are only counted, since they quote exceptions."""
    fields = {
        "run": run.pk,
        "storefront": run.storefront.slug,
        "status": run.status,
        "stage": run.stage,
        "seconds": round(took.total_seconds(), 3),
        **run.figures,
        "problems": len(run.figures["problems"]),
    }
    logger.info("%s %s.", run, run.status, extra={"fields": fields})
