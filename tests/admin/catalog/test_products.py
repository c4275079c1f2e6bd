from decimal import Decimal

from orders.models import AccountGroup, Product
from tests.admin.filling import as_shown, errors, rows
from tests.admin.office import queries, staff_client
from tests.shop import Shop, usd

GERMAN = {"accept-language": "de"}
PRODUCTS = "/admin/orders/product/"


def test_a_product_with_components_is_a_kit_and_kits_do_not_nest(shop):
    client = staff_client("Catalogue")

    def add(sku, part):
        form = {"sku": sku, "name": "Box", "status": "enabled", **rows("translations")}
        parts = rows("components", {"product": part.pk, "quantity": 2})
        return client.post(f"{PRODUCTS}add/", form | parts)

    add("BOX", shop.product)
    box = Product.objects.get(sku="BOX")
    assert box.type == "kit"
    assert "is a kit" in errors(add("CRATE", box))["components-0-product"]

    page = f"{PRODUCTS}{shop.product.pk}/change/"
    parts = rows("components", {"product": shop.new_product().pk, "quantity": 1})
    nested = client.post(page, as_shown(client, page) | parts)
    assert "cannot be a kit itself" in errors(nested)["components-0-__all__"]


def test_a_product_that_was_sold_is_kept_and_an_unused_one_can_go(shop):
    client, unused = staff_client("Catalogue"), shop.new_product(price="1")
    shop.buy("03-01")

    refused = client.post(f"{PRODUCTS}{shop.product.pk}/delete/", {"post": "yes"})
    client.post(f"{PRODUCTS}{unused.pk}/delete/", {"post": "yes"})

    assert "Disable it instead." in refused.text
    assert list(Product.objects.all()) == [shop.product]


def test_limited_staff_only_read_what_other_storefronts_use(shop):
    other, client = Shop("other", name="Elsewhere"), staff_client("Catalogue", shop.storefront)
    kit, part = other.new_product(price="7.77"), shop.new_product()
    kit.components.create(product=part)
    group = AccountGroup.objects.create(name="Trade")
    other.storefront.price_lists.create(currency="USD", account_group=group)

    for url in (
        f"{PRODUCTS}{kit.pk}",
        f"{PRODUCTS}{part.pk}",
        f"/admin/orders/accountgroup/{group.pk}",
    ):
        page = client.get(f"{url}/change/").text
        assert "Other storefronts use this" in page
        assert "7.77" not in page
        assert client.post(f"{url}/change/").status_code == 403
        assert client.post(f"{url}/delete/", {"post": "yes"}).status_code == 403
    in_bulk = {"action": "delete_selected", "_selected_action": kit.pk, "post": "yes"}
    assert client.post(PRODUCTS, in_bulk).status_code == 403

    ours = f"{PRODUCTS}{shop.product.pk}/change/"
    assert client.post(ours, as_shown(client, ours)).status_code == 302


def test_a_german_price_is_read_with_its_comma_and_set_once(shop):
    client, prices = staff_client("Catalogue"), "/admin/orders/pricelistitem/"
    form = {"price_list": shop.prices.pk, "product": shop.product.pk, "enabled": "on"}

    def add(amount):
        return client.post(f"{prices}add/", form | {"recurring_price": amount}, headers=GERMAN)

    assert "1234 for the whole number, or 1.2340" in errors(add("1.234"))["recurring_price"]
    add("3,33")
    assert "already has that price" in errors(add("4"))["__all__"]
    price = shop.prices.items.get()
    assert price.recurring_price == Decimal("3.33")
    assert 'value="3.33"' in client.get(f"{prices}{price.pk}/change/", headers=GERMAN).text


def test_rates_are_set_once_per_place_in_a_currency_of_the_storefront(shop):
    client, rates = staff_client("Catalogue"), "/admin/orders/shippingrate/"
    Shop("other", currencies=["GBP"])
    form = {"storefront": shop.storefront.pk, "country": "DE", "currency": "USD", "amount": "3,33"}

    def send(url, **changes):
        return client.post(url, form | changes, headers=GERMAN)

    send(f"{rates}add/"), send(f"{rates}add/", country="AT")
    rate = shop.storefront.shipping_rates.get(country="DE")
    assert rate.amount == usd("3.33")
    assert list(errors(send(f"{rates}{rate.pk}/change/", country="AT"))) == ["__all__"]
    assert "not in GBP" in errors(send(f"{rates}add/", currency="GBP"))["currency"]
    assert list(errors(send(f"{rates}add/", currency="", amount="x"))) == ["currency", "amount"]

    taxes = "/admin/orders/taxrate/add/"
    send(taxes, country="US", state="NY", percent="8,875")
    assert list(errors(send(taxes, country="US", state="ny", percent="4"))) == ["state"]
    assert shop.storefront.tax_rates.get().percent == Decimal("8.875")


def test_lists_make_as_many_queries_for_more_rows(shop, admin_client):
    names = ("product", "pricelist", "pricelistitem", "taxrate", "shippingrate", "account")
    urls = [f"/admin/orders/{name}/" for name in names]
    urls += ["/admin/subscriptions/subprodterm/", "/admin/auth/user/"]

    def stock(shop):
        shop.term(phases=[(1, "5")])
        shop.new_user().staff_limits.create(storefront=shop.storefront)
        shop.storefront.tax_rates.create(country="US", percent=5)
        shop.storefront.shipping_rates.create(country="US", amount=usd(5))

    stock(shop), stock(Shop("second"))
    few = queries(admin_client, *urls)
    stock(Shop("third"))

    assert queries(admin_client, *urls) == few


def test_each_role_can_search_for_what_its_pages_ask_for(shop):
    for role, source in (
        ("Catalogue", "subscriptions.subprodterm.product"),
        ("Catalogue", "orders.pricelistitem.product"),
        ("Catalogue", "orders.kitcomponent.product"),
        ("Support", "orders.account.parent"),
        ("Finance", "orders.account.parent"),
    ):
        query = dict(zip(("app_label", "model_name", "field_name"), source.split("."), strict=True))
        found = staff_client(role).get("/admin/autocomplete/", query | {"term": "e"})
        assert len(found.json()["results"]) == 1


def test_an_autocomplete_passes_over_a_nul(shop, admin_client):
    field = {"app_label": "orders", "model_name": "kitcomponent", "field_name": "product"}
    found = admin_client.get("/admin/autocomplete/", field | {"term": f"{shop.product.sku}\0"})
    assert [row["id"] for row in found.json()["results"]] == [str(shop.product.pk)]
