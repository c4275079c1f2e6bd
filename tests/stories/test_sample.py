"""The sample file, imported and run on every day from 15 January to 30 April."""

from datetime import timedelta
from pathlib import Path

from django.core.management import call_command

from tests.shop import day, short

SAMPLE = Path(__file__).parents[1] / "samples" / "subscriptions.csv"


def test_the_sample_subscriptions(shop):
    call_command("import_subscriptions", SAMPLE, storefront="shop")
    for days in range(106):
        shop.run(day("01-15") + timedelta(days=days))

    fortnights = ["01-15", "01-29", "02-12", "02-26", "03-12", "03-26"]
    merged = [("01-31", "45.20"), ("02-28", "82.20"), ("03-31", "82.20"), ("04-30", "82.20")]
    invoiced = [("02-18", "130.00"), ("03-18", "130.00"), ("04-18", "130.00")]
    assert shop.orders == sorted([(when, "0.00") for when in fortnights] + merged + invoiced)
    plan = [("02-23", "1250.00"), ("03-20", "1250.00"), ("04-20", "1250.00")]
    assert shop.charges == sorted(merged + plan)
    assert [attempt for attempt in shop.attempts if attempt[1] != "succeeded"] == [
        ("01-15", "on_account", "1200.00"),
        ("02-14", "declined", "2940"),
        ("02-20", "declined", "1250.00"),
        ("02-21", "declined", "1250.00"),
    ]
    assert {
        s.reference: (s.generation, s.status, short(s.ended_on or s.order_next_date))
        for s in shop.storefront.subscriptions.current()
    } == {
        "S-1001": (2, "active", "05-31"),
        "S-1002": (2, "active", "05-31"),
        "S-1003": (1, "expired", "04-15"),
        "S-1004": (1, "expired", "04-20"),
        "S-1005": (1, "active", "05-18"),
        "S-1006": (1, "error", "02-14"),
    }
