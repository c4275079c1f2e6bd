"""The short simulation. `make simulate` is the long one."""

from collections import Counter
from itertools import product

import pytest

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
}
ACTIONS = {
    "checkout",
    "cancel now",
    "cancel period_end",
    "new card",
    "retry",
    "pay now",
    "refund",
    "refund, refused",
    "mark paid",
    "mark not taken",
}


def test_the_books_are_right_after_every_kind_of_fault():
    happened, cycles = Counter(), 0
    for seed in (0, 1):
        report = World(seed, SHORT).live()
        assert not report.findings, report.failure()
        happened += report.faults + report.actions
        cycles += report.cycles
    assert (FAULTS | ACTIONS) - set(happened) == set()
    assert cycles >= 500
