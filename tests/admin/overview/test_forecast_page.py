from django.utils import timezone

from tests.admin.office import staff_client
from tests.shop import Shop

URL = "/admin/forecast/"


def test_the_page_and_its_csv(shop):
    shop.configure(clock_offset=shop.at("03-01") - timezone.now())
    shop.subscribe(orders="2 weeks", product=shop.new_product("=TEA"), quantity=2)
    other = Shop("other")
    client = staff_client("Finance", shop.storefront)

    assert "$140.00" in client.get(URL).text
    assert client.get(f"{URL}?days=28&csv").text.splitlines() == [
        "week,sku,units,currency,revenue",
        "2027-03-01,'=TEA,2,,",
        "2027-03-01,,,USD,20.00",
        "2027-03-15,'=TEA,2,,",
        "2027-03-15,,,USD,20.00",
    ]
    shop.subscribe(orders="1 year")
    assert "$150.00" in client.get(URL).text
    for query in ("days=0", "days=x", f"storefront={other.storefront.pk}&csv"):
        assert client.get(f"{URL}?{query}").status_code == 404
    assert staff_client("Catalogue").get(URL).status_code == 403


def test_a_big_shops_is_worked_out_over_several_requests_and_kept(shop, admin_client, monkeypatch):
    monkeypatch.setattr("subscriptions.reports.forecast._BATCH", 2)
    monkeypatch.setattr("subscriptions.admin.overview.forecast.SECONDS_AT_A_TIME", 0)
    shop.configure(clock_offset=shop.at("03-01") - timezone.now())
    for _ in range(3):
        shop.subscribe(account=shop.new_account(), orders="1 year")

    assert "2 of 3 subscriptions" in admin_client.get(f"{URL}?csv").text
    assert "$30.00" in admin_client.get(URL).text
    shop.subscribe(account=shop.new_account(), orders="1 year")
    assert "$30.00" in admin_client.get(URL).text
    assert "2 of 4 subscriptions" in admin_client.get(f"{URL}?afresh", follow=True).text
