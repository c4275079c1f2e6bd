from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from orders.models import AccountGroup, PriceList
from subscriptions.services import SubscriptionHooks
from tests.api.client import Api
from tests.api.selling import dollars

PRODUCTS = "storefronts/shop/products/"


def test_products_are_priced_and_translated(shop, shopper):
    beans = shop.new_product("BEANS/1KG", "21.00")
    beans.translations.create(locale="de", name="Bohnen")
    shop.term("18.50", product=beans, code="monthly", phases=[(1, "9.25")])

    [product] = shopper.get(PRODUCTS, headers={"Accept-Language": "de"}).json()["results"]
    options = shopper.get(f"{PRODUCTS}BEANS%2F1KG/subscription-options/").json()["results"]

    assert (product["sku"], product["name"]) == ("BEANS/1KG", "Bohnen")
    assert [(option["code"], option["price"]) for option in options] == [
        ("monthly", dollars("18.50")),
        (None, dollars("21.00")),
    ]
    assert options[0]["modifiers"][0]["price"] == dollars("9.25")
    assert shopper.get(f"{PRODUCTS}BEANS%2F1KG/").json()["options"] == options


def test_a_groups_prices_are_for_its_members_only(shop, shopper):
    beans, group = shop.new_product("BEANS", "21.00"), AccountGroup.objects.create(name="Trade")
    trade = PriceList.objects.create(
        storefront=shop.storefront, currency="USD", account_group=group
    )
    trade.items.create(product=beans, recurring_price=Decimal(15))
    dealer = shop.new_account(group=group)
    path = f"{PRODUCTS}BEANS/?account={dealer.number}"

    assert shopper.get(path).status_code == 400
    member = Api(shop.new_user(account=dealer))
    assert member.get(path).json()["options"][0]["price"] == dollars("15.00")
    assert member.get(f"{PRODUCTS}BEANS/").json()["options"][0]["price"] == dollars("15.00")


def test_what_is_not_on_sale_is_not_found(shop, shopper):
    shop.new_product("BEANS", "21.00")

    assert shopper.get(f"{PRODUCTS}BEANS/?currency=EUR").status_code == 404
    assert shopper.get(f"{PRODUCTS}BEANS/?currency=CHF").status_code == 400
    assert shopper.get(f"{PRODUCTS}%00/").status_code == 404
    assert shopper.get("storefronts/other/products/").status_code == 404


def test_a_shops_own_keys_reach_the_api(shop, shopper, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def convert_sub_prod_term_to_map(self, context, term):
            return super().convert_sub_prod_term_to_map(context, term) | {"badge": "Popular"}

    shop.term()

    assert shopper.get(PRODUCTS).json()["results"][0]["options"][0]["badge"] == "Popular"


def test_the_list_makes_as_many_queries_for_ten_as_for_one(
    shop, shopper, django_assert_num_queries
):
    shop.term(phases=[(1, "5")])
    shopper.get(PRODUCTS)
    with CaptureQueriesContext(connection) as for_one:
        shopper.get(PRODUCTS)
    queries = len(for_one)
    for _ in range(9):
        shop.term(product=shop.new_product(), phases=[(1, "5")])

    with django_assert_num_queries(queries):
        assert len(shopper.get(PRODUCTS).json()["results"]) == 10
