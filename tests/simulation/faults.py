"""Deciding when something goes wrong, and killing the simulated process when it is a crash."""

import sys
from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch

from django.db import DEFAULT_DB_ALIAS, DataError, connections

# The functions that open a transaction, or on whose behalf a processor is called.
_STEPS = {
    "claim": "claim",
    "_save_references": "saving references",
    "_settle": "settle",
    "_take_over": "takeover",
    "write_unwritten_orders": "writing a paid order",
    "renew": "renewal",
    "record_failures": "recording failures",
    "place_order": "checkout",
    "refund": "refund",
    "changing": "change",
    "commit": "change",
    "_try_now": "change",
}
_MOST_LIKELY = 0.25
_FIRST_TIME = 0.4


class Crash(BaseException):
    """The process is gone."""


class Injected(Exception):  # noqa: N818
    """An error that the simulation raised on purpose."""


class UnwritableError(Injected, DataError):
    pass


def _callers():
    frame = sys._getframe()
    while frame and frame.f_code.co_name != "as_a_process":
        if frame.f_globals["__name__"].startswith("subscriptions."):
            yield frame.f_code.co_name
        frame = frame.f_back


def _step():
    """None for the simulation's own writes."""
    callers = list(_callers())
    other = "another transaction" if "run_storefront" in callers else None
    return next((_STEPS[name] for name in callers if name in _STEPS), other)


class Faults:
    def __init__(self, random, crash_rate):
        self.random, self.crash_rate = random, crash_rate
        self.fired = Counter()
        self.active = False
        self.days = 1
        self.orders_unwritable = False
        self._passed = Counter()
        self._dead = False

    def strikes(self, kind, chance):
        """A kind that has yet to strike is likelier to, so that a short run meets them all."""
        chance = chance if self.fired[kind] else max(chance, _FIRST_TIME)
        struck = self.active and self.random.random() < chance
        if struck:
            self.fired[kind] += 1
        return struck

    @contextmanager
    def suspended(self):
        was, self.active = self.active, False
        try:
            yield
        finally:
            self.active = was

    def as_a_process(self, work, *args):
        """Returns what `work` does, or None if it crashed."""
        try:
            return work(*args)
        except Crash:
            return None
        finally:
            self._dead = False

    def may_crash(self, point):
        """Each point crashes about `crash_rate` times a day, however often it is passed."""
        self._passed[point] += 1
        chance = min(_MOST_LIKELY, self.crash_rate * self.days / self._passed[point])
        if self._dead or self.strikes(f"crash {point}", chance):
            self._dead = True
            raise Crash(point)

    def may_crash_around(self, when, call):
        self.may_crash(f"{when} {call}" + (", reconciling" if "reconcile" in _callers() else ""))

    @contextmanager
    def in_the_database(self):
        """Crash midway through a transaction's writes, just before its commit, or just after."""
        connection = connections[DEFAULT_DB_ALIAS]
        really_commit = connection.commit

        def commit():
            if not (step := _step()):
                really_commit()
                return
            try:
                self.may_crash(f"before committing {step}")
            except Crash:
                connection.rollback()
                raise
            really_commit()
            self.may_crash(f"after committing {step}")

        def execute(really_execute, sql, *args):
            if self._dead:  # No handler gets to tidy up.
                raise Crash
            # COPY passes no wrapper, but on PostgreSQL each one follows a request for its ids.
            copies = sql.startswith("SELECT nextval")
            writes = connection.in_atomic_block and (copies or sql.startswith(("INSERT", "UPDATE")))
            if writes and (step := _step()):
                self.may_crash(f"midway through {step}")
                inserts_lines = sql.startswith("INSERT") and '"orders_orderitem"' in sql
                writes_order = inserts_lines or (copies and args[0][0] == "orders_orderitem")
                if self.orders_unwritable and writes_order and _settling_a_cycle(step):
                    raise UnwritableError
            return really_execute(sql, *args)

        with patch.object(connection, "commit", commit), connection.execute_wrapper(execute):
            yield


def _settling_a_cycle(step):
    return step == "settle" and "place_order" not in _callers()
