"""How far a client can sync without stepping over a row that is still to be committed."""

from datetime import datetime, timedelta

from django.db import connection
from django.utils import timezone

# A writer locks its account before it stamps a row, and that lock gives it a `backend_xid`.
_AGE_OF_OLDEST_WRITER = """
    SELECT clock_timestamp() - min(xact_start) FROM pg_stat_activity
    WHERE datname = current_database() AND backend_type = 'client backend'
      AND backend_xid IS NOT NULL AND pid <> pg_backend_pid()
"""


def horizon() -> datetime | None:
    """Every row stamped up to this moment is committed. Ask before reading the rows.

    SQLite needs none: its writers take turns, so they commit in the order of their stamps.
    """
    if connection.vendor != "postgresql":
        return None
    # Never later than now, since a writer may begin between this query and the next.
    now = timezone.now()
    with connection.cursor() as cursor:
        cursor.execute(_AGE_OF_OLDEST_WRITER)
        age: timedelta | None = cursor.fetchone()[0]
    # An age, not a time: the database's clock need not agree with the one that stamps rows.
    return now if age is None else now - age - timedelta.resolution
