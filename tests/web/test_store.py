from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from orders.models import Order
from payments.processors import Outcome, Result
from payments.processors.sandbox import SandboxProcessor
from subscriptions.models import Consent
from tests.shop import Shop
from tests.web.routes import url

ADDRESS = {"name": "Receiving", "address1": "12 Mill St", "city": "Portland", "country": "US"}


@pytest.fixture(autouse=True)
def first_of_march(shop, time_machine):
    time_machine.move_to(shop.at("03-01"))


def add(client, term, **fields):
    page = url("product", sku=term.product.sku)
    return client.post(page, {"option": term.pk, "quantity": 1, **fields}, follow=True)


def review(client, shop, term, card="ok", **fields):
    """Fills the cart, and only then logs in."""
    add(client, term, **fields)
    client.force_login(shop.new_user())
    client.post(url("checkout-address"), ADDRESS)
    chosen = {"method": "new-sandbox", "test_card": card}
    return client.post(url("checkout-payment"), chosen, follow=True)


def pay(client, page, **fields):
    seen = {"key": page.context["key"], "fingerprint": page.context["agreement"].fingerprint}
    return client.post(url("checkout"), {**seen, "agree": "on", **fields}, follow=True)


def cart_size(client):
    return len(client.get(url("cart")).context["rows"])


def test_a_double_submit_makes_one_order_and_records_the_words_shown(client, shop):
    shop.storefront.shipping_rates.create(country="US", currency="USD", amount=Decimal(2))
    term = shop.term(n=6, phases=[(3, "5.00")], minimum_installments=4, auto_renew=True)
    page = review(client, shop, term)

    assert "Thank you" in pay(client, page).text
    assert "Thank you" in pay(client, page).text

    assert shop.charges == [("03-01", "7.00")]
    assert cart_size(client) == 0
    text = Consent.objects.get(order=Order.objects.get()).text
    for sentence in (
        "The next ships on Apr 1, 2027. The last ships on Aug 1, 2027.",
        "$7.00 today. Then 2 payments of $7.00, every month from Apr 1, 2027 to May 1, 2027.",
        "The whole term costs $57.00. You commit to at least 4 payments, $33.00 in all.",
        "It renews automatically on Sep 1, 2027",
        "first payment is $12.00, on Sep 1, 2027.",
    ):
        assert sentence in text
        assert sentence in page.text


@pytest.mark.parametrize(
    ("term", "fields", "sentence"),
    [
        ({}, {}, "$10.00 today. Then $10.00 every month, from Apr 1, 2027."),
        ({}, {"start_date": "2027-04-10"}, "$0.00 today. Then $10.00 every month, from Apr 10"),
        ({"trial_days": 14}, {}, "Your trial ends on Mar 15, 2027. Then $10.00 every month"),
        ({"n": 12, "installments": "1 year", "m": 1}, {}, "The whole term costs $10.00."),
        ({"orders": None, "installments": "1 month", "m": 3}, {}, "whole term costs $30.00."),
        ({"n": 2, "timing": "arrears"}, {}, "The whole term costs $30.00."),
        ({"installments": None}, {}, "Each delivery is invoiced."),
    ],
)
def test_each_kind_of_term_is_put_in_words(client, shop, term, fields, sentence):
    assert sentence in review(client, shop, shop.term(**term), **fields).text


def test_nothing_is_bought_without_consent_or_after_a_later_price_changed(client, shop):
    term = shop.term(phases=[(1, "5.00")])
    page = review(client, shop, term)
    assert "Tick the box" in pay(client, page, agree="").text
    term.prices.update(recurring_price=11)
    assert "has changed since you saw it" in pay(client, page).text
    assert not Order.objects.exists()


def test_a_decline_keeps_the_cart_for_another_try(client, shop):
    page = pay(client, review(client, shop, shop.term(), "decline-1"))
    assert "was declined" in page.text
    assert "Thank you" in pay(client, page).text
    assert shop.charges == [("03-01", "10.00")]


def test_a_bank_that_wants_the_cardholder_gets_them(client, shop):
    page = pay(client, review(client, shop, shop.term(), "authenticate"))
    assert "Confirm with my bank" in page.text
    assert "Thank you" in pay(client, page, in_person="on").text
    assert shop.charges == [("03-01", "10.00")]
    add(client, shop.term())
    assert "Order and pay" in client.get(url("checkout")).text


def test_giving_up_on_the_gateways_page_brings_the_cart_back(client, shop, use_processor):
    @use_processor
    class Waiting(SandboxProcessor):
        def process(self, request):
            return self.look_up(request)

        def look_up(self, request):
            return Result(Outcome.ACTION_REQUIRED, "ref", action_url=url("cart"))

    page = review(client, shop, shop.term())
    assert "waiting for its payment" in pay(client, page, in_person="on").text
    result = url("checkout-result", key=page.context["key"])
    assert "Finish paying" in client.get(result).text
    assert "was not finished" in client.post(result, follow=True).text
    assert cart_size(client) == 1


@pytest.mark.parametrize(
    ("card", "says"), [("pending", "do not order again"), ("timeout", "Thank")]
)
def test_an_open_payment_is_followed_up_and_not_repeated(client, shop, card, says):
    page = review(client, shop, shop.term(), card)
    assert says in pay(client, page).text
    assert says in pay(client, page).text
    assert (len(shop.attempts), cart_size(client)) == (1, 0)


def test_with_the_gateway_down_nothing_is_charged_now_or_later(client, shop):
    review(client, shop, shop.term())
    page = client.post(
        url("checkout-payment"), {"method": shop.card("unavailable").pk}, follow=True
    )
    assert "could not be sent" in pay(client, page).text
    assert shop.attempts == [("03-01", "voided", "10.00")]
    assert cart_size(client) == 1


def test_a_purchase_order_is_for_accounts_with_terms(client, shop):
    review(client, shop, shop.term())
    chosen = {"method": "new-po", "number": "PO-7"}
    assert "Choose a way to pay" in client.post(url("checkout-payment"), chosen).text
    shop.account.may_pay_on_account = True
    shop.account.save()
    pay(client, client.post(url("checkout-payment"), chosen, follow=True))
    assert shop.attempts == [("03-01", "on_account", "10.00")]


@pytest.mark.parametrize(
    "bad",
    [{"quantity": "9" * 30}, {"quantity": "\0"}, {"option": "\0"}, {"start_date": "9999-12-31"}],
)
def test_bad_input_shows_the_form_again(client, shop, bad):
    assert add(client, shop.term(), **bad).context["form"].errors
    assert cart_size(client) == 0


def test_a_line_that_is_no_longer_sold_can_be_removed(client, shop):
    term = shop.term()
    add(client, term)
    term.prices.all().delete()
    page = client.get(url("cart"))
    assert "can no longer be bought this way" in page.text
    client.post(url("cart"), {"line": page.context["rows"][0]["id"], "remove": ""})
    assert cart_size(client) == 0


@pytest.mark.parametrize("sku", ["a/b", "..", "a//b/", "50% ü?#", "~x", "a\nb"])
def test_any_sku_has_a_page(client, shop, sku):
    shop.new_product(sku, "4.00")
    assert client.get(url("product", sku=sku)).context["product"]["sku"] == sku


def test_another_storefronts_product_is_not_found(client, shop):
    product = Shop("other").new_product(price="4.00")
    assert client.get(url("product", sku=product.sku)).status_code == 404


def test_the_list_makes_the_same_queries_for_1_product_as_for_30(client, shop):
    def queries():
        with CaptureQueriesContext(connection) as made:
            client.get(url("products"))
        return len(made)

    shop.term(pdl_display_name="Monthly, in lists")
    few = queries()
    assert "Monthly, in lists" in client.get(url("products")).text
    for _ in range(29):
        shop.term(product=shop.new_product())
    assert queries() == few
    assert len(client.get(url("products"), {"page": 2}).context["products"]) == 6
