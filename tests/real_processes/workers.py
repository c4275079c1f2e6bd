"""Real Celery processes, on a Redis server of their own."""

import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from itertools import count

from django.conf import settings

from tests.environment import REDIS_SERVER, redis_answers
from tests.processes import environment, shared_database_url
from tests.real_processes.stage import wait_until


class Cluster:
    def __init__(self, folder, stack):
        self._folder, self._stack, self._numbers = folder, stack, count(1)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self._port = free.getsockname()[1]
        self.url = f"redis://127.0.0.1:{self._port}/0"
        self.living = []
        self.start_redis()

    def start_redis(self):
        """It keeps nothing on disk, so a restart loses every message."""
        options = ("--bind", "127.0.0.1", "--port", str(self._port), "--save", "")
        self.redis = self._start([REDIS_SERVER, *options], stdout=subprocess.DEVNULL)
        self.wait_until(lambda: redis_answers(self.url))

    def configure(self, *lines, base="config.settings"):
        (self._folder / "shop.py").write_text("\n".join([f"from {base} import *", *lines]))

    def worker(self, *options, **variables):
        alone = ("--without-mingle", "--without-gossip", f"--hostname={next(self._numbers)}")
        return self.celery("worker", "--concurrency=1", *alone, *options, **variables)

    def celery(self, *arguments, **variables):
        variables = environment(
            DJANGO_SETTINGS_MODULE="shop",
            DATABASE_URL=shared_database_url(),
            PERENNIAL_HOME=str(settings.PERENNIAL_HOME),
            CELERY_BROKER_URL=self.url,
            **variables,
        )
        command = [sys.executable, "-m", "celery", "-A", "config", *arguments]
        return self._start(command, env=variables, stdin=subprocess.PIPE)

    def kill(self, process):
        """SIGKILL."""
        self.living.remove(process)
        process.kill()
        process.wait()

    def wait_until(self, condition):
        def met():
            assert [process.args for process in self.living if process.poll() is not None] == []
            return condition()

        wait_until(met)

    def _start(self, command, **options):
        process = subprocess.Popen(command, cwd=self._folder, text=True, **options)
        self._stack.enter_context(process)
        self._stack.callback(_stop, process)
        self.living.append(process)
        return process


@contextmanager
def running_cluster(folder):
    with ExitStack() as stack:
        yield Cluster(folder, stack)


def _stop(process):
    if process.stdin:
        process.stdin.close()  # That opens its gate.
    process.terminate()
    try:
        process.wait(30)
    finally:
        process.kill()
