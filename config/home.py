"""PERENNIAL_HOME: the folder for everything that an installation writes."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured


def make_home(path: str) -> Path:
    home = Path(path).expanduser().resolve()
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"PERENNIAL_HOME: cannot use {home} as a folder ({error.strerror})."
        ) from error
    return home


def stored_secret_key(home: Path) -> str:
    """Generated on first use. Processes that start together all get the same one."""
    path = home / "secret-key"
    try:
        if not path.exists():
            _create_once(path, secrets.token_urlsafe(50))
        key = path.read_text().strip()
    except OSError as error:
        raise ImproperlyConfigured(
            f"Cannot use {path} ({error.strerror}). Set SECRET_KEY, or another PERENNIAL_HOME."
        ) from error
    if not key:
        raise ImproperlyConfigured(f"{path} is empty. Delete it, and a new key is generated.")
    return key


def _create_once(path: Path, text: str) -> None:
    """A link appears whole or not at all, and never replaces a file."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(text)
        draft.flush()
        os.fsync(draft.fileno())
        with suppress(FileExistsError):
            path.hardlink_to(draft.name)
