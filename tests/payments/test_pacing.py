"""The rate limit, on a clock that moves only when someone sleeps."""

from itertools import pairwise

import pytest

from payments import pacing
from payments.pacing import RateLimit


class Clock:
    now = 1000.0

    def time(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds


@pytest.fixture
def clock(db, monkeypatch):
    monkeypatch.setattr(pacing, "time", Clock())
    return pacing.time


def turn(limit, clock):
    limit.wait()
    return clock.now


def test_two_workers_together_keep_to_one_limit(clock):
    workers = [RateLimit("gateway", 100), RateLimit("gateway", 100)]

    times = [turn(workers[call // 9 % 2], clock) for call in range(300)]

    assert min(later - earlier for earlier, later in pairwise(times)) > 0.01
    assert times[-1] - times[0] == pytest.approx(299 / 97)


def test_turns_that_have_passed_are_not_made_up_for(clock):
    limit = RateLimit("gateway", 100)
    limit.wait()
    clock.sleep(5)

    times = [turn(limit, clock) for _ in range(3)]

    assert times == pytest.approx([1005, 1005 + 1 / 97, 1005 + 2 / 97], abs=1e-6)


def test_neither_another_processor_nor_a_clock_set_back_holds_a_call_up(clock):
    RateLimit("gateway", 1).wait()
    assert turn(RateLimit("other", 1), clock) == 1000

    clock.now = 10
    assert turn(RateLimit("gateway", 1), clock) == 10


def test_with_no_limit_nothing_is_booked(clock, django_assert_num_queries):
    with django_assert_num_queries(0):
        assert turn(RateLimit("gateway", None), clock) == 1000
