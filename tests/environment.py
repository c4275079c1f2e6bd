"""A pytest plugin: where tests write, and which of them can run here.

A test marked `postgres` or `sqlite` runs only on that database, and one marked `redis` or `browser`
only where `redis-server` or `chromium` is on PATH. Elsewhere they are deselected.
With `--ci`, Redis and Chromium must be there, no test may skip, and `IN_CI` picks the database.
"""

import os
import shutil
import tempfile
from pathlib import Path

import pytest
import redis

REDIS_SERVER = shutil.which("redis-server")
CHROMIUM = shutil.which("chromium")
DATABASE_MARKERS = {"postgres": "postgresql", "sqlite": "sqlite"}
# Every test on both databases would take CI too long. What is slow, and asks little of the database
# that other tests do not, runs on the quicker one.
IN_CI = {
    "": {"postgres"},
    "engine/": set(),
    "orders/": set(),
    "restoring/": set(),
    "admin/test_permissions.py": {"sqlite"},
    "commands/test_demo.py": {"sqlite"},
    "hooks/": {"sqlite"},
    "importing/": {"sqlite"},
    "importing/test_subscriptions.py": set(),
    "simulation/": {"sqlite"},
    "web/": {"sqlite"},
    "web/test_self_service.py": {"postgres"},
}


def pytest_addoption(parser):
    parser.addoption("--ci", action="store_true", help="require Redis and Chromium; fail on skips")
    parser.addoption("--screenshots", type=Path, help="a folder for a picture of each shop page")


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests(early_config):
    """Runs before the settings are read, in each xdist worker too."""
    home = tempfile.mkdtemp(prefix="perennial-tests-")
    early_config.add_cleanup(lambda: shutil.rmtree(home, ignore_errors=True))
    os.environ["PERENNIAL_HOME"] = home
    # A blank variable keeps a developer's .env from pointing tests at real services.
    for name in ("DATABASE_URL", "EMAIL_URL", "DEBUG", "ALLOWED_HOSTS", "PERENNIAL_TEMPLATES"):
        os.environ.setdefault(name, "")
    for name in ("SITE_URL", "EMAIL_FROM", "SANDBOX_SENDS_EMAIL", "LOG_FORMAT", "TRUSTED_PROXIES"):
        os.environ[name] = ""
    os.environ["CELERY_BROKER_URL"] = "memory://"
    return (yield)


def pytest_configure(config):
    from django.conf import settings

    quick = "django.contrib.auth.hashers.MD5PasswordHasher"
    settings.PASSWORD_HASHERS = [quick, *settings.PASSWORD_HASHERS]
    database = settings.DATABASES["default"]
    if "sqlite" in database["ENGINE"]:
        # A file, which threads and subprocesses can share.
        database.setdefault("TEST", {})["NAME"] = str(Path(settings.PERENNIAL_HOME, "test.sqlite3"))
    if config.getoption("ci"):
        if not REDIS_SERVER:
            raise pytest.UsageError("--ci needs redis-server on PATH.")
        if not CHROMIUM:
            raise pytest.UsageError("--ci needs chromium on PATH.")
        config.pluginmanager.register(NoSkips())


def database_in_ci(test):
    """As a marker, or none for both. The longest path that matches counts."""
    paths = [path for path in IN_CI if test.startswith(f"tests/{path}")]
    return IN_CI[max(paths, key=len)]


def pytest_collection_modifyitems(config, items):
    from django.db import connection

    absent = {mark for mark, vendor in DATABASE_MARKERS.items() if vendor != connection.vendor}
    if not REDIS_SERVER:
        absent.add("redis")
    if not CHROMIUM:
        absent.add("browser")
    selected, deselected = [], []
    for item in items:
        marks = {mark.name for mark in item.iter_markers()}
        if marks >= DATABASE_MARKERS.keys():
            raise pytest.UsageError(f"{item.nodeid} is marked for both databases: it never runs.")
        if config.getoption("ci") and not marks & DATABASE_MARKERS.keys():
            marks |= database_in_ci(item.nodeid)
        (deselected if marks & absent else selected).append(item)
    config.hook.pytest_deselected(items=deselected)
    items[:] = selected


def redis_answers(url):
    try:
        with redis.Redis.from_url(url, socket_timeout=2, retry=None) as client:
            return client.ping()
    except redis.RedisError:
        return False


class NoSkips:
    def __init__(self):
        self.skipped = []

    def pytest_runtest_logreport(self, report):
        if report.skipped:
            self.skipped.append(report.nodeid)

    pytest_collectreport = pytest_runtest_logreport

    def pytest_sessionfinish(self, session):
        if self.skipped and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter):
        for test in self.skipped:
            terminalreporter.write_line(f"Skipped, which --ci forbids: {test}", red=True)
