"""Starting real processes on the test's database, and reading the books that they leave."""

import csv
import json
import subprocess
import time
from collections import Counter
from contextlib import suppress
from io import StringIO

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection

from payments.processors.sandbox_ledger import SandboxLedger
from tests.processes import PERENNIAL, environment, shared_database_url

GATED = "tests.real_processes.settings"
_PATIENCE = 120
_OTHER_BACKENDS = """
    FROM pg_stat_activity WHERE datname = current_database()
    AND backend_type = 'client backend' AND pid != pg_backend_pid()
"""


def wait_until(condition):
    deadline = time.monotonic() + _PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.01)


def someone_waits_for_a_lock():
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT pid {_OTHER_BACKENDS} AND wait_event_type = 'Lock'")
        return bool(cursor.fetchall())


def drop_connections_in_a_transaction():
    """On the test's own database. Returns how many there were."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT pg_terminate_backend(pid, 30000) {_OTHER_BACKENDS}"
            " AND state = 'idle in transaction'"
        )
        return len(cursor.fetchall())


class Process:
    def __init__(self, arguments, folder, variables):
        self._gate, pipe = variables["GATE"], subprocess.PIPE
        self._process = subprocess.Popen(
            [*PERENNIAL, *arguments],
            cwd=folder,
            env=environment(**variables),
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,
            text=True,
        )

    def at_gate(self):
        assert self._process.stdout.readline().strip() == self._gate, self.kill()
        return self

    def release(self):
        self._process.stdin.write("\n")
        self._process.stdin.flush()

    def until_blocked_or_done(self):
        """SQLite does not say who waits for its lock, so there it may be neither yet."""
        if connection.vendor == "postgresql":
            wait_until(lambda: self._process.poll() is not None or someone_waits_for_a_lock())

    def finish(self, status=0):
        """What it printed."""
        output, errors = self._process.communicate(timeout=_PATIENCE)
        assert self._process.returncode == status, errors
        return output.strip()

    def figures(self, status=0):
        return json.loads(self.finish(status))["runs"][0]

    def kill(self):
        """SIGKILL."""
        with self._process:
            self._process.kill()
            return self._process.stderr.closed or self._process.stderr.read()


class Stage:
    def __init__(self, shop, folder):
        self.shop, self.folder, self.processes = shop, folder, []
        self.settings = GATED

    def subscribers(self, count):
        for _ in range(count):
            self.shop.subscribe(account=self.shop.new_account())

    def start(self, *arguments, gate="", **variables):
        variables = {
            "DATABASE_URL": shared_database_url(),
            "PERENNIAL_HOME": str(settings.PERENNIAL_HOME),
            "DJANGO_SETTINGS_MODULE": self.settings,
            "GATE": gate,
            **variables,
        }
        self.processes.append(Process(arguments, self.folder, variables))
        return self.processes[-1]

    def run(self, **options):
        return self.start("process_subscriptions", "--as-of", "2027-03-01", "--json", **options)

    def call(self, call, **options):
        """One of the functions in `gates`, for what has no command."""
        code = f"from tests.real_processes import gates; print(gates.{call})"
        return self.start("shell", "--no-imports", "--command", code, **options)

    def run_here(self, time_of_day):
        """The command again, in this process, which saves starting one."""
        output = StringIO()
        as_of = f"2027-03-01T{time_of_day}"
        call_command("process_subscriptions", "--json", as_of=as_of, stdout=output)
        return json.loads(output.getvalue())["runs"][0]

    def race_two_runs(self):
        """The second sets off while the first is inside its claim. Returns their figures."""
        first, second = self.run(gate="claiming").at_gate(), self.run()
        second.until_blocked_or_done()
        first.release()
        return first.figures(), second.figures()

    def race_two_refunds(self, one, other):
        """The second is asked for once the first has read what is left. Returns their answers."""
        second = self.call(f"give_back('{other}')", gate="ready")
        first = self.call(f"give_back('{one}')", gate="reserving").at_gate()
        second.at_gate().release()
        second.until_blocked_or_done()
        first.release()
        return first.finish(), second.finish()

    def export(self, kind):
        output = StringIO()
        call_command("export_records", kind, stdout=output)
        return list(csv.DictReader(StringIO(output.getvalue())))

    def count(self, kind, *columns):
        return Counter(" ".join(row[column] for column in columns) for row in self.export(kind))

    @property
    def given_back(self):
        return [str(e.amount.amount) for e in SandboxLedger(self.shop.storefront).refunds()]

    def audit(self):
        """How many findings there are of each kind."""
        output = StringIO()
        with suppress(CommandError):
            call_command("audit_subscriptions", "--json", stdout=output)
        return Counter(finding["kind"] for finding in json.loads(output.getvalue())["findings"])

    def assert_served_once(self, count):
        """By the gateway's ledger, by the exports and by the audit."""
        assert self.count("sandbox-charges", "amount") == {"10.00": count}
        assert self.count("payments", "status", "amount") == {"succeeded 10.00": count}
        assert self.count("payments", "key") == self.count("sandbox-charges", "key")
        assert self.count("installments", "status", "number") == {"paid 1": count}
        assert self.count("orders", "status", "total") == {"submitted 10.00": count}
        assert list(self.count("order-items", "reference").values()) == [1] * count
        assert self.audit() == {}
