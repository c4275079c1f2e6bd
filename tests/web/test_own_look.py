import re
from copy import deepcopy
from uuid import uuid4

import pytest

from subscriptions.web.account.subscriptions import CHANGES
from tests.processes import CHECKOUT
from tests.web.routes import url

MANUAL = CHECKOUT / "docs" / "shop.md"


def test_the_manuals_routes_have_their_names_and_arguments():
    manual = MANUAL.read_text()
    listed = dict(re.findall(r"^\| `(\S+)` \| (?:`(\S+)` )?\|", manual, re.MULTILINE))
    slugs = re.findall(r"`(\S+)`", re.search(r"`CHANGE` is (.*?)\.", manual, re.DOTALL)[1])
    assert sorted(slugs) == sorted(change.slug for change in CHANGES)
    path = listed.pop("subscription-CHANGE")
    listed |= {f"subscription-{slug}": path.replace("CHANGE", slug) for slug in slugs}

    value = str(uuid4())
    for name, path in listed.items():
        arguments = {word.lower(): value for word in re.findall("[A-Z]+", path)}
        assert url(name, **arguments) == "/shop/shop/" + re.sub("[A-Z]+", value, path)


def test_the_manuals_template_adds_a_shops_own_stylesheet(shop, client, settings, tmp_path):
    (tmp_path / "shop").mkdir()
    (tmp_path / "shop/base.html").write_text(
        re.search(r"```django\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1]
    )
    templates = deepcopy(settings.TEMPLATES)
    templates[0]["DIRS"].insert(0, tmp_path)
    settings.TEMPLATES = templates
    page = client.get("/shop/shop/").text
    assert re.findall(r'stylesheet" href="(.*?)"', page) == [
        "/static/shop/shop.css",
        "/static/brand.css",
    ]


@pytest.mark.parametrize("path", ["/shop/shop/nowhere/", "/shop/nobody/"])
def test_an_unknown_address_says_so_in_the_shops_look(shop, client, path):
    page = client.get(path)
    assert (page.status_code, "shop/shop.css" in page.text) == (404, True)
