"""Every name of ours in the tables of docs/migrating.md exists."""

import re

from subscriptions import services
from subscriptions.models import Subscription
from tests.processes import CHECKOUT

GUIDE = (CHECKOUT / "docs" / "migrating.md").read_text(encoding="utf-8")


def table(heading):
    """Each row's first cell, and the names in its last."""
    section = GUIDE.partition(f"\n### {heading}\n")[2].partition("\n#")[0]
    rows = [line.strip("| ").split(" | ") for line in section.splitlines() if line[:1] == "|"]
    return [(cells[0], set(re.findall(r"`(\w+)`", cells[-1]))) for cells in rows[2:]]


def ours(heading):
    return set().union(*(names for _, names in table(heading)))


def test_the_hooks_exist():
    assert len(ours("Hooks")) == 30
    assert ours("Hooks") - set(dir(services.SubscriptionHooks)) == {"get_instance"}
    assert "get_instance" in services.__all__


def test_the_fields_exist():
    assert "recurring_price" in ours("Fields")
    assert ours("Fields") - set(dir(Subscription)) == set()


def test_the_map_keys_exist(shop):
    bought, context = shop.buy("03-01", phases=[(2, "5.00")]), shop.context()
    term = context.hooks.convert_sub_prod_term_to_map(context, bought.term)
    subscription = context.hooks.fetch_subscription(context, bought.pk)
    maps = {
        "term": term,
        "a term's modifier": term["modifiers"][0],
        "subscription": subscription,
        "account": subscription["account_details"],
        "product": subscription["product_details"],
        "address": subscription["ship_to"],
        "order": subscription["orders"][0],
    }

    rows = table("Map keys")
    assert {name for name, _ in rows} == set(maps)
    assert [(name, key) for name, keys in rows for key in keys if key not in maps[name]] == []
