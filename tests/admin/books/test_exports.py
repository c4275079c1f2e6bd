import csv
import io

import pytest
from django.core.files.base import ContentFile
from django.core.management import call_command

from subscriptions.importing import ImportRefusedError, import_subscriptions
from tests.admin.office import staff_client
from tests.shop import Shop


def exported(client, url):
    answer = client.get(url)
    assert answer["Content-Disposition"].startswith("attachment")
    return b"".join(answer.streaming_content).decode()


def rows(client, url):
    return list(csv.DictReader(io.StringIO(exported(client, url))))


def test_a_list_is_exported_as_filtered_searched_and_scoped(shop):
    other = Shop("other")
    shop.subscribe(account=shop.new_account(name="Mill Café"), price="12.50")
    shop.subscribe(account=shop.new_account(name="Mill Hotel"), token="decline")
    shop.subscribe(account=shop.new_account(name="Bakery"))
    other.subscribe(account=other.new_account(name="Mill Abroad"))
    shop.run("03-01")
    other.run("03-01")
    client, url = staff_client("Read-only", shop.storefront), "/admin/payments/transactionpayment/"

    page = client.get(f"{url}?q=mill&status__exact=succeeded")

    button = page.context["actions_list"][-1]["path"]
    assert [(r["amount"], r["storefront"]) for r in rows(client, button)] == [("12.50", "shop")]
    printed = io.StringIO()
    call_command("export_records", "payments", "--storefront", "shop", stdout=printed)
    assert exported(client, f"{url}export/") == printed.getvalue()
    assert client.get(f"{url}export/?account__id__exact=x").url == f"{url}?e=1"
    assert staff_client("Catalogue").get(f"{url}export/").status_code == 403


def test_any_other_list_gives_its_columns_as_plain_text(shop, admin_client):
    account = shop.new_account()
    shop.card("pm_secret_token", account, display_name="<b>Visa</b>", hard_declined=True)

    (row,) = rows(admin_client, "/admin/payments/storedpayment/export/")

    del row["account"]
    assert row == {
        "payment_method": "<b>Visa</b>",
        "kind": "Card (Sandbox)",
        "status": "Refused for good",
        "expires": "",
    }
    shop.storefront.stored_payments.update(display_name="=2+2")
    assert "\n'=2+2," in exported(admin_client, "/admin/payments/storedpayment/export/")


def test_exported_subscriptions_can_be_imported(shop, admin_client):
    shop.subscribe(reference="S-WANTED")
    shop.subscribe(reference="S-OTHER")
    text = exported(admin_client, "/admin/subscriptions/subscription/export/?q=S-WANTED")

    report = import_subscriptions(
        [ContentFile(text.encode(), "a.csv")], shop.storefront, shop.at("03-01")
    )

    assert (report.existing, report.errors, report.warnings) == (1, [], [])


def test_tokens_are_exported_only_to_those_who_could_import_them(shop):
    shop.subscribe(token="pm_secret")
    url = "/admin/subscriptions/subscription/export/"

    assert rows(staff_client("Support"), url)[0]["payment_token"] == "pm_secret"
    text = exported(staff_client("Read-only"), url)
    assert "pm_secret" not in text
    with pytest.raises(ImportRefusedError, match="token"):
        import_subscriptions(
            [ContentFile(text.encode(), "a.csv")], Shop("other").storefront, shop.at("03-01")
        )
