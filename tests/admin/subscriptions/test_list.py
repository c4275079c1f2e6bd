from orders.models import Order
from subscriptions.admin.subscriptions import finding
from tests.admin.office import queries, staff_client
from tests.admin.subscriptions.routes import LIST, url
from tests.shop import Shop, address


def listed(client, **query):
    return sorted(s.reference for s in client.get(LIST, query).context["cl"].result_list)


def test_one_box_finds_by_reference_name_email_sku_and_order(shop, clerk, monkeypatch):
    ada = shop.new_account(name="Ada Lovelace")
    email = shop.new_user(account=ada).email
    shop.subscribe(reference="ADA-1", account=ada)
    shop.subscribe(reference="TEA-1", product=shop.new_product("OOLONG"))
    shop.subscribe(reference="GIFT-1", ship_to=address(name="Grace Hopper", email="g@navy.test"))
    old = shop.subscribe("01-01", reference="OLD-1", n=1, auto_renew=True)
    shop.run_daily("01-01", "02-01")
    number = Order.objects.get(items__subscription=old).number

    assert listed(clerk, q="ada-1") == listed(clerk, q="lovelace ada") == ["ADA-1"]
    assert listed(clerk, q=email.upper()) == ["ADA-1"]
    assert listed(clerk, q="oolong") == ["TEA-1"]
    assert listed(clerk, q="hopper") == listed(clerk, q="g@navy.test") == ["GIFT-1"]
    assert listed(clerk, q="nobody%") == []
    (live,) = clerk.get(LIST, {"q": number.lower()}).context["cl"].result_list
    assert (live.reference, live.generation) == ("OLD-1", 2)
    field = {"app_label": "orders", "model_name": "orderitem", "field_name": "subscription"}
    found = clerk.get("/admin/autocomplete/", field | {"term": "OLD-1"}).json()["results"]
    assert found == [{"id": str(live.pk), "text": "OLD-1"}]
    monkeypatch.setattr(finding, "_FEW", 1)
    assert listed(clerk, q="espresso") == ["ADA-1", "GIFT-1", "OLD-1", "TEA-1"]


def test_filters_and_the_export(shop, clerk):
    shop.subscribe(reference="DECLINED", token="decline")
    shop.subscribe("03-05", reference="SOON", product=shop.new_product(status="disabled"))
    shop.subscribe("02-01", reference="RENEWING", n=1, auto_renew=True)
    shop.subscribe(reference="UNPAID", token=None)
    shop.run_daily("02-01", "03-01")
    here = {"storefront__id__exact": shop.storefront.pk}

    assert listed(clerk) == ["DECLINED", "RENEWING", "SOON", "UNPAID"]
    assert listed(clerk, status__exact="renewed") == ["RENEWING"]
    assert listed(clerk, status__exact="past_due", **here) == ["DECLINED"]
    assert listed(clerk, status__exact="error", **here) == ["UNPAID"]
    assert listed(clerk, failure="declined") == ["DECLINED"]
    assert listed(clerk, coming="week") == listed(clerk, product_is="discontinued") == ["SOON"]
    assert listed(clerk, payment="none") == ["UNPAID"]
    assert clerk.get(LIST, {"status__exact": "odd"}).url == f"{LIST}?e=1"
    sheet = b"".join(clerk.get(f"{LIST}export/", {"coming": "week"}).streaming_content).decode()
    assert "SOON" in sheet
    assert "UNPAID" not in sheet


def test_the_list_and_the_page_make_as_many_queries_for_few_rows_as_for_many(shop, clerk):
    s = shop.subscribe("01-01", orders="1 day")
    shop.run("01-01")
    few = queries(clerk, LIST, url(s))
    shop.run_daily("01-02", "01-22")
    for _ in range(5):
        shop.subscribe(account=shop.new_account(), product=shop.new_product(), phases=[(1, "5")])

    assert queries(clerk, LIST, url(s)) == few
    page = clerk.get(url(s))
    assert "Orders: the last 12 of 22" in page.text
    newest = page.context["timeline"]
    oldest = clerk.get(url(s), {"older": newest.older}).context["timeline"]
    assert (len(newest.entries), len(oldest.entries), oldest.older) == (40, 4, None)


def test_limited_staff_reach_nothing_of_another_storefront(shop):
    ours, theirs = shop.subscribe(reference="S-OURS"), Shop("other").subscribe(reference="S-THEIRS")
    clerk = staff_client("Support", shop.storefront)

    assert listed(clerk) == listed(clerk, q="S-") == ["S-OURS"]
    assert clerk.get(url(ours)).status_code == 200
    assert clerk.get(url(theirs)).status_code == 404
    assert clerk.post(url(theirs, "pause")).status_code == 404
    ticked = {"action": "pause", "_selected_action": [ours.pk, theirs.pk]}
    assert clerk.post(LIST, ticked, follow=True).context["title"] == "Pause: 1 subscription"
    buyer = {"account": theirs.account_id, "market": "other:USD"}
    assert set(clerk.get(f"{LIST}add/", buyer).context["form"].errors) == {"account", "market"}


def test_readers_change_nothing_and_nobody_edits_or_deletes(shop, admin_client):
    s, reader = shop.subscribe(), staff_client("Read-only")

    assert reader.get(url(s)).context["offered"] == {}
    assert reader.get(LIST).context["action_form"] is None
    for page in (url(s, "pause"), f"{LIST}bulk/pause/", f"{LIST}add/"):
        assert reader.post(page).status_code == 403
    assert admin_client.post(url(s), {"quantity": 9}).status_code == 405
    assert admin_client.post(url(s, "delete"), {"post": "yes"}).status_code == 403
    assert admin_client.get(f"{LIST}nonsense/change/").status_code == 404
