"""Running Perennial as its users do: in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

from django.db import connection

CHECKOUT = Path(__file__).resolve().parent.parent
PERENNIAL = [sys.executable, str(CHECKOUT / "manage.py")]
_OURS = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "PERENNIAL_", "CELERY_", "EMAIL_URL", "DEBUG")


def environment(**variables):
    """That of a fresh installation, plus `variables`."""
    inherited = {
        name: value for name, value in os.environ.items() if value and not name.startswith(_OURS)
    }
    return inherited | {"PYTHONPATH": str(CHECKOUT)} | variables


def perennial(*args, cwd, **variables):
    return subprocess.run(
        [*PERENNIAL, *args],
        cwd=cwd,
        env=environment(**variables),
        capture_output=True,
        text=True,
        check=False,
        timeout=120,
    )


def shared_database_url():
    """The test database. Another process sees only what is committed: use `transactional_db`."""
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        return f"sqlite:///{name}"
    return urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
