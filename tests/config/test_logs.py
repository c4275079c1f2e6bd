import json
import logging
from decimal import Decimal
from io import StringIO
from smtplib import SMTPDataError

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, transaction

from config.logs import JSONFormatter, TextFormatter
from payments.processors.sandbox import SandboxProcessor
from subscriptions import tasks
from subscriptions.models import Run
from subscriptions.services import SubscriptionHooks
from tests.processes import perennial

PRIVATE = "tok_4242 of ann@example.com"


def fail(*args, **kwargs):
    raise RuntimeError(PRIVATE)


@pytest.fixture
def log(caplog, settings):
    """Gives the lines so far, having checked that neither format quotes anything private."""
    settings.LOG_FORMAT = "json"
    caplog.set_level(logging.INFO, "subscriptions")

    def lines():
        for formatter in (TextFormatter(), JSONFormatter()):
            written = [formatter.format(record) for record in caplog.records]
            assert not [line for line in written if "tok_4242" in line or "ann@" in line]
        return [json.loads(line) for line in written]

    return lines


def test_a_run_ends_with_its_figures_and_quotes_no_hook_or_processor(
    shop, log, use_hooks, use_processor, capsys
):
    @use_hooks
    class Hooks(SubscriptionHooks):
        post_process_subscriptions = fail

    @use_processor
    class Processor(SandboxProcessor):
        def process(self, request):
            return fail() if request.amount.amount == 7 else super().process(request)

    shop.subscribe()
    shop.subscribe(price="7.00", account=shop.new_account())

    call_command("process_subscriptions", "--as-of=2027-03-01")

    failures = [line["traceback"].splitlines() for line in log() if line["level"] == "ERROR"]
    assert [(lines[0], lines[-1].split()[-1]) for lines in failures] == [
        ("RuntimeError", "fail"),
        ("RuntimeError", "fail"),
    ]
    (ending,) = [line for line in log() if "run" in line]
    figures = {"status": "finished", "charges": 1, "in_doubt": 1, "paid": {"USD": "10.00"}}
    assert ending.items() >= (figures | {"storefront": "shop", "problems": 1}).items()
    assert log()[-1]["message"] == "shop had a problem. The back office says what."
    assert "tok_4242" not in "".join(capsys.readouterr())
    assert PRIVATE in Run.objects.get().figures["problems"][0]


def test_a_run_that_stops_is_not_quoted_by_the_command_or_by_celery(shop, log, monkeypatch):
    monkeypatch.setattr("subscriptions.engine.run.reconcile", fail)

    with pytest.raises(CommandError, match=r"“shop” stopped: RuntimeError$"):
        call_command("process_subscriptions", stdout=StringIO())
    tasks.process_storefront.apply(["shop"])

    ended, stopped, ended_again, task = log()
    assert ended["status"] == ended_again["status"] == "failed"
    assert stopped["message"] == "The run of shop stopped."
    assert task["message"].startswith("Task subscriptions.process_storefront[")
    assert task["traceback"].endswith("in fail")


def test_a_database_error_gives_its_constraint_and_not_its_row(db, log):
    User.objects.create(username=PRIVATE)
    with pytest.raises(IntegrityError) as refused, transaction.atomic():
        User.objects.create(username=PRIVATE)

    logging.getLogger("subscriptions").error("Not saved.", exc_info=refused.value)

    traceback = log()[0]["traceback"]
    assert "\nwhich led to IntegrityError\n" in traceback
    if connection.vendor == "postgresql":
        assert PRIVATE in str(refused.value)
        assert traceback.startswith("UniqueViolation (23505, auth_user_username_key)\n")


def test_a_lockout_names_nobody(db, client, log):
    for _ in range(5):
        client.post("/admin/login/?next=tok_4242", {"username": "ann@example.com", "password": "x"})

    locked = "AXES: Locking out [withheld] after repeated login failures."
    assert locked in [line["message"] for line in log()]


@pytest.mark.parametrize(
    ("logger", "arguments", "message"),
    [
        ("subscriptions.web", ("No: %r", SMTPDataError(550, PRIVATE)), "No: 'SMTPDataError (550)'"),
        ("urllib3", ("Try %d of %s", 2, "/hooks/tok_4242"), "Try 2 of [withheld]"),
        ("kombu", (f"It can't read {PRIVATE!r}",), "It can't read [withheld]"),
        ("kombu", ("%d from %s", Decimal(2), PRIVATE), "%d from %s"),
        ("kombu", (ValueError(PRIVATE),), "ValueError"),
    ],
)
def test_exceptions_and_a_librarys_values_are_withheld(log, logger, arguments, message):
    logging.getLogger(logger).warning(*arguments)

    assert log()[0]["message"] == message


def test_details_can_be_asked_for():
    error = RuntimeError(PRIVATE)
    record = logging.makeLogRecord({"msg": "Oh.", "exc_info": (RuntimeError, error, None)})

    assert TextFormatter(details=True).format(record).endswith(f"Oh.\nRuntimeError: {PRIVATE}")


def test_in_production_a_crash_is_one_json_line(tmp_path):
    code = f"raise RuntimeError({PRIVATE!r})"

    done = perennial("shell", "--no-imports", "-c", code, cwd=tmp_path, SITE_URL="https://a.test")

    assert done.returncode == 1
    assert json.loads(done.stderr)["traceback"].startswith("RuntimeError\n")
    assert "tok_4242" not in done.stderr
