import sqlite3
from contextlib import closing, contextmanager

import pytest
from django.db import connection, transaction

from tests.payments.conftest import notify, point_stripe_at, stripe
from tests.shop import Shop

__all__ = ["notify", "point_stripe_at", "stripe"]


@pytest.fixture
def shop(transactional_db):
    return Shop()


@pytest.fixture
def lost(shop):
    """Back up before the block, and restore after it. Only the gateway remembers it."""
    return _restored_from_a_copy if connection.vendor == "sqlite" else _rolled_back


@contextmanager
def _restored_from_a_copy():
    with closing(sqlite3.connect(":memory:")) as backup:
        connection.connection.backup(backup)
        yield
        backup.backup(connection.connection)


@contextmanager
def _rolled_back():
    with transaction.atomic():
        connection.atomic_blocks[-1]._from_testcase = True  # So that durable blocks may nest in it.
        yield
        transaction.set_rollback(True)
