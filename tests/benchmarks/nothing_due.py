"""A run that finds nothing to do, among few subscriptions and among many."""

from datetime import UTC, datetime, timedelta
from statistics import median

from tests.benchmarks import serving


def first_date(number):
    """Spread over four weeks, and too far off for a notice."""
    return datetime.now(UTC).date() + timedelta(days=10 + number % 28)


def idle_runs(count):
    """The day's first, which also counts the dashboard's figures; then the median of five."""
    with serving.shop_with(count, first_date) as site:
        first, *others = (serving.in_one_process(site) for _ in range(6))
        assert site.value("SELECT count(*) FROM payments_transactionpayment") == 0
        assert site.value("SELECT active FROM subscriptions_dailyfigures") == count
    return (
        median(each.run_seconds for each in others),
        median(each.command_seconds for each in others),
        first.command_seconds,
    )


def measure():
    names = ("the run", "the whole command", "the day's first command")
    for name, few, many in zip(names, idle_runs(10_000), idle_runs(1_000_000), strict=True):
        yield f"{name} among 10,000, ms", few * 1000
        yield f"{name} among 1,000,000, ms", many * 1000
        yield "  times as long", many / few
