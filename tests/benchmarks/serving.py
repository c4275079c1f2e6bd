"""Serving what is due, in one process or on Celery workers, and checking the books afterwards."""

import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from tests.benchmarks import shops
from tests.benchmarks.installation import installation, listens, wait_until

DUE = datetime.now(UTC).date() - timedelta(days=1)
_SEED = 1000
_LAST_RUN = "SELECT {} FROM subscriptions_run ORDER BY id DESC LIMIT 1"
_ROWS_EACH = {
    "orders_order WHERE total = 20 AND status = 'submitted'": 1,
    "orders_orderitem WHERE cycle = 1 AND subtotal = 20": 1,
    "orders_contactaddress": 4,
    "payments_transactionpayment WHERE amount = 20 AND status = 'succeeded' AND order_id > 0": 1,
    "subscriptions_installment WHERE total = 20 AND status = 'paid' AND NOT holds": 1,
    "subscriptions_event WHERE type IN ('order.placed', 'payment.succeeded')": 2,
    "subscriptions_subscription WHERE installments_settled = 1 AND order_next_date > now()": 1,
}


@dataclass(frozen=True)
class Served:
    run_seconds: float
    command_seconds: float = 0
    megabytes: float = 0


@contextmanager
def shop_with(count, first_date=lambda number: DUE):
    """To be copied for each measurement."""
    with installation() as site:
        shops.open_shop(site, (shops.row(n, first_date(n)) for n in range(_SEED)))
        shops.multiply(site, count // _SEED)
        site.rest()
        yield site


def copy_of(shop, gateway="InstantProcessor"):
    module = "tests.benchmarks.settings"
    return installation(shop, DJANGO_SETTINGS_MODULE=module, BENCHMARK_GATEWAY=gateway)


def in_one_process(site):
    timing = site.timed("process_subscriptions")
    return Served(run_seconds(site), timing.seconds, timing.megabytes)


def on_workers(site, count):
    """With a Redis of their own. The task is the one that beat sends."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = free.getsockname()
    site.environment["CELERY_BROKER_URL"] = "redis://{}:{}/0".format(*address)
    celery = (sys.executable, "-m", "celery", "-A", "config")
    with ExitStack() as stack:
        redis = ("redis-server", "--bind", address[0], "--port", address[1], "--save", "")
        stack.enter_context(site.running(*redis))
        wait_until(lambda: listens(address), "Redis did not start.")
        logs = [site.home / f"worker-{number}.log" for number in range(count)]
        for log in logs:
            options = ("--concurrency=1", "--loglevel=info", f"--logfile={log}", "-n", log.stem)
            stack.enter_context(
                site.running(*celery, "worker", *options, stderr=subprocess.DEVNULL)
            )
        wait_until(
            lambda: all(log.exists() and " ready." in log.read_text() for log in logs),
            "The workers did not start.",
        )
        task = ("subscriptions.process_storefront", "--args", f'["{shops.SLUG}"]')
        assert site.start(*celery, "call", *task, stdout=subprocess.DEVNULL).wait() == 0
        with site.connect() as connection:
            ended = "SELECT 1 FROM subscriptions_run WHERE finished_at IS NOT NULL"
            wait_until(lambda: connection.execute(ended).fetchone(), "The run did not end.", 900)
    return Served(run_seconds(site))


def run_seconds(site):
    """As the run recorded it."""
    assert site.value(_LAST_RUN.format("status")) == "finished"
    return site.value(_LAST_RUN.format("finished_at - started_at")).total_seconds()


def check_rows(site, count):
    for rows, each in _ROWS_EACH.items():
        found = site.value(f"SELECT count(*) FROM {rows}")  # noqa: S608
        assert found == each * count, f"There are {found} rows in {rows}."


def check_charges(site, count):
    """By the gateway's own log. Returns when each was asked for."""
    check_rows(site, count)
    lines = [line.split() for log in site.home.glob("charges-*") for line in log.open()]
    assert [amount for _, _, amount in lines] == ["20.00"] * count, "The charges are wrong."
    assert len({key for _, key, _ in lines}) == count, "A key was used twice."
    return sorted(float(at) for at, _, _ in lines)
