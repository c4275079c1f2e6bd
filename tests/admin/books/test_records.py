from orders.models import Order
from subscriptions.models import Event
from tests.admin.office import confirm, queries, staff_client
from tests.shop import Shop

LISTS = [
    f"/admin/{name}/"
    for name in (
        *("orders/order", "payments/transactionpayment", "payments/storedpayment"),
        *("subscriptions/installment", "subscriptions/event", "subscriptions/consent"),
    )
]
RUNS = "/admin/subscriptions/run/"


def trade(shop, **account):
    """A new account buys, and is served once more."""
    shop.account = shop.new_account(**account)
    shop.checkout("03-01", shop.term(), consent="I agree.", user=shop.new_user())
    shop.run("04-01")
    return shop.account


def listed(client, url, **query):
    return set(client.get(url, query).context["cl"].result_list)


def test_lists_keep_to_an_account_and_to_the_users_storefronts(shop, admin_client):
    first = trade(shop)
    client = staff_client("Read-only", shop.storefront)
    firsts = {url: listed(client, url) for url in LISTS}
    few = queries(client, *LISTS, RUNS)
    trade(shop)
    foreign = trade(Shop("other"))

    assert queries(client, *LISTS, RUNS) == few
    for url, own in firsts.items():
        assert listed(client, url, account__id__exact=first.pk) == own
        assert listed(client, url, account__id__exact=foreign.pk) == set()
        theirs = listed(admin_client, url, account__id__exact=foreign.pk)
        assert client.get(f"{url}{theirs.pop().pk}/change/").status_code == 302
        row = own.pop()
        assert client.get(f"{url}{row.pk}/change/").status_code == 200
        assert admin_client.post(f"{url}{row.pk}/change/").status_code == 403
        assert admin_client.post(f"{url}{row.pk}/delete/", {"post": "yes"}).status_code == 403


def test_search_and_odd_queries(shop, admin_client):
    account = trade(shop, name="Mill Café")
    trade(shop)
    first, second = account.orders.order_by("pk")
    reference = account.subscriptions.get().reference

    for words in ("mill caf", account.number.lower(), reference):
        assert listed(admin_client, LISTS[0], q=words) == {first, second}
    assert listed(admin_client, LISTS[1], q=second.number) == {second.payments.get()}
    for query in (
        *(
            f"q={'9' * 30}",
            "q=%00",
            "q=²",
            f"storefront__id__exact={'9' * 30}",
            f"account__id__exact={'9' * 30}",
        ),
        *("account__id__exact=%00", "date_from=x", "date_to=9999-12-31", "status__exact=%00"),
    ):
        assert admin_client.get(f"{LISTS[1]}?{query}").status_code in (200, 302, 400), query


def test_an_order_is_shipped_with_an_event_and_never_goes_back(shop):
    order = shop.checkout("03-01", shop.term()).order
    client, url = staff_client("Support"), f"/admin/orders/order/{order.pk}/update/"

    effect, _ = confirm(client, url, {"status": "shipped", "tracking": "ZX 1"})

    assert effect == [
        f"Order {order.number} will be marked as shipped.",
        "Its tracking will be ZX 1.",
    ]
    assert Order.objects.values_list("status", "tracking").get() == ("shipped", "ZX 1")
    assert Event.objects.get(type="order.updated").actor.is_staff
    page = client.get(f"/admin/orders/order/{order.pk}/change/")
    assert "Status: Submitted → Shipped" in page.text
    tracked = client.post(url, {"status": "shipped", "tracking": "ZX 2"})
    assert tracked.context["effect"][0] == f"Order {order.number} stays shipped."
    assert "The order is shipped by now." in client.post(url, {"status": "cancelled"}).text
    assert staff_client("Finance").get(url).status_code == 403
    assert staff_client("Support", Shop("other").storefront).get(url).status_code == 404
    unpaid = shop.checkout("03-01", shop.term(), token="decline").order
    refused = client.post(f"/admin/orders/order/{unpaid.pk}/update/", {"status": "void"})
    assert "must not ship" in refused.text
