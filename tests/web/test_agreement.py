"""What the checkout says is what the run then does."""

import pytest

from orders.models import Order
from tests.web.test_store import ADDRESS, pay, review, url


@pytest.fixture(autouse=True)
def first_of_march(shop, time_machine):
    time_machine.move_to(shop.at("03-01"))


def test_an_order_is_not_placed_for_an_account_chosen_in_another_tab(client, shop):
    branch = shop.new_account(parent=shop.account)
    page = review(client, shop, shop.term())
    client.post(url("switch-account"), {"account": branch.pk})
    client.post(url("checkout-address"), ADDRESS)
    client.post(url("checkout-payment"), {"method": "new-sandbox", "test_card": "ok"}, follow=True)

    assert "has changed since you saw it" in pay(client, page).text
    assert not Order.objects.exists()
