"""How fast a processor is called, and when it is left alone."""

import threading
import time

from payments.processors import Outcome

# A timeout can be one payment's own, so it takes more of them to give up on a processor.
_STRIKES = {Outcome.UNAVAILABLE: 5, Outcome.UNKNOWN: 1}
_STRIKES_TO_GIVE_UP = 100


class RateLimit:
    """Spaces calls evenly, across threads."""

    def __init__(self, per_second: float | None) -> None:
        self._gap = 1 / per_second if per_second else 0
        self._next = 0.0
        self._lock = threading.Lock()

    def wait(self) -> None:
        if self._gap:
            with self._lock:
                time.sleep(max(0, self._next - time.monotonic()))
                self._next = time.monotonic() + self._gap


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
