from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

import pytest
from django.db import connection, transaction
from django.utils import timezone

from orders.models import Order
from subscriptions.services.fulfilment import update_order
from tests.api.client import Api, superuser

EVER = "1970-01-01T00:00:00Z"


@pytest.fixture
def api(db):
    return Api(superuser())


@pytest.fixture
def orders(shop):
    for _ in range(3):
        shop.subscribe(account=shop.new_account())
    shop.run("03-01")
    return list(Order.objects.order_by("pk"))


def ship(shop, order):
    update_order(shop.context(), order, status="shipped")


@contextmanager
def uncommitted(work):
    """`work` is done in another thread, and committed when the block ends."""
    done, commit = Event(), Event()

    def hold():
        try:
            with transaction.atomic():
                work()
                done.set()
                assert commit.wait(30)
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        holding = pool.submit(hold)
        try:
            assert done.wait(30)
            yield
        finally:
            commit.set()
    holding.result()


def test_a_change_shows_at_once(shop, api, orders):
    since = timezone.now().isoformat()
    ship(shop, orders[1])
    assert [row["id"] for row in api.rows("orders/", updated_since=since)] == [orders[1].pk]


def test_a_change_between_pages_hides_no_row_with_the_same_stamp(shop, api, orders):
    Order.objects.update(updated_at=timezone.now())
    page = api.get("orders/", {"updated_since": EVER, "page_size": 1}).json()
    ship(shop, orders[0])
    rest = [api.get(page["next"]).json()]
    while rest[-1]["next"]:
        rest.append(api.get(rest[-1]["next"]).json())
    assert [p["results"][0]["id"] for p in rest] == [orders[1].pk, orders[2].pk, orders[0].pk]


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("route", "key"), [("orders/", "id"), ("events/", "order")])
def test_a_later_commit_waits_for_an_earlier_one(shop, api, orders, route, key):
    since = timezone.now().isoformat()
    slow, quick, _ = orders
    with uncommitted(lambda: ship(shop, slow)):
        ship(shop, quick)
        assert api.rows(route, updated_since=since) == []
        assert api.rows(route, updated_since=EVER) != []
        assert len(api.rows("orders/", status="shipped")) == 1
    assert [row[key] for row in api.rows(route, updated_since=since)] == [slow.pk, quick.pk]


@pytest.mark.sqlite
@pytest.mark.django_db(transaction=True)
def test_a_sync_does_not_wait_for_the_one_writer(shop, api, orders):
    since = timezone.now().isoformat()
    first, second, _ = orders
    ship(shop, first)
    with uncommitted(lambda: ship(shop, second)):
        (seen,) = api.rows("orders/", updated_since=since)
    later = api.rows("orders/", updated_since=seen["updated_at"])
    assert [row["id"] for row in later] == [first.pk, second.pk]
