import os
import time

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from orders.models import Product
from subscriptions.models import Event, Subscription
from tests.admin.office import staff_client
from tests.shop import Shop

pytestmark = pytest.mark.usefixtures("no_threads")
HEADER = "reference,account,sku,unit_price,order_every,start_date\n"
GOOD = f"{HEADER}S-1,C-1,TEA,4.50,1 month,03/04/2020\n"
CATALOGUE = "sku,product_name,price\nTEA,Tea,4.50\n"


def upload(client, shop, text, kind="subscriptions", **options):
    form = {"kind": kind, "storefront": shop.storefront.pk, "date_order": "dmy", **options}
    file = SimpleUploadedFile("shop.csv", text.encode())
    return client.post("/admin/import/", form | {"uploads": file}, follow=True)


def cards(page):
    return {card["title"]: card["rows"] for card in page.context["report"]["cards"]}


def decide(client, preview, **data):
    return client.post(f"/admin/import/{preview.context['key']}/", data, follow=True)


def test_subscriptions_are_previewed_and_then_imported_once(shop, held):
    client, text = staff_client("Support"), f"{GOOD}S-2,C-2,TEA,<b>,1 month,2020-01-01\n"

    refused = upload(client, shop, text)
    assert [row[:3] for row in cards(refused)["Bad rows"]] == [["shop.csv", 3, "unit_price"]]
    assert cards(refused)["Subscriptions"][0] == ["New", "1"]
    assert "&lt;b&gt;" in refused.text
    assert "no longer held" in decide(client, refused).text
    assert not list(held.glob("*/files"))

    preview = upload(client, shop, text, skip_invalid="on")
    assert cards(preview)["Subscriptions"][0] == ["New", "1"]
    assert cards(preview)["Due at once"][-1][1] == "USD 4.50"
    assert held.stat().st_mode & 0o077 == 0
    assert "no longer held" in decide(staff_client("Support"), preview).text
    assert not Subscription.objects.exists()

    for _ in range(2):
        assert cards(decide(client, preview))["Subscriptions"][0] == ["New", "1"]
    assert str(Subscription.objects.get().start_date) == "2020-04-03"
    assert Event.objects.get().actor.is_staff
    assert not list(held.glob("*/files"))


def test_the_form_settles_what_a_file_leaves_open(shop):
    client, text = staff_client("Support"), GOOD.replace("4.50", '"1,234"')
    assert "--decimal-mark" in cards(upload(client, shop, text))["Errors"][0][3]
    assert "(--decimal-mark)" in client.get("/admin/import/").text
    assert "encoding" in upload(client, shop, GOOD, encoding="no-such").context["form"].errors

    decide(client, upload(client, shop, text, decimal_mark="point", encoding="cp1252"))

    assert Subscription.objects.get().recurring_price.amount == 1234


def test_a_storefront_is_chosen_beforehand_only_if_it_is_implied(shop):
    other = Shop("other").storefront
    anywhere, limited = staff_client("Support"), staff_client("Support", shop.storefront)

    for url in ("/admin/import/", "/admin/payments/storedpayment/add/"):
        pages = anywhere.get(url), anywhere.get(url, {"storefront": other.pk}), limited.get(url)
        chosen = [page.context["form"]["storefront"].value() for page in pages]
        assert chosen == [None, other.pk, shop.storefront.pk]
        assert '<option value="" selected>Choose…' in pages[0].text


def test_each_kind_has_its_own_permissions(shop):
    client = staff_client("Catalogue", shop.storefront)
    assert "kind" in upload(client, shop, GOOD).context["form"].errors
    assert "uploads" in upload(client, shop, "", "catalogue").context["form"].errors
    assert "storefront" in upload(client, Shop("b"), CATALOGUE, "catalogue").context["form"].errors
    assert (
        "kind"
        in upload(staff_client("Support"), shop, CATALOGUE, "catalogue").context["form"].errors
    )
    assert staff_client("Finance").get("/admin/import/").status_code == 403

    preview = upload(client, shop, CATALOGUE, "catalogue")

    assert cards(preview)["Catalogue"][0] == ["Products", "1", "0", "0"]
    assert not Product.objects.filter(sku="TEA").exists()
    decide(client, preview)
    assert Product.objects.get(sku="TEA").name == "Tea"


def test_an_upload_goes_when_discarded_or_after_a_day(shop, held):
    client = staff_client("Support")
    decide(client, upload(client, shop, GOOD), discard="")
    assert not list(held.iterdir())

    preview = upload(client, shop, GOOD)
    (folder,) = held.iterdir()
    os.utime(folder, (0, time.time() - 25 * 3600))

    assert "no longer held" in decide(client, preview).text
    call_command("process_subscriptions")
    assert not folder.exists()
