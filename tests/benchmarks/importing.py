"""How long an import takes, and how that grows with the file."""

from tests.benchmarks import shops
from tests.benchmarks.installation import installation


def timed_import(count):
    """Each row makes an account, a user, a card and two addresses, and is already due."""
    with installation() as site:
        site.perennial("create_storefront", shops.SLUG, "--sandbox")
        rows = (shops.row(n, "2020-03-01", email=f"customer{n}@example.com") for n in range(count))
        file = shops.write_file(site.home / "subscriptions.csv", rows)
        timing = site.timed("import_subscriptions", file, "--storefront", shops.SLUG)
        assert site.value("SELECT count(*) FROM subscriptions_subscription") == count
        assert f"USD {20 * count}.00" in timing.output
        return timing


def measure():
    small, large = timed_import(10_000), timed_import(100_000)
    yield "10,000 rows, seconds", small.seconds
    yield "100,000 rows, seconds", large.seconds
    yield "100,000 rows, MB", large.megabytes
    yield "ten times the rows, times as long", large.seconds / small.seconds
