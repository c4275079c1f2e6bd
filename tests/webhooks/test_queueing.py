import json
from pathlib import Path

from django.db import connection
from django.test.utils import CaptureQueriesContext

from subscriptions.models import Event, EventType, WebhookDelivery
from subscriptions.notifications import send_emails
from subscriptions.webhooks import change_endpoint
from subscriptions.webhooks.queueing import queue_deliveries
from tests.shop import Shop


def heard(receiver):
    return [json.loads(request.body)["data"]["id"] for request in receiver.requests]


def test_a_warehouse_hears_of_a_recurring_order(shop, listen, receiver, send):
    endpoint = listen(f"{receiver.url}?shop=1", event_types=["order.placed"])
    shop.subscribe()
    shop.run("03-01")
    assert receiver.requests == []

    send()
    send()

    (request,) = receiver.requests
    order = shop.storefront.orders.get()
    assert (request.path, request.headers["content-type"]) == ("/hooks?shop=1", "application/json")
    assert request.verified(endpoint) == {
        "type": "order.placed",
        "timestamp": "2027-03-01T12:00:00Z",
        "data": {
            "id": order.events.get().pk,
            "storefront": "shop",
            "sandbox": True,
            "subscription": None,
            "reference": None,
            "order": order.pk,
            "order_number": order.number,
            "payment": None,
            "data": {},
        },
    }


def test_every_type_is_delivered_and_documented(endpoint, happen, receiver, send):
    for event_type in EventType:
        happen(event_type)

    send()

    assert [r.verified(endpoint)["type"] for r in receiver.requests] == EventType.values
    manual = (Path(__file__).parents[2] / "docs/webhooks.md").read_text()
    assert [name for name in EventType.values if f"`{name}`" not in manual] == []


def test_no_token_is_sent_even_if_a_reason_quotes_it(shop, endpoint, happen, receiver, send):
    subscription = shop.subscribe(token="decline:tok_4711", reference="S-TEA")
    shop.run("03-01")
    happen(EventType.ERROR, subscription=subscription, data={"reason": "KeyError: tok_4711"})

    send()

    payloads = {p["type"]: p["data"] for p in (r.verified(endpoint) for r in receiver.requests)}
    assert list(payloads) == ["payment.failed", "subscription.past_due", "subscription.error"]
    past_due = payloads["subscription.past_due"]
    assert (past_due["subscription"], past_due["reference"]) == (str(subscription.pk), "S-TEA")
    assert past_due["data"]["code"] == "declined"
    assert "tok_4711" not in str(payloads)


def test_a_new_endpoint_gets_no_backlog_and_an_older_one_keeps_its_own(listen, happen, send):
    happen()
    older = listen()
    second = happen()
    newer = listen()
    third = happen()

    send()

    assert {d.event for d in older.deliveries.all()} == {second, third}
    assert [d.event for d in newer.deliveries.all()] == [third]


def test_an_event_that_commits_after_a_later_one_is_not_missed(endpoint, happen, receiver, send):
    happen(id=20)
    send()
    happen(id=10)
    send()

    assert heard(receiver) == [20, 10]


def test_emails_and_webhooks_each_read_every_event(shop, endpoint, happen, receiver, send):
    first = happen()
    send_emails(shop.storefront, shop.at("03-01"))
    second = happen()
    send()

    assert heard(receiver) == [first.pk, second.pk]
    assert list(Event.objects.filter(awaits_email=True)) == [second]


def test_it_hears_nothing_of_other_storefronts_or_while_it_is_off(endpoint, happen, receiver, send):
    other = Shop("other")
    other.context().event(EventType.PAUSED).save()
    queue_deliveries(other.storefront)
    before = happen()
    for endpoint.enabled in (False, True):
        change_endpoint(endpoint, ["enabled"])
        last = happen()

    send()

    assert heard(receiver) == [before.pk, last.pk]


def test_queueing_takes_as_many_queries_for_many_events_as_for_one(shop, listen, happen):
    subscription = shop.subscribe()

    def queries(events):
        for _ in range(events):
            happen(subscription=subscription)
        with CaptureQueriesContext(connection) as captured:
            queue_deliveries(shop.storefront)
        return len(captured)

    assert [queries(0), queries(1), queries(50)] == [1, 7, 7]
    listen()
    assert [queries(0), queries(1), queries(50)] == [1, 9, 9]
    assert WebhookDelivery.objects.count() == 51
