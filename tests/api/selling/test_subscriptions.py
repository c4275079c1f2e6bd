import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from subscriptions.models import Subscription
from subscriptions.services import RefusedError, SubscriptionHooks
from tests.api.client import Api, problem, superuser
from tests.api.selling import ADDRESS, code, dollars

SOLD_OUTSIDE = {
    "storefront": "shop",
    "reference": "WEB-1",
    "account": "C-7",
    "sku": "TEA",
    "unit_price": dollars("8.20"),
    "start_date": "2027-03-01",
    "order_every": "2 weeks",
    "installment_every": "with order",
    "payment_type": "sandbox",
    "payment_token": "ok",
    "ship_to": ADDRESS,
}


def path(subscription, action=""):
    return f"subscriptions/{subscription.pk}/{action}{action and '/'}"


def references(client, query=""):
    return sorted(s["reference"] for s in client.rows(f"subscriptions/?{query}"))


def test_the_list_is_filtered_and_shows_only_ones_own(shop, shopper, clerk):
    other = shop.new_account()
    shop.subscribe(reference="mine")
    shopper.post(path(shop.subscribe(reference="resting"), "pause"), {})
    theirs = shop.subscribe(reference="theirs", account=other)

    assert references(shopper) == ["mine", "resting"]
    assert references(shopper, "status=paused") == ["resting"]
    assert references(clerk, f"storefront=shop&account={other.number}") == ["theirs"]
    assert references(clerk, f"account={other.pk}") == ["theirs"]
    assert references(clerk, "page_size=1") == ["mine", "resting", "theirs"]
    assert references(shopper, "page_size=1&updated_since=2027-01-01T00:00Z") == ["mine", "resting"]
    assert references(clerk, "reference=mine") == ["mine"]
    assert references(clerk, "updated_since=2027-03-02T00:00:00Z") == []
    assert shopper.get(path(theirs)).status_code == 404
    assert shopper.post(path(theirs, "cancel"), {}).status_code == 404


def test_the_list_makes_as_many_queries_for_ten_as_for_one(
    shop, shopper, django_assert_num_queries
):
    shop.buy("03-01", phases=[(2, "5")])
    shopper.get("subscriptions/")
    with CaptureQueriesContext(connection) as for_one:
        shopper.get("subscriptions/")
    queries = len(for_one)
    for _ in range(9):
        shop.buy("03-01", product=shop.new_product(), phases=[(2, "5")])

    with django_assert_num_queries(queries):
        assert len(references(shopper)) == 10


def test_an_old_generations_id_reaches_the_live_one(shop, shopper):
    first = shop.buy("01-01", n=1, auto_renew=True)
    shop.run("02-01")

    assert shopper.get(path(first)).json()["generation"] == 2
    assert shopper.patch(path(first), {"quantity": 3}).json()["quantity"] == 3
    assert references(shopper) == [first.reference]


def test_a_patch_is_all_or_nothing(shop, shopper):
    subscription = shop.buy("03-01", n=6)
    wanted = {"quantity": 3, "auto_renew": True, "ship_to": ADDRESS | {"city": "Bangor"}}
    events = shop.events

    refused = shopper.patch(
        path(subscription), wanted | {"stored_payment": shop.card("old", enabled=False).pk}
    )
    assert (refused.status_code, code(refused)) == (409, "payment_removed")
    assert (shop.live(subscription).quantity, shop.events) == (1, events)

    card = shop.card("ok:new")
    changed = shopper.patch(path(subscription), wanted | {"stored_payment": card.pk}).json()
    assert (changed["quantity"], changed["auto_renew"]) == (3, True)
    assert (changed["ship_to"]["city"], changed["stored_payment"]) == ("Bangor", card.pk)


def test_an_empty_patch_changes_nothing_even_when_sent_as_a_form(shop, shopper):
    route = path(shop.buy("03-01", n=6, auto_renew=True))

    answer = shopper.generic("PATCH", route, "", "application/x-www-form-urlencoded")

    assert answer.json()["auto_renew"] is True


def test_each_action_in_turn(shop, shopper):
    subscription = shop.buy("03-01")
    shop.term("12.00", product=shop.new_product("TEA"), code="tea-monthly")
    story = [
        ("skip", {"date": "2027-04-01"}, "order_next_date", "2027-05-01"),
        ("unskip", {"date": "2027-04-01"}, "order_next_date", "2027-04-01"),
        ("reschedule", {"date": "2027-04-10"}, "order_next_date", "2027-04-10"),
        ("pause", {"until": "2027-06-01"}, "paused_until", "2027-06-01"),
        ("resume", {}, "status", "active"),
        ("swap", {"sku": "TEA", "term": "tea-monthly"}, "recurring_price", dollars("12.00")),
        ("order-now", {"date": "2027-04-10"}, "orders_delivered", 2),
        ("cancel", {"reason": "Moving"}, "cancel_on", "2027-05-10"),
        ("uncancel", {}, "cancel_on", None),
        ("cancel", {"when": "now"}, "status", "cancelled"),
    ]
    for action, body, key, value in story:
        assert shopper.post(path(subscription, action), body).json().get(key) == value, action

    ended = shopper.post(path(subscription, "pause"), {})
    assert (ended.status_code, code(ended)) == (409, "ended")
    assert shop.charges == [("03-01", "10.00"), ("03-01", "12.00")]
    events = shopper.get(path(subscription, "events")).json()["results"]
    assert "subscription.swapped" in [event["type"] for event in events]


def test_the_details_of_events_are_for_staff(shop, shopper, clerk):
    subscription = shop.subscribe()
    shopper.patch(path(subscription), {"quantity": 2})

    shown = shopper.rows(path(subscription, "events"))[0]
    whole = clerk.rows(path(subscription, "events"))[0]

    assert (shown["description"], shown["data"], shown["actor"]) == ("Quantity changed", {}, None)
    assert (whole["data"]["new"], whole["actor"]) == ({"quantity": 2}, shopper.user.pk)
    assert clerk.rows("events/", subscription=subscription.pk)[0]["id"] == whole["id"]


def test_upcoming_cycles_are_priced(shop, shopper):
    subscription = shop.buy("03-01", phases=[(2, "5")])

    cycles = shopper.get(path(subscription, "upcoming") + "?count=2").json()["results"]

    assert [(cycle["date"], cycle["total"]) for cycle in cycles] == [
        ("2027-04-01", dollars("5.00")),
        ("2027-05-01", dollars("10.00")),
    ]


@pytest.mark.parametrize(
    ("action", "key", "value"),
    [("cancel", "cancel_on", "2027-04-01"), ("pause", "status", "paused")],
)
def test_only_staff_override_the_minimum(shop, shopper, clerk, action, key, value):
    subscription = shop.buy("03-01", minimum_installments=6)

    assert shopper.post(path(subscription, action), {"override": True}).status_code == 403
    assert clerk.post(path(subscription, action), {"override": True}).json()[key] == value


def test_a_shopper_pays_now_and_only_staff_retry_a_refused_card(shop, shopper, clerk):
    soft, hard = shop.subscribe(token="decline-1"), shop.subscribe(token="stolen")
    shop.run("03-01")

    assert shopper.post(path(soft, "retry"), {}).json()["status"] == "active"
    assert code(shopper.post(path(hard, "retry"), {})) == "hard_declined"
    assert clerk.post(path(hard, "retry"), {}).json()["failure_code"] == "hard_declined"
    assert len(shop.attempts) == 4


def test_a_shops_hooks_reach_the_api(shop, shopper, clerk, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def convert_subscription_to_map(self, context, subscription):
            shown = super().convert_subscription_to_map(context, subscription)
            return shown | {"saved": subscription.recurring_price}

        def cancel_subscription(self, context, subscription, when, reason="", *, override=False):
            raise RefusedError("call_us", "Please call us.")

        def update_subscription_payment(self, context, subscription, stored_payment):
            raise RefusedError("write_to_us", "Please write to us.")

    s = shop.subscribe()

    assert shopper.get("subscriptions/").json()["results"][0]["saved"] == dollars("10.00")
    assert shopper.get(path(s)).json()["saved"] == dollars("10.00")
    assert code(shopper.post(path(s, "cancel"), {})) == "call_us"
    assert code(Api(superuser()).post(path(s, "cancel"), {"override": True})) == "call_us"
    assert code(shopper.patch(path(s), {"stored_payment": None})) == "write_to_us"


def test_staff_add_what_an_outside_checkout_sold(shop, shopper, clerk):
    assert shopper.post("subscriptions/", SOLD_OUTSIDE).status_code == 403

    answer = clerk.post("subscriptions/", SOLD_OUTSIDE | {"next_order_date": "2027-03-15"})

    assert (answer.status_code, answer.json()["warnings"]) == (201, [])
    assert (shop.attempts, shop.orders, shop.events) == ([], [], ["subscription.imported"])
    assert code(clerk.post("subscriptions/", SOLD_OUTSIDE)) == "reference_taken"
    shop.run_daily("03-01", "03-20")
    assert shop.charges == [("03-15", "8.20")]


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"order_every": "sometimes"}, "order_every"),
        ({"payment_token": "4242424242424242"}, "payment_token"),
        ({"next_order_date": "2027-01-01"}, "next_order_date"),
        ({"installment_every": "1 month"}, "order_every"),
    ],
)
def test_it_is_checked_like_an_imported_row(shop, clerk, wrong, field):
    answer = clerk.post("subscriptions/", SOLD_OUTSIDE | wrong)

    assert answer.status_code == 400
    assert field in problem(answer)[2]
    assert not Subscription.objects.exists()


def test_a_sync_waits_for_the_checkout_to_be_paid(shop, clerk, time_machine):
    sale = shop.checkout("03-01", shop.term(), token="pending")
    shop.subscribe(reference="imported")
    assert references(clerk, "updated_since=2027-01-01T00:00Z") == ["imported"]

    time_machine.move_to(shop.at("03-03"))
    clerk.get(f"checkouts/{sale.order.pk}/")

    assert references(clerk, "updated_since=2027-03-02T00:00Z") == [sale.subscriptions[0].reference]


def test_an_address_can_be_read_edited_and_sent_back(shop, shopper):
    route = path(shop.subscribe())
    moved = shopper.get(route).json()["ship_to"] | {"city": "Bangor"}

    assert shopper.patch(route, {"ship_to": moved}).json()["ship_to"]["city"] == "Bangor"
    by_id = shopper.patch(route, {"bill_to": {"id": moved["id"]}})
    assert problem(by_id) == (400, "invalid_input", ["bill_to.id"])


def test_a_swap_does_not_drop_a_price_silently(shop, clerk):
    route, tea = path(shop.subscribe(), "swap"), {"sku": shop.new_product("TEA").sku}

    for _ in range(2):
        swapped = clerk.post(route, tea | {"price": dollars("5.00")})
        assert swapped.json()["recurring_price"] == dollars("5.00")
    assert problem(clerk.post(route, tea | {"price": dollars("4.00")})) == (409, "same_product", [])
