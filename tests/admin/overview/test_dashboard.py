import re
from datetime import timedelta

from django.utils import timezone

from subscriptions.models import Subscription
from tests.admin.office import queries, staff_client
from tests.shop import Shop


def test_each_role_sees_its_own_part_of_its_own_storefronts(shop):
    other = Shop("other", name="Other Shop")
    other.subscribe(price="77.00")
    shop.subscribe(price="1234.50")
    stopped = shop.subscribe(reference="S-STOPPED", status="error")
    shop.term(name="Unpriced").prices.all().delete()
    retry = f"{stopped.pk}/retry/"

    support = staff_client("Support", shop.storefront)
    page = support.get("/admin/").text
    assert all(text in page for text in ("$1,234.50", "S-STOPPED", retry))
    assert not any(text in page for text in ("Other Shop", "$77.00", "Run now"))
    for asked in (other.storefront.pk, "x\0", "9" * 30):
        assert support.get("/admin/", {"storefront": asked}).status_code == 404

    reader = staff_client("Read-only")
    assert "$77.00" in reader.get("/admin/").text
    reader.get("/admin/", {"storefront": shop.storefront.pk})
    page = reader.get("/admin/", headers={"Accept-Language": "de"}).text
    assert "S-STOPPED" in page
    assert retry not in page

    page = staff_client("Catalogue", shop.storefront).get("/admin/").text
    assert "Unpriced" in page
    assert not any(text in page for text in ("1,234", "1234.5", "S-STOPPED", shop.account.name))


def test_it_opens_before_there_is_a_storefront(admin_client):
    for url in ("/admin/", "/admin/forecast/"):
        assert "There is no storefront yet" in admin_client.get(url).text


def test_it_says_when_a_run_is_overdue_or_failed(shop, admin_client):
    shop.subscribe()
    Subscription.objects.update(created_at=timezone.now() - timedelta(days=1))
    shop.storefront.runs.create(as_of=timezone.now(), status="failed", failure="Disk full")
    page = admin_client.get("/admin/").text
    assert all(text in page for text in ("A run is overdue", "failed: Disk full", "Run now"))

    shop.run("03-01")
    page = admin_client.get("/admin/").text
    assert "A run is overdue" not in page
    assert re.search(r"1 order,\s+1 charge and\s+0 declined", page)


def test_what_needs_attention_has_its_remedy_and_is_bounded(shop, admin_client, monkeypatch):
    def fail(*arguments):
        raise RuntimeError("No stock")

    shop.subscribe(price="11.00", token="timeout")
    shop.subscribe(price="12.00")
    shop.subscribe(price="13.00", token="decline")
    for _ in range(6):
        shop.subscribe(ship_to=None)
    with monkeypatch.context() as patch:
        patch.setattr("subscriptions.engine.settle.write_paid_order", fail)
        shop.run("03-01")
    shop.storefront.payments.filter(status="declined").update(needs_staff=True)
    endpoints = shop.storefront.webhook_endpoints
    endpoints.create(url="https://failing.example/secret", failures=3)
    endpoints.create(url="https://dead.example/", enabled=False, disabled_reason="It is gone.")
    endpoints.create(url="https://off.example/", enabled=False, failures=3)
    endpoints.create(url="https://fine.example/")

    queues = admin_client.get("/admin/").context["queues"]
    assert [(queue.title, queue.count, len(queue.rows)) for queue in queues] == [
        ("Paid, but the order is not written", 1, 1),
        ("Payments in doubt", 1, 1),
        ("Payments to check at the processor", 1, 1),
        ("Subscriptions stopped by an error", 6, 5),
        ("Failing webhooks", 2, 2),
    ]
    unwritten, doubtful, flagged, stopped, failing = (queue.rows[0] for queue in queues)
    assert [row.name for row in (unwritten, doubtful, flagged, failing)] == [
        "Charge of $12.00",
        "Charge of $11.00",
        "Charge of $13.00",
        "failing.example",
    ]
    assert "No stock" in unwritten.problem
    assert (stopped.remedy, stopped.retry_url) == ("Complete the shipping address.", "")
    listed = [admin_client.get(queue.list_url).context["cl"].result_count for queue in queues]
    assert listed == [1, 1, 1, 6, 2]
    assert admin_client.get(queues[0].list_url.replace("unwritten", "failing")).status_code == 302

    few = queries(admin_client, "/admin/")
    for _ in range(5):
        shop.subscribe(account=shop.new_account(), status="error")
    assert queries(admin_client, "/admin/") == few
