import re

import pytest


@pytest.mark.parametrize(
    ("term", "marks"),
    [
        ({"n": 3, "auto_renew": True}, ["Jun 1, 2027", "Sep 1, 2027"]),
        ({"n": 3, "auto_renew": True, "timing": "arrears"}, ["Jun 1, 2027"]),
        ({"n": 3, "auto_renew": True, "installments": "3 months", "m": 1}, ["Jun 1, 2027"]),
        ({"n": 3}, []),
        ({}, []),
    ],
)
def test_the_list_marks_where_each_new_term_begins(client, shop, time_machine, term, marks):
    time_machine.move_to(shop.at("03-10"))
    subscription = shop.buy("03-01", **term)
    client.force_login(shop.new_user())

    page = client.get(f"/shop/shop/account/subscriptions/{subscription.pk}/")

    assert re.findall("New term from ([^<]+)", page.text) == marks
