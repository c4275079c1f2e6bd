"""How fast a processor is called, and when it is left alone."""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from django.db import transaction

from payments.models import Pace
from payments.processors import Outcome

_Answer = TypeVar("_Answer")

# A timeout can be one payment's own, so it takes more of them to give up on a processor.
_STRIKES = {Outcome.UNAVAILABLE: 5, Outcome.UNKNOWN: 1}
_STRIKES_TO_GIVE_UP = 100
# A call may start a little after its turn. The unused share of the limit makes room for that.
_SECONDS_LATE, _SHARE_USED = 0.015, 0.97
_SECONDS_BOOKED = 0.1
_SECONDS_AHEAD = 60


def paced(
    calls: Sequence[Callable[[], _Answer]], wait_for_turn: Callable[[], None], at_once: int
) -> list[_Answer]:
    """A turn is taken only when a thread is free, and here, since threads use no database."""
    if min(at_once, len(calls)) <= 1:
        answers = []
        for call in calls:
            wait_for_turn()
            answers.append(call())
        return answers
    free, futures = threading.Semaphore(at_once), []
    with ThreadPoolExecutor(at_once, "perennial-gateway") as pool:
        for call in calls:
            free.acquire()
            wait_for_turn()
            futures.append(pool.submit(call))
            futures[-1].add_done_callback(lambda _: free.release())
    return [future.result() for future in futures]


class RateLimit:
    """Spaces a processor's calls evenly, across every process that shares the database.

    Each books its turns in one row, by the wall clock. So the hosts' clocks must agree.
    """

    def __init__(self, name: str, per_second: float | None) -> None:
        self._name = name
        self._gap = 1 / (per_second * _SHARE_USED) if per_second else 0
        self._turns: deque[float] = deque()
        self._seconds_to_commit = 0.0  # Or on a slow disk, each turn would pass while it is booked.

    def wait(self) -> None:
        """Until this caller's turn. One that has passed is given up, or calls would bunch."""
        while self._gap:
            turn = self._turns.popleft() if self._turns else self._book()
            time.sleep(max(0, turn - time.time()))
            if time.time() - turn <= _SECONDS_LATE:
                return

    def _book(self) -> float:
        count = max(1, int(_SECONDS_BOOKED / self._gap))
        with transaction.atomic():
            pace, _ = Pace.objects.select_for_update().get_or_create(processor=self._name)
            soonest = time.time() + self._seconds_to_commit
            clock_went_back = pace.booked_until > soonest + _SECONDS_AHEAD + self._gap
            first = soonest if clock_went_back else max(soonest, pace.booked_until)
            pace.booked_until = first + count * self._gap
            pace.save(update_fields=("booked_until",))
            began = time.time()
        self._seconds_to_commit = time.time() - began
        self._turns.extend(first + turn * self._gap for turn in range(1, count))
        return first


class Breaker:
    """Opens after 20 calls in a row were unavailable, or 100 went unanswered."""

    def __init__(self) -> None:
        self._strikes = 0
        self._lock = threading.Lock()

    @property
    def is_open(self) -> bool:
        return self._strikes >= _STRIKES_TO_GIVE_UP

    def note(self, outcome: Outcome) -> None:
        with self._lock:
            if not self.is_open:
                self._strikes = self._strikes + _STRIKES[outcome] if outcome in _STRIKES else 0
