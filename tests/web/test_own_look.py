import re
from copy import deepcopy
from pathlib import Path

import pytest

MANUAL = Path(__file__).parents[2] / "docs" / "shop.md"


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
