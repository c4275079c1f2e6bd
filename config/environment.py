"""Reading settings from the environment, with a message that names a bad one."""

import os
import re
import sys
import warnings
from collections.abc import Iterator
from email.utils import parseaddr
from io import StringIO
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

_SETTINGS = "config.settings"
_SQLITE = "django.db.backends.sqlite3"
_POSTGRESQL = "django.db.backends.postgresql"
# Compiling a query takes PostgreSQL longer than any of ours takes to run.
_POSTGRESQL_OPTIONS = {"connect_timeout": 10, "options": "-c jit=off"}
_SQLITE_OPTIONS = {
    # A transaction takes the write lock as it begins, so it stands in for row locks.
    "transaction_mode": "IMMEDIATE",
    "timeout": 120,
    "init_command": "PRAGMA journal_mode=WAL",
}
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")
_DOTENV_LINE = re.compile(
    r"""(?P<assignment> (?:export\ )? \w+ = (?: '[^']*' | "(?:[^"\\]|\\.)*" | (?!['"]) .*? ))
    (?: \s+ \# .* )?""",
    re.VERBOSE | re.ASCII,
)


def load_dotenv() -> None:
    """Fill in what the environment leaves unset, from `.env` in the current folder."""
    path = Path(".env").absolute()
    is_virtualenv = os.path.isfile(path / "pyvenv.cfg")  # noqa: PTH113 (`is_file` can raise)
    if os.path.lexists(path) and not is_virtualenv:
        environ.Env.read_env(StringIO("\n".join(_assignments(path))))


def _assignments(dotenv: Path) -> Iterator[str]:
    """Left to the library, what it cannot read is passed over, and the defaults are used."""
    try:
        lines = dotenv.read_text("utf-8-sig").splitlines()
    except OSError as error:
        raise ImproperlyConfigured(f"Cannot read {dotenv} ({error.strerror}).") from error
    except UnicodeError:
        raise ImproperlyConfigured(f"Cannot read {dotenv}. Save it as UTF-8.") from None
    for position, line in enumerate(map(str.strip, lines), start=1):
        if parts := _DOTENV_LINE.fullmatch(line):
            yield parts["assignment"]
        elif line and not line.startswith("#"):
            # The message leaves out the line, which may hold a password.
            raise ImproperlyConfigured(
                f'Line {position} of {dotenv} must look like NAME=value or NAME="value".'
            )


def choose_settings() -> None:
    """Perennial's settings, unless a shop names its own, which may be in the current folder."""
    load_dotenv()
    module = os.environ["DJANGO_SETTINGS_MODULE"] = text("DJANGO_SETTINGS_MODULE", _SETTINGS)
    if module != _SETTINGS and (here := str(Path.cwd())) not in sys.path:
        sys.path.append(here)  # Last, so that a stray file shadows no installed package.


def text(name: str, default: str = "") -> str:
    """A blank variable counts as unset."""
    return os.environ.get(name, "").strip() or default


def words(name: str, default: str = "") -> list[str]:
    return text(name, default).replace(",", " ").split()


def flag(name: str) -> bool:
    value = text(name, "false")
    if value.lower() not in _YES + _NO:
        raise ImproperlyConfigured(f"{name} must be true or false, not “{value}”.")
    return value.lower() in _YES


def number(name: str, default: int, *, least: int, most: int) -> int:
    value = text(name, str(default))
    if not (value.isdecimal() and least <= int(value) <= most):
        raise ImproperlyConfigured(
            f"{name} must be a whole number from {least} to {most}, not “{value}”."
        )
    return int(value)


def choice(name: str, default: str, *, among: tuple[str, ...]) -> str:
    value = text(name, default)
    if value.lower() not in among:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(among)}, not “{value}”.")
    return value.lower()


def site(name: str, default: str) -> str:
    """Without a slash at its end."""
    value = text(name, default).rstrip("/")
    if not re.fullmatch(r"https?://([\w-]+(\.[\w-]+)*|\[[0-9a-fA-F:]+\])(:\d{1,5})?", value):
        raise ImproperlyConfigured(
            f"{name} must look like https://shop.example.com, not “{value}”."
        )
    return value


def sender(name: str, default: str) -> str:
    value = text(name, default)
    if not (value.isprintable() and re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(value)[1])):
        raise ImproperlyConfigured(
            f"{name} must look like shop@example.com or Shop <shop@example.com>, not “{value}”."
        )
    return value


def database(name: str, default_file: Path) -> dict[str, Any]:
    config: dict[str, Any] = {"ENGINE": _SQLITE, "NAME": str(default_file)}
    if url := text(name):
        # The messages leave out the URL, which may hold a password.
        try:
            with warnings.catch_warnings(action="ignore"):
                config = environ.Env.db_url_config(url)
        except ValueError:
            config = {}
    if config.get("ENGINE") == _SQLITE:
        return {**config, "OPTIONS": _SQLITE_OPTIONS | config.get("OPTIONS", {})}
    if config.get("ENGINE") == _POSTGRESQL:
        return {**config, "OPTIONS": _POSTGRESQL_OPTIONS | config.get("OPTIONS", {})}
    raise ImproperlyConfigured(
        f"{name} must look like postgresql://USER:PASSWORD@HOST:PORT/NAME or sqlite:////PATH."
    )


def email(name: str, default_folder: Path) -> dict[str, Any]:
    """Django's `EMAIL_*` settings."""
    if not (url := text(name)):
        backend = "django.core.mail.backends.filebased.EmailBackend"
        return {"EMAIL_BACKEND": backend, "EMAIL_FILE_PATH": default_folder}
    try:
        config: dict[str, Any] = environ.Env.email_url_config(url)
    except (ValueError, ImproperlyConfigured):
        raise ImproperlyConfigured(
            f"{name} must look like smtp+tls://USER:PASSWORD@HOST:PORT."
        ) from None
    return config
