"""Errors, limits and paging, which every route shares."""

import pytest
from django.core.cache import cache

from orders.models import Account
from subscriptions.api.accounts import AccountList
from tests.api.client import Api, problem, superuser


@pytest.fixture
def api(db):
    return Api(superuser())


def send(api, body, content_type="application/json"):
    return api.generic("POST", "accounts/", body, content_type)


def test_bad_input_names_each_field(api):
    assert api.post("accounts/", {"number": "C-1"}).json() == {
        "error": {
            "code": "invalid_input",
            "message": "name: This field is required.",
            "details": [
                {"field": "name", "code": "required", "message": "This field is required."}
            ],
        }
    }


@pytest.mark.parametrize(
    ("body", "code", "fields"),
    [
        (rb'{"name": "a\u0000"}', "invalid_input", ["name"]),
        (rb'{"name": [{"a": "\ud800"}]}', "invalid_input", ["name.0.a"]),
        (rb'{"\ud800": 1}', "invalid_input", [None]),
        (b'{"parent": ' + b"9" * 5000 + b"}", "invalid_input", ["parent"]),
        (b'{"parent": 1e999}', "invalid_input", ["parent"]),
        (b'{"parent": NaN}', "invalid_input", ["parent"]),
        (b'{"number": "1", "name": "A", "colour": 1}', "invalid_input", ["colour"]),
        (b'{"number": "1", "name": "A", "parent": 77777}', "invalid_input", ["parent"]),
        (b'{"a":' * 11 + b"1" + b"}" * 11, "parse_error", []),
        (b"[" * 100_000, "parse_error", []),
        (b"[]", "parse_error", []),
        (b"\xff", "parse_error", []),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_bad_body_is_a_400(api, body, code, fields):
    assert problem(send(api, body)) == (400, code, fields)
    assert not Account.objects.exists()


@pytest.mark.parametrize("size", [256 * 1024 + 1, 3_000_000])
def test_a_large_body_is_refused(api, size):
    assert problem(send(api, b" " * size)) == (413, "body_too_large", [])


def test_only_json_is_taken(api):
    assert problem(send(api, b"a=1", "text/plain")) == (415, "unsupported_media_type", [])


@pytest.mark.parametrize(
    "query",
    [
        "page_size=201",
        "page_size=0",
        "cursor=nonsense",
        "number=%00",
        f"account_id={10**30}",
        "account_id=1.5",
        "status=lost",
        "recurring=yes",
        "updated_since=yesterday",
        "updated_since=0001-01-01T00:00:00%2B14:00",
    ],
)
def test_a_bad_query_is_a_400(api, query):
    assert problem(api.get(f"orders/?{query}")) == (400, "invalid_input", [query.split("=")[0]])


@pytest.mark.parametrize("path", ["nothing/", "orders", "orders/1/", f"orders/{10**30}/"])
def test_what_is_missing_is_a_404_in_json(api, path):
    assert problem(api.get(path)) == (404, "not_found", [])


def test_a_fault_keeps_the_shape_and_its_secrets(api, monkeypatch, caplog):
    monkeypatch.setattr(AccountList, "get_queryset", lambda view: 1 / 0)
    response = api.get("accounts/")
    assert problem(response) == (500, "server_error", [])
    assert "division" in caplog.text
    assert "division" not in response.text


def test_requests_are_throttled_per_user(api, settings):
    cache.clear()
    settings.API_REQUESTS_PER_MINUTE = 2
    assert [api.get("accounts/").status_code for _ in range(2)] == [200, 200]
    refused = Api(api.user).get("accounts/")
    assert problem(refused) == (429, "throttled", [])
    assert 0 < int(refused["Retry-After"]) <= 60
    assert Api(superuser()).get("accounts/").status_code == 200


def test_pages_follow_each_other(api):
    Account.objects.bulk_create(Account(number=number, name="A") for number in "abcde")
    assert len(api.get("accounts/?page_size=2").json()["results"]) == 2
    assert [row["number"] for row in api.rows("accounts/", page_size=2)] == list("abcde")


def test_a_list_without_stamps_refuses_to_sync(api):
    response = api.get("accounts/?updated_since=2027-01-01T00:00:00Z")
    assert problem(response) == (400, "invalid_input", ["updated_since"])


def test_the_docs_page_loads_nothing_from_elsewhere(client, db):
    page = client.get("/api/v1/docs/")
    assert "/static/drf_spectacular_sidecar/" in page.text
    assert "//" not in page.text.replace("<!DOCTYPE", "")
