"""Ten times as many due, and a shopper who opens a page meanwhile."""

import subprocess
from statistics import median, quantiles

from tests.benchmarks import serving
from tests.benchmarks.installation import PERENNIAL, wait_until
from tests.benchmarks.pages import Visitor

_SHOPPER = """
user = User.objects.create_user("shopper", "shopper@example.com")
user.memberships.create(account=Account.objects.get(number="A-7"), role="manager")
"""
_REQUESTS = 300


def served(shop, count):
    with serving.copy_of(shop) as site:
        result = serving.in_one_process(site)
        serving.check_charges(site, count)
        return result.run_seconds / count * 1000, result.megabytes


def page_times(shop):
    """The 95th percentile of a subscription's page, during a run and before it."""
    with serving.copy_of(shop) as site, site.serving() as address:
        site.python(_SHOPPER)
        shopper = Visitor(site, address, "shopper")
        own = site.value("SELECT id FROM subscriptions_subscription WHERE reference = 'S-7'")

        def percentile(times):
            path = f"/shop/benchmark/account/subscriptions/{own}/"
            return quantiles((shopper.seconds_for(path, "S-7") for _ in range(times)), n=20)[-1]

        percentile(20)  # The server loads its templates.
        idle = percentile(_REQUESTS)
        with site.running(*PERENNIAL, "process_subscriptions", stderr=subprocess.DEVNULL):
            wait_until(lambda: site.value("SELECT count(*) FROM orders_order"), "No run began.")
            busy = percentile(_REQUESTS)
            assert site.value("SELECT status FROM subscriptions_run") == "running"
        return busy, idle


def measure():
    with serving.shop_with(10_000) as shop:
        runs = [served(shop, 10_000) for _ in range(3)]
        small, small_memory = map(median, zip(*runs, strict=True))
    with serving.shop_with(100_000) as shop:
        large, large_memory = served(shop, 100_000)
        busy, idle = page_times(shop)
    yield "10,000 due, ms each", small
    yield "100,000 due, ms each", large
    yield "  times as long", large / small
    yield "10,000 due, MB", small_memory
    yield "100,000 due, MB", large_memory
    yield "a shopper's page when idle, ms", idle * 1000
    yield "a shopper's page during a run, ms", busy * 1000
    yield "  times as long", busy / idle
