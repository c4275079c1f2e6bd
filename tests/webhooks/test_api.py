import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from standardwebhooks import Webhook

from subscriptions.models import WebhookEndpoint
from tests.api.client import Api, problem, staff, superuser


@pytest.fixture
def api(shop):
    return Api(superuser())


def test_an_endpoint_from_its_creation_to_its_deletion(api, receiver, happen, send):
    body = {"storefront": "shop", "url": receiver.url, "event_types": ["subscription.paused"]}
    added = api.post("webhook-endpoints/", body)
    shown = added.json()
    secret, route = shown.pop("secret"), f"webhook-endpoints/{shown['id']}/"
    assert (added.status_code, shown["enabled"]) == (201, True)
    assert api.rows("webhook-endpoints/", storefront="shop") == [api.get(route).json()] == [shown]

    event, _ = happen(), happen("order.placed")
    send()
    (delivery,) = api.rows(f"{route}deliveries/", status="delivered")
    assert (delivery["event"], delivery["attempts"][0]["status_code"]) == (event.pk, 200)
    assert api.rows(f"{route}deliveries/", status="failed") == []

    resend = f"{route}deliveries/{delivery['id']}/resend/"
    assert api.post(resend).json()["status"] == "waiting"
    send()
    assert [r.headers["webhook-id"] for r in receiver.requests] == [delivery["webhook_id"]] * 2
    for request in receiver.requests:
        assert Webhook(secret).verify(request.body, request.headers)["data"]["id"] == event.pk

    assert api.patch(route, {}).json() == shown
    assert api.patch(route, {"enabled": False}).json() == shown | {"enabled": False}
    assert problem(api.post(resend)) == (409, "endpoint_disabled", [])
    assert api.delete(route).status_code == 204
    assert problem(api.get(f"{route}deliveries/")) == (404, "not_found", [])


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"storefront": "nowhere"}, "storefront"),
        ({"url": "ftp://erp.test/"}, "url"),
        ({"event_types": ["order.lost"]}, "event_types.0"),
        ({"secret": "whsec_mine"}, "secret"),
    ],
)
def test_bad_input_names_its_field(api, endpoint, change, field):
    body = {"storefront": "shop", "url": endpoint.url}
    refusal = (400, "invalid_input", [field])

    assert problem(api.post("webhook-endpoints/", body | change)) == refusal
    assert problem(api.patch(f"webhook-endpoints/{endpoint.pk}/", change)) == refusal
    assert WebhookEndpoint.objects.get().url == endpoint.url


def test_each_route_needs_staff_with_its_own_permission(shop, listen, happen, send):
    endpoint, other = listen(), listen()
    happen()
    send()
    route = f"webhook-endpoints/{endpoint.pk}/"

    def statuses(user):
        api = Api(user)
        answers = (
            api.get("webhook-endpoints/"),
            api.get(route),
            api.get(f"{route}deliveries/"),
            api.post("webhook-endpoints/", {"storefront": "shop", "url": endpoint.url}),
            api.patch(route, {"description": "ERP"}),
            api.post(f"{route}deliveries/{endpoint.deliveries.get().pk}/resend/"),
            api.post(f"{route}deliveries/{other.deliveries.get().pk}/resend/"),
            api.delete(route),
        )
        return [answer.status_code for answer in answers]

    shopper = shop.new_user()
    shopper.is_superuser = True
    shopper.save()
    assert statuses(shopper) == statuses(staff()) == [403, 404, 404, 403, 404, 404, 404, 404]
    view, add, change, delete = (
        f"{action}_webhookendpoint" for action in ("view", "add", "change", "delete")
    )
    assert statuses(staff(view)) == [200, 200, 200, 403, 403, 403, 404, 403]
    assert statuses(staff(add, change, delete)) == [403, 404, 404, 201, 404, 404, 404, 404]
    assert statuses(staff(view, add)) == [200, 200, 200, 201, 403, 403, 404, 403]
    assert statuses(staff(view, change)) == [200, 200, 200, 403, 200, 202, 404, 403]
    assert statuses(staff(view, delete)) == [200, 200, 200, 403, 403, 403, 404, 204]


def test_lists_take_as_many_queries_for_many_rows_as_for_one(api, endpoint, listen, happen, send):
    def queries():
        happen()
        send()
        with CaptureQueriesContext(connection) as captured:
            api.rows("webhook-endpoints/")
            api.rows(f"webhook-endpoints/{endpoint.pk}/deliveries/")
        return len(captured)

    few = queries()
    for _ in range(3):
        listen(), happen()

    assert queries() == few
