"""Whether a storefront's runs keep coming."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import QuerySet

from orders.models import Storefront
from subscriptions.models import Run, RunStatus
from subscriptions.models.statuses import LIVE


def whole_runs(storefront: Storefront) -> QuerySet[Run]:
    """Those that went through every stage to the end, latest first. A dry run leaves no record."""
    return storefront.runs.filter(status=RunStatus.FINISHED, stage="").order_by("-started_at")


def run_is_overdue(storefront: Storefront, wall_clock: datetime) -> bool:
    """Whether subscriptions have been waiting too long for a whole run."""
    limit = wall_clock - timedelta(hours=settings.PERENNIAL_RUN_OVERDUE_HOURS)
    recent = whole_runs(storefront).filter(started_at__gte=limit)
    if not storefront.sandbox:  # A run as of last week has not served today.
        recent = recent.filter(as_of__gte=limit)
    waiting = storefront.subscriptions.top_level().filter(LIVE, created_at__lt=limit)
    return not recent.exists() and waiting.exists()
