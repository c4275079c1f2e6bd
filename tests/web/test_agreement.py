"""What the checkout says is what the run then does."""

from decimal import Decimal

import pytest

from orders.models import Order
from tests.web.routes import url
from tests.web.test_store import ADDRESS, add, pay, review


@pytest.fixture(autouse=True)
def first_of_march(shop, time_machine):
    time_machine.move_to(shop.at("03-01"))


def test_shared_shipping_is_not_promised_for_ever(client, shop):
    shop.storefront.shipping_rates.create(country="US", currency="USD", amount=Decimal(2))
    add(client, shop.term(n=3, product=shop.new_product()))
    page = review(client, shop, shop.term())
    pay(client, page)
    shop.run_daily("03-02", "06-01")

    assert shop.charges[-2:] == [("05-01", "22.00"), ("06-01", "12.00")]
    assert "Then $11.00 every month, from Apr 1, 2027." in page.text
    assert "When it is not billed with the rest of this order, a payment is $12.00." in page.text


def test_an_order_is_not_placed_for_an_account_chosen_in_another_tab(client, shop):
    branch = shop.new_account(parent=shop.account)
    page = review(client, shop, shop.term())
    client.post(url("switch-account"), {"account": branch.pk})
    client.post(url("checkout-address"), ADDRESS)
    client.post(url("checkout-payment"), {"method": "new-sandbox", "test_card": "ok"}, follow=True)

    assert "has changed since you saw it" in pay(client, page).text
    assert not Order.objects.exists()
