"""Probes for a load balancer and a monitor. Anyone may ask, so the answer is one word."""

import logging
from collections.abc import Callable
from http import HTTPStatus

from django.db import Error as DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils import timezone

from config.proxies import View
from orders.models import Storefront
from subscriptions.reports.runs import run_is_overdue

logger = logging.getLogger(__name__)


def _database_answers() -> bool:
    Storefront.objects.exists()  # From a table, since SQLite makes an empty file of a lost one.
    return True


def _runs_keep_coming() -> bool:
    now = timezone.now()
    overdue = [shop.slug for shop in Storefront.objects.all() if run_is_overdue(shop, now)]
    if overdue:
        logger.warning("A run is overdue for %s.", ", ".join(overdue))
    return not overdue


_PROBES = {"/health/": _database_answers, "/health/runs/": _runs_keep_coming}


def health_middleware(get_response: View) -> View:
    """First in line: a probe comes over plain HTTP, to an address that is no allowed host."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        probe = _PROBES.get(request.path_info)
        if probe is None or request.method not in ("GET", "HEAD"):
            return get_response(request)
        word, status = ("ok", HTTPStatus.OK)
        if not _passes(probe):
            word, status = ("failing", HTTPStatus.SERVICE_UNAVAILABLE)
        return HttpResponse(
            f"{word}\n", "text/plain", status, headers={"Cache-Control": "no-store"}
        )

    return middleware


def _passes(probe: Callable[[], bool]) -> bool:
    try:
        return probe()
    except DatabaseError:
        logger.exception("The database does not answer.")
        return False
