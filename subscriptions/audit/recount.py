"""The audit, top to bottom."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.utils import timezone

from orders.models import Storefront
from subscriptions.audit import counts, gateway, money, stuck
from subscriptions.audit.findings import Finding


def audit_storefront(storefront: Storefront) -> list[Finding]:
    """What disagrees or is stuck. It writes nothing, and holds up no run."""
    wall_clock = timezone.now()
    with _snapshot():
        findings = [
            *counts.check(storefront),
            *money.check(storefront),
            *stuck.check(storefront, wall_clock),
        ]
    if storefront.sandbox:
        findings += gateway.check(storefront)
    return findings


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every query in the block sees the same moment, whatever is committed meanwhile."""
    if connection.in_atomic_block:  # The caller's transaction decides what is seen.
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # atomic() would take SQLite's one write lock.
            try:
                yield
            finally:
                connection.rollback()
