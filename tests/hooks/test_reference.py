"""docs/hooks.md is complete, and its example runs."""

import ast
import csv
import inspect
import re
from pathlib import Path

import pytest

from subscriptions import services
from subscriptions.services import SubscriptionHooks
from subscriptions.services.options import subscription_options
from tests.processes import CHECKOUT, perennial

MANUAL = (CHECKOUT / "docs" / "hooks.md").read_text(encoding="utf-8")
OVERRIDES = [
    node
    for file in Path(__file__).with_name("overrides").glob("test_*.py")
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
]
METHODS = {
    name: method
    for name, method in inspect.getmembers(SubscriptionHooks, inspect.isfunction)
    if not name.startswith(("_", "draft_"))
}
HOOKS = {"get_instance": services.get_instance, **METHODS}


def undocumented(names):
    return {name for name in names if not re.search(rf"`{name}[`(]", MANUAL)}


def keys_within(value):
    if isinstance(value, dict):
        return set(value) | keys_within(list(value.values()))
    return set().union(*map(keys_within, value)) if isinstance(value, list) else set()


def test_there_are_33_hooks():
    assert len(HOOKS) == 33


def test_every_hook_has_a_test_of_its_own_that_overrides_it():
    overridden = {
        node.body[0].name
        for node in OVERRIDES
        if isinstance(node, ast.ClassDef) and len(node.body) == 1
    }
    called = {node.id for node in OVERRIDES if isinstance(node, ast.Name)}
    assert overridden == set(METHODS)
    assert "get_instance" in called


@pytest.mark.parametrize("name", HOOKS)
def test_the_manual_gives_each_hooks_arguments(name):
    arguments = [each for each in inspect.signature(HOOKS[name]).parameters if each != "self"]
    documented = re.search(rf"^\| `{name}\((.*?)\) -> ", MANUAL, re.MULTILINE)
    assert documented, f"{name} is not in docs/hooks.md."
    assert re.findall(r"(\w+): ", documented[1]) == arguments


def test_the_manual_names_every_public_type():
    assert undocumented(services.__all__) == set()


def test_the_manual_names_every_member_of_a_batch_and_every_key(shop, use_hooks):
    members = set()

    @use_hooks
    class Hooks(SubscriptionHooks):
        def post_process_subscriptions(self, batch):
            members.update(name for name in dir(batch) if not name.startswith("_"))

    subscription, context = shop.buy("03-01", phases=[(1, "5.00")]), shop.context()
    shop.run("04-01")
    offered = subscription_options(context, [shop.product])[shop.product.pk]
    keys = keys_within([offered, context.hooks.fetch_subscription(context, subscription.pk)])
    assert {"claim", "tracking", "checked"} <= members | keys
    assert undocumented(members | keys) == set()


def test_the_example_runs_as_it_is_printed(tmp_path):
    example = MANUAL.partition("## An example")[2].partition("\n## ")[0]
    for name, code in re.findall(r"`(\w+\.\w+)`:\n\n```\w+\n(.*?)```", example, re.DOTALL):
        (tmp_path / name).write_text(code, encoding="utf-8")
    exports, *commands = re.search(r"```sh\n(.*?)```", example, re.DOTALL)[1].splitlines()
    variables = dict(pair.split("=") for pair in exports.split()[1:])
    variables["PYTHONPATH"] += f":{CHECKOUT}"

    for command in commands:
        done = perennial(*command.split()[1:], cwd=tmp_path, **variables)
        assert done.returncode == 0, done.stderr

    orders = [(row["total"], row["adjustment"]) for row in csv.DictReader(done.stdout.splitlines())]
    assert orders == [("180.00", "-20.00"), ("180.00", "-20.00"), ("0.00", "0.00")]
    items = perennial("export_records", "order-items", cwd=tmp_path, **variables).stdout
    due_dates = [row["due_date"] for row in csv.DictReader(items.splitlines())]
    assert due_dates == ["2027-04-01", "2027-05-03", "2027-06-01"]
