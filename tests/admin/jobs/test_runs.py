from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied

from subscriptions.context import Context
from subscriptions.models import Run
from subscriptions.services.clock import advance_clock
from tests.admin.office import confirm, staff_client, staff_user
from tests.shop import Shop

pytestmark = pytest.mark.usefixtures("no_threads")
RUNS = "/admin/subscriptions/run/"


def today(shop):
    shop.storefront.refresh_from_db()
    return shop.storefront.date_of(shop.storefront.now())


def test_a_dry_run_and_then_a_run_with_a_double_click(shop):
    shop.subscribe(today(shop))
    other, client = Shop("other"), staff_client("Finance")
    figures = [["Cycles served", "1"], ["Orders", "1"], ["Charges", "1"], ["Paid", "USD 10.00"]]

    _, page = confirm(client, f"{RUNS}dry-run/", {"storefront": shop.storefront.pk}, follow=True)

    assert page.context["report"]["cards"][0]["rows"] == figures
    assert (shop.charges, Run.objects.count()) == ([], 0)

    start = f"{RUNS}start/?storefront={shop.storefront.pk}"
    click = {"_key": "k" * 32, "_confirm": client.get(start).context["digest"]}
    for _ in range(2):
        page = client.post(start, click, follow=True)
        assert page.context["report"]["cards"][0]["rows"] == figures
    assert len(shop.charges) == 1
    assert "paid USD 10.00" in client.get(RUNS).text
    assert "USD 10.00" in client.get(f"{RUNS}{Run.objects.get().pk}/change/").text

    support = staff_client("Support")
    assert "Run now" not in support.get(RUNS).text
    assert support.get(start).status_code == 403
    assert staff_client("Finance", other.storefront).get(start).status_code == 404
    assert client.get(f"{RUNS}start/?storefront=%00").status_code == 404


def test_a_run_that_was_killed_is_pointed_out(shop, admin_client):
    Run.objects.create(storefront=shop.storefront, as_of=shop.at("03-01"))
    assert "Never finished" not in admin_client.get(RUNS).text

    Run.objects.update(started_at=datetime.now(UTC) - timedelta(hours=2))

    assert "Never finished" in admin_client.get(RUNS).text


def test_the_clock_goes_forwards_only_and_only_on_a_sandbox(shop):
    start, client, url = today(shop), staff_client("Finance"), f"{RUNS}advance-clock/"
    shop.subscribe(start, orders="1 day")

    confirm(client, url, {"day": start + timedelta(days=2), "run_daily": "on"})
    assert ((today(shop) - start).days, len(shop.charges)) == (2, 3)
    confirm(client, url, {"day": start + timedelta(days=9)})
    assert ((today(shop) - start).days, len(shop.charges)) == (9, 3)

    for day in (start, today(shop), "9999-12-31", "soon"):
        assert client.post(url, {"day": day}).context["form"].errors, day
    live = Shop("live", sandbox=False).storefront
    assert "Only a sandbox" in client.post(url, {"storefront": live.pk, "day": today(shop)}).text


def test_the_clock_keeps_the_time_of_day_and_is_never_pulled_back(shop):
    shop.configure(time_zone="Europe/Berlin")
    late = datetime(2027, 3, 27, 22, 30, tzinfo=UTC)  # 23:30, the night before summer time.

    advance_clock(Context(shop.storefront, late, staff=True), date(2027, 3, 29))
    assert shop.storefront.clock_offset == timedelta(hours=47)

    shop.storefront.clock_offset = timedelta()  # As someone read it a moment earlier.
    advance_clock(Context(shop.storefront, late, staff=True), date(2027, 3, 28))
    assert shop.storefront.clock_offset == timedelta(hours=47)

    with pytest.raises(PermissionDenied):
        advance_clock(shop.context(user=staff_user("Support"), staff=True), date(2027, 4, 1))
