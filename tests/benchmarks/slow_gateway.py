"""A gateway that takes 300 ms, and allows 100 requests a second."""

from bisect import bisect_left

from tests.benchmarks import serving

COUNT = 4000


def measure():
    ways = {
        "one process": serving.in_one_process,
        "two workers": lambda site: serving.on_workers(site, 2),
    }
    with serving.shop_with(COUNT) as shop:
        for name, serve in ways.items():
            with serving.copy_of(shop, "SlowProcessor") as site:
                seconds = serve(site).run_seconds
                times = serving.check_charges(site, COUNT)
            yield f"{name}, a second", COUNT / seconds
            most = max(bisect_left(times, at + 1) - index for index, at in enumerate(times))
            yield "  the most in any one second", most
