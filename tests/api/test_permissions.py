"""Who may call what: one table, every route."""

from functools import cache, partial
from types import SimpleNamespace

import pytest
from django.contrib.auth.models import Permission
from django.db import transaction
from django.urls import resolve

from subscriptions.api import urls
from subscriptions.models import Run, WebhookDelivery, WebhookEndpoint
from tests.api.client import Api, problem, staff, superuser
from tests.shop import Shop

# The buyer did not buy the subscription. The stranger manages another account, and the clerk is
# staff with no permission. `+` gets through, perhaps to a 409; `.` is a 403, `?` a 404, and `!` a
# 400 for naming what the user cannot see. The last column is what staff need to get through.
ROLES = ("viewer", "buyer", "manager", "stranger", "clerk")
MARKS = {"+": "through", ".": 403, "?": 404, "!": 400}
CHANGE = "view_subscription change_subscription"
CHANGE_HOOK = "view_webhookendpoint change_webhookendpoint"
SELL = (
    "view_subscription add_subscription add_account change_account add_membership add_storedpayment"
)
TABLE = f"""
GET    storefronts/shop/products/                             +++++
GET    storefronts/shop/products/SKU/                         +++++
GET    storefronts/shop/products/SKU/subscription-options/    +++++
POST   checkouts/quote/                                       +++!! view_account
POST   checkouts/                                             .++!! view_account add_subscription
GET    checkouts/ORDER/                                       +++?? view_order
GET    subscriptions/                                         +++++
POST   subscriptions/                          ..... {SELL}
GET    subscriptions/SUB/                                     +++?? view_subscription
PATCH  subscriptions/SUB/                                     ..+?? {CHANGE}
GET    subscriptions/SUB/upcoming/                            +++?? view_subscription
GET    subscriptions/SUB/events/                              +++?? view_subscription
POST   subscriptions/SUB/cancel/                              ..+?? {CHANGE}
POST   subscriptions/SUB/uncancel/                            ..+?? {CHANGE}
POST   subscriptions/SUB/pause/                               ..+?? {CHANGE}
POST   subscriptions/SUB/resume/                              ..+?? {CHANGE}
POST   subscriptions/SUB/skip/                                ..+?? {CHANGE}
POST   subscriptions/SUB/unskip/                              ..+?? {CHANGE}
POST   subscriptions/SUB/reschedule/                          ..+?? {CHANGE}
POST   subscriptions/SUB/order-now/                           ..+?? {CHANGE}
POST   subscriptions/SUB/retry/                               ..+?? {CHANGE}
POST   subscriptions/SUB/swap/                                ..+?? {CHANGE}
GET    orders/                                                +++++
GET    orders/ORDER/                                          +++?? view_order
PATCH  orders/ORDER/                                          ...?? view_order change_order
GET    payments/                                              +++++
GET    payments/PAYMENT/                                      +++?? view_transactionpayment
POST   payments/PAYMENT/refund/          ...?? view_transactionpayment refund_transactionpayment
GET    stored-payments/                                       +++++
POST   stored-payments/                                       .++!! view_account add_storedpayment
GET    stored-payments/CARD/                                  +++?? view_storedpayment
DELETE stored-payments/CARD/                   ..+?? view_storedpayment change_storedpayment
GET    accounts/                                              +++++
POST   accounts/                                              ..... add_account
GET    accounts/ACCOUNT/                                      +++?? view_account
GET    events/                                                ..... view_event
GET    events/EVENT/                                          ????? view_event
GET    runs/                                                  ..... view_run
GET    runs/RUN/                                              ????? view_run
GET    webhook-endpoints/                                     ..... view_webhookendpoint
POST   webhook-endpoints/                                     ..... add_webhookendpoint
GET    webhook-endpoints/HOOK/                                ????? view_webhookendpoint
PATCH  webhook-endpoints/HOOK/                                ????? {CHANGE_HOOK}
DELETE webhook-endpoints/HOOK/                 ????? view_webhookendpoint delete_webhookendpoint
GET    webhook-endpoints/HOOK/deliveries/                     ????? view_webhookendpoint
POST   webhook-endpoints/HOOK/deliveries/DELIVERY/resend/     ????? {CHANGE_HOOK}
"""
ROWS = [line.split() for line in TABLE.strip().splitlines()]
LISTS = [route for method, route, *_ in ROWS if method == "GET" and route.count("/") == 1]
PUBLIC = {"schema", "docs", None}  # None is the 404 for unknown routes.
RECEIVER = "https://erp.example.com/hooks"  # Nothing is sent in these tests.
SOLD = {
    "storefront": "shop",
    "reference": "X-1",
    "sku": "TEA",
    "start_date": "2027-04-01",
    "unit_price": {"amount": "5.00", "currency": "USD"},
    "order_every": "1 month",
    "installment_every": "with order",
}


@pytest.fixture
def world(shop, time_machine):
    time_machine.move_to(shop.at("03-02"))
    term, other = shop.term(), shop.term("12.00")
    sale = shop.checkout("03-01", term)
    shop.storefront.events.update(awaits_webhook=False)
    event = shop.storefront.events.first()
    hook = WebhookEndpoint.objects.create(storefront=shop.storefront, url=RECEIVER)
    ids = {
        "SKU": shop.product.sku,
        "ORDER": sale.order.pk,
        "SUB": sale.subscriptions[0].pk,
        "PAYMENT": sale.payment.pk,
        "CARD": shop.card().pk,
        "ACCOUNT": shop.account.pk,
        "EVENT": event.pk,
        "RUN": Run.objects.create(storefront=shop.storefront, as_of=shop.at("03-01")).pk,
        "HOOK": hook.pk,
        "DELIVERY": WebhookDelivery.objects.create(endpoint=hook, event=event, body="{}").pk,
    }
    owner = {"storefront": "shop", "account": shop.account.pk}
    address = {"address1": "12 Mill St", "city": "Portland", "country": "US"}
    line = {"sku": shop.product.sku, "term": term.code}
    cart = owner | {"lines": [line], "ship_to": address, "stored_payment": shop.card().pk}
    dated = ("skip", "unskip", "reschedule", "order-now")
    bodies = {
        "checkouts/": cart,
        "checkouts/quote/": cart,
        "subscriptions/": SOLD | {"account": shop.account.number, "ship_to": address},
        "subscriptions/SUB/": {"quantity": 2},
        "subscriptions/SUB/swap/": {"term": other.code},
        **{f"subscriptions/SUB/{action}/": {"date": "2027-04-01"} for action in dated},
        "orders/ORDER/": {"status": "shipped"},
        "stored-payments/": owner | {"payment_type": "sandbox", "token": "ok:new"},
        "accounts/": {"number": "C-1", "name": "Mill Café"},
        "webhook-endpoints/": {"storefront": "shop", "url": RECEIVER},
    }
    return SimpleNamespace(ids=ids, bodies=bodies)


def path_of(route, world):
    return "/api/v1/" + "/".join(str(world.ids.get(part, part)) for part in route.split("/"))


def test_the_table_has_every_route(world):
    served = {
        (method.upper(), pattern.name)
        for pattern in urls.urlpatterns
        if pattern.name not in PUBLIC
        for method in ("get", "post", "put", "patch", "delete")
        if hasattr(pattern.callback.view_class, method)
    }
    assert {(row[0], resolve(path_of(row[1], world)).url_name) for row in ROWS} == served
    assert [pattern.callback for pattern in urls.urlpatterns if not pattern.name] == [
        urls.unknown_route
    ]


@pytest.fixture
def clerks(shop):
    """Gives the client of a member of staff with these permissions, made once."""

    @cache
    def client(*permissions, limited_to=None):
        user = staff(*permissions)
        if limited_to:
            user.staff_limits.create(storefront=limited_to)
        return Api(user)

    return client


def outcome(api, method, route, world):
    """The request is undone, so that all can share one shop."""
    before = transaction.savepoint()
    body = None if method == "GET" else world.bodies.get(route, {})
    status = getattr(api, method.lower())(path_of(route, world), body).status_code
    transaction.savepoint_rollback(before)
    return "through" if status < 300 or status == 409 else status


def test_which_roles_get_through(shop, world):
    users = [shop.new_user(role) for role in ROLES[:3]]
    users += [shop.new_user(account=shop.new_account()), staff()]
    clients = {role: Api(user) for role, user in zip(ROLES, users, strict=True)}
    clients |= {"anonymous": Api(), "read-only": Api(superuser(), read_only=True)}

    for method, route, marks, *_ in ROWS:
        expected = {role: MARKS[mark] for role, mark in zip(ROLES, marks, strict=True)}
        expected |= {"anonymous": 401, "read-only": "through" if method == "GET" else 403}
        found = {role: outcome(api, method, route, world) for role, api in clients.items()}
        assert found == expected, (method, route)


def test_what_staff_need_to_get_through(shop, world, clerks):
    other = Shop("other").storefront

    for method, route, _, *needed in ROWS:
        answer = partial(outcome, method=method, route=route, world=world)
        assert answer(clerks(*needed)) == "through", (method, route)
        assert answer(clerks(*needed, limited_to=shop.storefront)) == "through", (method, route)
        if route != "accounts/" and (method != "GET" or route not in LISTS):
            assert answer(clerks(*needed, limited_to=other)) in (400, 404), (method, route)
        for missing in needed:
            rest = [permission for permission in needed if permission != missing]
            assert answer(clerks(*rest)) in (400, 403, 404), (method, route, missing)


def test_lists_hold_nothing_of_a_storefront_that_staff_do_not_work_for(shop, world):
    other = Shop("other")
    user = staff(
        *Permission.objects.values_list("codename", flat=True).filter(codename__startswith="view_")
    )
    assert all(Api(user).rows(route) for route in LISTS)

    user.staff_limits.create(storefront=other.storefront)

    found = {route: [row["id"] for row in Api(user).rows(route)] for route in LISTS}
    assert found == {route: [] for route in LISTS} | {"accounts/": [other.account.pk]}


def test_limited_staff_cannot_sell_to_another_storefronts_customer(shop, world):
    user = staff(*SELL.split())
    user.staff_limits.create(storefront=Shop("other").storefront)
    sold = world.bodies["subscriptions/"] | {"storefront": "other", "email": "me@example.com"}

    assert problem(Api(user).post("subscriptions/", sold)) == (400, "invalid_input", ["account"])
