"""A name has one shape, so a client can send back what it was given."""

from collections import defaultdict
from pathlib import Path

import pytest
import yaml

from orders.models import Account
from orders.money import Money
from subscriptions.services import changes
from tests.api.client import problem
from tests.api.selling import ADDRESS, dollars
from tests.shop import day

SOLD = {
    "reference": "WEB-1",
    "unit_price": dollars("8.20"),
    "start_date": "2027-04-01",
    "order_every": "2 weeks",
    "installment_every": "with order",
}


@pytest.fixture
def read(shop, clerk):
    """Gives these keys of a subscription that was bought."""
    bought = shop.checkout("03-01", shop.term(code="monthly")).subscriptions[0]
    shown = clerk.get(f"subscriptions/{bought.pk}/").json()
    return lambda *keys: {key: shown[key] for key in keys}


def test_a_reference_has_one_type_throughout_the_schema():
    schema = yaml.safe_load((Path(__file__).parents[3] / "docs/openapi.yaml").read_text())
    types = defaultdict(set)
    for shape in schema["components"]["schemas"].values():
        for name, field in shape.get("properties", {}).items():
            types[name].add(field.get("oneOf", [field])[-1].get("type"))

    ids = ("account", "product", "stored_payment", "order", "payment")
    assert [types[name] for name in ids] == [{"integer"}] * 5
    assert [types[name] for name in ("storefront", "term", "sku")] == [{"string"}] * 3


def test_a_subscription_is_bought_again_and_patched_with_its_own_values(shop, clerk, read):
    cart = read("storefront", "account", "currency", "stored_payment", "ship_to", "bill_to")
    line = read("sku", "term", "quantity")

    (again,) = clerk.post("checkouts/", cart | {"lines": [line]}).json()["subscriptions"]

    assert (again["account"], again["term"]) == (shop.account.pk, "monthly")
    assert again["account_details"]["number"] == shop.account.number
    route = f"subscriptions/{again['id']}/"
    same = read("quantity", "auto_renew", "ship_to", "bill_to", "stored_payment")
    assert clerk.patch(route, same).status_code == 200
    for swap in (read("sku", "term"), read("sku") | {"term": None}):
        assert clerk.post(f"{route}swap/", swap).json()["term"] == "monthly"


def test_an_outside_sale_takes_an_id_for_no_new_accounts_number(shop, clerk, read):
    sold = SOLD | read("storefront", "account", "sku", "order_count", "ship_to") | {"term": None}

    assert clerk.post("subscriptions/", sold).json()["account"] == shop.account.pk
    unknown = clerk.post("subscriptions/", sold | {"account": 77777})
    assert problem(unknown) == (400, "invalid_input", ["account"])
    assert Account.objects.count() == 1


def test_products_are_priced_by_an_accounts_id_or_number(shop, clerk):
    route, own = "storefronts/shop/products/", shop.account
    for name, value in (
        ("account", own.pk),
        ("account_id", own.pk),
        ("account_number", own.number),
    ):
        assert clerk.get(route, {name: value}).status_code == 200
        assert problem(clerk.get(route, {name: 77777})) == (400, "invalid_input", [name])


def test_a_payment_method_takes_the_nulls_that_it_shows(shop, clerk):
    shown = clerk.get(f"stored-payments/{shop.card().pk}/").json()
    body = {key: shown[key] for key in ("storefront", "account", "payment_type")}
    nulls = dict.fromkeys(("expiry_month", "expiry_year", "end_date"))

    assert clerk.post("stored-payments/", body | nulls | {"token": "ok:new"}).status_code == 201


def test_events_use_the_same_shapes(shop, clerk):
    bought = shop.checkout("03-01", shop.term(code="monthly")).subscriptions[0]
    shop.term("12.00", product=shop.new_product("TEA"), code="tea")
    route = f"subscriptions/{bought.pk}/"
    clerk.post(f"{route}swap/", {"sku": "TEA", "term": "tea"})
    moved = clerk.patch(route, {"ship_to": ADDRESS | {"city": "Bangor"}}).json()
    changes.change_price(shop.context(), bought, Money("9", "USD"), day("05-01"))

    new = {event["type"]: event["data"].get("new") for event in clerk.rows(f"{route}events/")}

    tea = {"sku": "TEA", "term": "tea"}
    assert new["subscription.swapped"] == tea
    assert new["subscription.amended"] == tea | {"quantity": 1, "recurring_price": dollars("12.00")}
    assert new["subscription.address_changed"] == {"ship_to_id": moved["ship_to"]["id"]}
    assert new["subscription.price_changed"]["recurring_price"] == dollars("9.00")


def test_an_imported_end_date_is_shown(shop, clerk):
    ending = shop.subscribe(expires_on=day("06-15"))

    assert clerk.get(f"subscriptions/{ending.pk}/").json()["expires_on"] == "2027-06-15"
