"""Private folders for uploads and for reports on them, which last a day at most."""

import shutil
import time
from datetime import timedelta
from pathlib import Path

from django.conf import settings

_KEPT_FOR = timedelta(days=1)


def folder(user_id: int, key: str) -> Path:
    """It may not exist. `key` is a slug."""
    return _root() / f"{user_id}-{key}"


def create(path: Path) -> bool:
    """False if it is there already: of two callers at once, only one gets True."""
    sweep()
    _root().mkdir(mode=0o700, exist_ok=True)
    try:
        path.mkdir(mode=0o700)
    except FileExistsError:
        return False
    return True


def is_held(path: Path) -> bool:
    try:
        return time.time() - path.stat().st_mtime < _KEPT_FOR.total_seconds()
    except FileNotFoundError:
        return False


def remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)  # Another process may be removing it too.


def sweep() -> None:
    """Remove what has had its day."""
    for path in _root().glob("*"):
        if path.exists() and not is_held(path):
            remove(path)


def _root() -> Path:
    return Path(settings.PERENNIAL_HOME, "held")
