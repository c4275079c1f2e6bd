"""10,000 due: one process against the peers and the limit, and against two Celery workers."""

from statistics import median

from tests.benchmarks import peers, plain_sql, serving

COUNT, PEER_COUNT, ROUNDS = 10_000, 1000, 3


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


def one_round(shop):
    """Subscriptions a second. Taking turns spreads a machine's slow spells over all of them."""
    alone = served(shop, serving.in_one_process)
    shared = served(shop, lambda site: serving.on_workers(site, 2))
    seconds = (alone.run_seconds, alone.command_seconds, shared.run_seconds, limit(shop))
    return *(COUNT / each for each in seconds), peers.silver(PEER_COUNT), peers.tryton(PEER_COUNT)


def measure():
    with serving.shop_with(COUNT) as shop:
        rounds = list(zip(*(one_round(shop) for _ in range(ROUNDS)), strict=True))
    one, command, two, sql, silver, tryton = map(median, rounds)
    yield "one process, a second", one
    yield "  the slowest round", min(rounds[0])
    yield "  the fastest round", max(rounds[0])
    yield "  its whole command, a second", command
    yield "django-silver, a second", silver
    yield "Tryton, a second", tryton
    yield "  one process, times the faster peer", one / max(silver, tryton)
    yield "plain SQL, a second", sql
    yield "  one process's share of that", one / sql
    yield "two Celery workers, a second", two
    yield "  times one process", two / one
