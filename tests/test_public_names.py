"""docs/public-names.md, and the lists that it links to, say what the code offers."""

import re
import runpy
from importlib import import_module

from django.conf import settings
from django.core.management import get_commands

from config import environment
from tests.processes import CHECKOUT


def page(name):
    return (CHECKOUT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def rows(text):
    return [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith("| ")]


def names_in(cell):
    return re.findall(r"`(.+?)`", cell)


def test_each_module_exports_the_names_listed_and_no_others():
    table = rows(page("public-names"))
    listed = {row[0].strip("`"): sorted(names_in(row[1])) for row in table if row[0][0] == "`"}
    modules = {name: import_module(name) for name in listed}
    assert listed == {name: sorted(module.__all__) for name, module in modules.items()}
    assert all(hasattr(module, name) for module in modules.values() for name in module.__all__)
    assert "subscriptions.services" in listed


def test_the_processors_and_hooks_classes_are_listed():
    listed = {row[0]: set(names_in(row[1])) for row in rows(page("public-names"))}
    assert listed["Processors"] == set(settings.PERENNIAL_PROCESSORS)
    assert listed["Hooks classes"] == set(settings.PERENNIAL_HOOKS)


def test_the_commands_are_listed():
    own = {name for name, app in get_commands().items() if app == "subscriptions"}
    shown = re.findall(r"^(?:## |perennial )([a-z_]+)\b", page("commands"), re.MULTILINE)
    djangos = get_commands().keys() - own
    assert set(shown) - djangos == own


def test_the_settings_are_listed(monkeypatch):
    read, really_read = set(), environment.text

    def text(name, default=""):
        read.add(name)
        return really_read(name, default)

    monkeypatch.setattr(environment, "text", text)
    defined = runpy.run_path(CHECKOUT / "config" / "settings.py")
    variables, _, in_python = page("settings").partition("## Your own settings")

    listed = set()
    for row in rows(variables):
        for name in names_in(row[0]):  # `NOTICE_DAYS_DELIVERY`, `…_RENEWAL`
            listed.add(name.replace("…", names_in(row[0])[0].rpartition("_")[0]))
    read_elsewhere = {
        "DJANGO_SETTINGS_MODULE",
        "STRIPE_SECRET_KEY_<SLUG>",
        "STRIPE_WEBHOOK_SECRET_<SLUG>",
    }
    assert listed == read | read_elsewhere
    only_in_python = {name for row in rows(in_python) for name in names_in(row[0])}
    assert only_in_python - defined.keys() == {"CELERY_…"}
