"""Work that may outlast a request, done in a thread of the web process, so it needs no broker.

The thread holds a lock on a file, which the system frees if the process dies. So any process can
tell a job that is working from one that was cut short.
"""

import json
import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from threading import Thread
from typing import IO, Any

from django.core.files import locks
from django.db import connections
from django.urls import reverse

from subscriptions import held
from subscriptions.admin.cards import Card
from subscriptions.engine.stages import Progress
from subscriptions.errors import RefusedError, describe

logger = logging.getLogger(__name__)

# Most jobs are done by then, and their first page is their report.
_SECONDS_TO_WAIT = 2
# A job that was claimed longer ago than this, and has not started, never will.
_SECONDS_TO_START = 60


@dataclass(frozen=True, slots=True)
class Report:
    """What a job has to say. Its cards hold only text and numbers."""

    summary: str
    cards: Sequence[Card] = ()
    #: It is a preview, of an upload that can now be imported.
    confirmable: bool = False


Work = Callable[[Progress], Report]


class Job:
    """One user's job. A key starts one job, however often it is sent."""

    def __init__(self, user_id: int, key: str) -> None:
        self.key, self.folder = key, held.folder(user_id, key)

    @property
    def url(self) -> str:
        return reverse("office:job", args=[self.key])

    def exists(self) -> bool:
        return held.is_held(self.folder)

    def claim(self) -> bool:
        return held.create(self.folder)

    def start(self, title: str, back_url: str, work: Work) -> None:
        """After `claim`."""
        lock = (self.folder / "lock").open("ab")
        locks.lock(lock, locks.LOCK_EX)
        self.write("about", {"title": title, "back_url": back_url})
        _detach(lambda: self._do(work, lock))

    def is_working(self) -> bool:
        """Also between `claim` and `start`, when a second click may already be looking."""
        try:
            if not self._path("about").exists():
                return time.time() - self.folder.stat().st_mtime < _SECONDS_TO_START
            with (self.folder / "lock").open("rb") as lock:
                return not locks.lock(lock, locks.LOCK_SH | locks.LOCK_NB)
        except FileNotFoundError:
            return False

    def read(self, name: str) -> dict[str, Any]:
        try:
            return dict(json.loads(self._path(name).read_text()))
        except FileNotFoundError:
            return {}

    def write(self, name: str, content: dict[str, Any]) -> None:
        """Whole or not at all, since a page may read it at any moment."""
        draft = self.folder / "draft"
        draft.write_text(json.dumps(content))
        draft.replace(self._path(name))

    def _path(self, name: str) -> Path:
        return self.folder / f"{name}.json"

    def _do(self, work: Work, lock: IO[bytes]) -> None:
        with lock:
            try:
                report = work(self._note_progress)
            except RefusedError as refusal:
                report = Report(refusal.message)
            except Exception as error:
                logger.exception("A job of the back office failed.")
                report = Report(f"It stopped with an error. {describe(error)}")
            self.write("report", asdict(report))

    def _note_progress(self, step: str, done: int, total: int) -> None:
        self.write("progress", {"step": step, "done": done, "total": total})


def _detach(task: Callable[[], None]) -> None:
    def run() -> None:
        try:
            task()
        finally:
            connections.close_all()

    thread = Thread(target=run, name="back-office-job", daemon=False)
    thread.start()
    thread.join(_SECONDS_TO_WAIT)
