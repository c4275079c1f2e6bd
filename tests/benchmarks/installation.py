"""A Perennial of the benchmark's own: a new database and home, driven from outside."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from subprocess import DEVNULL
from tempfile import TemporaryDirectory

import psycopg

CHECKOUT = Path(__file__).parents[2]
SERVER = os.environ.get("BENCHMARK_POSTGRES", "postgresql://postgres@127.0.0.1:5432").rstrip("/")
PERENNIAL = [sys.executable, str(CHECKOUT / "manage.py")]
_numbers = count(1)


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    output: str


@contextmanager
def database(template="template1"):
    """The name of a new database, which is dropped afterwards."""
    name = f"perennial_benchmark_{os.getpid()}_{next(_numbers)}"
    with psycopg.connect(f"{SERVER}/postgres", autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template} STRATEGY FILE_COPY")
        try:
            yield name
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def installation(like=None, **variables):
    """Migrated and empty, or a copy of another."""
    with database(like.database if like else "template1") as name, TemporaryDirectory() as home:
        new = Installation(name, Path(home), variables)
        if not like:
            new.perennial("migrate")
        yield new


class Installation:
    def __init__(self, database, home, variables):
        self.database, self.home, self.url = database, home, f"{SERVER}/{database}"
        self.environment = os.environ | {
            "DATABASE_URL": self.url,
            "PERENNIAL_HOME": str(home),
            "PYTHONPATH": str(CHECKOUT),
            **variables,
        }

    def perennial(self, *arguments):
        return self.timed(*arguments).output

    def timed(self, *arguments):
        """From the process's start to its end."""
        began = time.perf_counter()
        with self.start(*PERENNIAL, *arguments, stdout=subprocess.PIPE, text=True) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0, f"perennial {arguments[0]} failed."
        return Timing(time.perf_counter() - began, usage.ru_maxrss / 1024, output)

    def python(self, code):
        return self.perennial("shell", "--verbosity", "0", "--command", code).strip()

    def start(self, *command, **options):
        return subprocess.Popen(map(str, command), env=self.environment, cwd=self.home, **options)

    @contextmanager
    def running(self, *command, **options):
        with self.start(*command, stdout=DEVNULL, **options) as process:
            try:
                yield
            finally:
                process.terminate()

    def connect(self):
        return psycopg.connect(self.url, autocommit=True)

    def value(self, query, *values):
        with self.connect() as connection:
            return connection.execute(query, values or None).fetchone()[0]

    def rest(self):
        """As a database is after a quiet night."""
        with self.connect() as connection:
            connection.execute("VACUUM ANALYZE")
            connection.execute("CHECKPOINT")

    @contextmanager
    def serving(self):
        """The address of a web server on loopback."""
        with socket.create_server(("127.0.0.1", 0)) as free:
            address = free.getsockname()
        gunicorn = (sys.executable, "-m", "gunicorn", "--bind", "{}:{}".format(*address))
        with self.running(*gunicorn, "config.wsgi", stderr=DEVNULL):
            wait_until(lambda: listens(address), "The web server did not start.")
            yield "http://{}:{}".format(*address)


def wait_until(condition, complaint, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, complaint
        time.sleep(0.1)


def listens(address):
    with socket.socket() as probe:
        return probe.connect_ex(address) == 0
