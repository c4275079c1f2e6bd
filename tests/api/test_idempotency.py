from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Event

import pytest
from django.db import connection
from django.utils import timezone

from orders.models import Account
from subscriptions.api import idempotency, payments
from tests.api.client import Api, problem, superuser

KEY = {"Idempotency-Key": "first"}
PART = {"amount": {"amount": "2.00", "currency": "USD"}}


@pytest.fixture
def api(db):
    return Api(superuser())


@pytest.fixture
def route(shop):
    return f"payments/{shop.checkout('03-01', shop.term()).payment.pk}/refund/"


def refunds(shop):
    return shop.storefront.payments.filter(kind="refund").count()


def test_a_repeat_replays_the_first_answer(shop, api, route):
    first, again = (api.post(route, PART, headers=KEY) for _ in range(2))
    assert (again.status_code, again.content) == (201, first.content)
    assert ("Idempotent-Replayed" in first, again["Idempotent-Replayed"]) == (False, "true")
    assert refunds(shop) == 1


def test_another_body_or_route_is_refused(api, route):
    api.post(route, PART, headers=KEY)
    for path, body in ((route, {}), ("accounts/", PART)):
        assert problem(api.post(path, body, headers=KEY)) == (409, "idempotency_key_reused", [])


def test_keys_belong_to_a_user_and_no_key_is_no_repeat(shop, api, route):
    api.post(route, PART, headers=KEY)
    Api(superuser()).post(route, PART, headers=KEY)
    api.post(route, PART)
    api.post(route, PART)
    assert refunds(shop) == 4


def test_a_key_is_forgotten_after_30_days(api, time_machine):
    api.post("accounts/", {"number": "1", "name": "A"}, headers=KEY)
    time_machine.move_to(timezone.now() + timedelta(days=31))
    api.post("accounts/", {"number": "2", "name": "B"}, headers=KEY)
    assert Account.objects.count() == 2


def test_a_long_key_is_refused(api):
    response = api.post("accounts/", {}, headers={"Idempotency-Key": "k" * 256})
    assert problem(response) == (400, "invalid_input", ["Idempotency-Key"])


def test_a_request_that_died_is_taken_over_and_acts_once(shop, api, route, time_machine):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(idempotency, "finish", lambda claimed, response: None)
        lost = api.post(route, PART, headers=KEY)
    assert problem(api.post(route, PART, headers=KEY)) == (409, "request_in_progress", [])
    time_machine.move_to(timezone.now() + timedelta(minutes=11))
    assert api.post(route, PART, headers=KEY).json()["id"] == lost.json()["id"]
    assert refunds(shop) == 1


@pytest.mark.django_db(transaction=True)
def test_two_at_once_act_once(shop, api, route, monkeypatch):
    inside, go_on, refund = Event(), Event(), payments.refund

    def slow_refund(*args, **kwargs):
        inside.set()
        assert go_on.wait(30)
        assert not connection.in_atomic_block
        return refund(*args, **kwargs)

    def first_request():
        try:
            return Api(token=api.token).post(route, PART, headers=KEY)
        finally:
            connection.close()

    monkeypatch.setattr(payments, "refund", slow_refund)
    with ThreadPoolExecutor() as pool:
        first = pool.submit(first_request)
        assert inside.wait(30)
        second = api.post(route, PART, headers=KEY)
        go_on.set()
    assert (*problem(second), second["Retry-After"]) == (409, "request_in_progress", [], "1")
    assert (first.result().status_code, refunds(shop)) == (201, 1)
