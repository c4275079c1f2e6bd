"""10,000 due: one process against the peers and the limit, and against two Celery workers."""

from statistics import median

from tests.benchmarks import peers, plain_sql, serving

COUNT, TIMES = 10_000, 3


def served(shop, serve):
    with serving.copy_of(shop) as site:
        result = serve(site)
        serving.check_charges(site, COUNT)
        return result


def limit(shop):
    with serving.copy_of(shop) as site:
        seconds = plain_sql.seconds_to_serve(site)
        serving.check_rows(site, COUNT)
        return seconds


def measure():
    with serving.shop_with(COUNT) as shop:
        alone = [served(shop, serving.in_one_process) for _ in range(TIMES)]
        one = COUNT / median(each.run_seconds for each in alone)
        yield "one process, a second", one
        yield "  its whole command, a second", COUNT / median(a.command_seconds for a in alone)
        sql = COUNT / median(limit(shop) for _ in range(TIMES))
        yield "plain SQL, a second", sql
        yield "  one process's share of that", one / sql
        shared = [served(shop, lambda site: serving.on_workers(site, 2)) for _ in range(TIMES)]
        two = COUNT / median(each.run_seconds for each in shared)
        yield "two Celery workers, a second", two
        yield "  times one process", two / one
    others = {"django-silver": peers.silver(1000), "Tryton": peers.tryton(1000)}
    for name, rate in others.items():
        yield f"{name} with 1,000 due, a second", rate
    yield "one process, times the faster peer", one / max(others.values())
