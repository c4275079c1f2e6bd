"""The short simulation. `make simulate` is the long one."""

from collections import Counter
from itertools import product

import pytest
from django.db import connection

from tests.simulation.world import SHORT, World

pytestmark = pytest.mark.django_db(transaction=True)

TRANSACTIONS = (
    "claim",
    "saving references",
    "settle",
    "takeover",
    "writing a paid order",
    "renewal",
    "checkout",
    "refund",
    "change",
)
CALLS = (
    "preparing",
    "charge",
    "refund",
    "preparing, reconciling",
    "charge, reconciling",
    "look-up, reconciling",
    "void, reconciling",
)
FAULTS = {
    *(
        f"crash {when} {step}"
        for when, step in (
            *product(("midway through", "before committing", "after committing"), TRANSACTIONS),
            *product(("before", "during", "after"), CALLS),
        )
    ),
    *(
        f"timeout {when} {call}"
        for when, call in product(
            ("before", "after"), ("preparing", "charge", "refund", "look-up", "void")
        )
    ),
    "soft decline",
    "hard decline",
    "action required",
    "pending",
    "pending, then declined",
    "refund declined",
    "refund pending",
    "rate limit",
    "outage",
    "stall beyond the lease",
    "missed runs",
    "orders unwritable",
    "action during a call",
    "change during a call",
}
ACTIONS = {
    "checkout",
    "new card",
    "retry",
    "pay now",
    "refund",
    "refund, refused",
    "mark paid",
    "mark not taken",
    "order now, again",
}
CHANGES = (
    "cancel now",
    "cancel period_end",
    "uncancel",
    "pause, open",
    "pause, dated",
    "resume",
    "skip",
    "unskip",
    "reschedule",
    "order now",
    "quantity",
    "swap, same schedules",
    "swap, other schedules",
    "address",
    "auto-renew",
    "price",
)


@pytest.fixture
def _commits_that_do_not_wait_for_the_disk():
    """There are thousands, and only the simulated process crashes, never the database."""
    if connection.vendor == "postgresql":
        connection.cursor().execute("SET synchronous_commit = off")
    yield
    if connection.vendor == "postgresql":
        connection.cursor().execute("RESET synchronous_commit")


@pytest.mark.usefixtures("_commits_that_do_not_wait_for_the_disk")
def test_the_books_are_right_after_every_kind_of_fault():
    wanted = FAULTS | ACTIONS | {f"{change}, made" for change in CHANGES}
    happened, cycles = Counter(), 0
    # Two seeds, for both kinds of catch-up; more only if a rare fault has yet to strike.
    for seed in range(8):
        report = World(seed, SHORT).live()
        assert not report.findings, report.failure()
        happened += report.faults + report.actions
        cycles += report.cycles
        if seed and wanted <= set(happened):
            break
    assert wanted - set(happened) == set()
    assert cycles >= 500
