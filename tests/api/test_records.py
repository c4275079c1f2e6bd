"""Orders, payments, payment methods, accounts, events and runs."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from payments.models import StoredPayment
from payments.processors.stripe import StripeProcessor
from tests.api.client import Api, problem, superuser
from tests.api.selling import dollars

LISTS = ("orders/", "payments/", "stored-payments/", "accounts/", "events/", "runs/")


@pytest.fixture
def api(db):
    return Api(superuser())


@pytest.fixture
def sale(shop):
    return shop.checkout("03-01", shop.term("8.20"), token="ok:private")


def add(api, shop, **fields):
    usual = {"storefront": "shop", "account": shop.account.pk, "payment_type": "sandbox"}
    return api.post("stored-payments/", usual | {"token": "ok"} | fields)


def test_a_warehouse_takes_an_order_and_ships_it(shop, api, sale):
    (order,) = api.rows("orders/", status="submitted", storefront="shop")
    assert (order["total"], order["ship_to"]["city"]) == (dollars("8.20"), "Portland")
    assert [(line["sku"], line["quantity"]) for line in order["lines"]] == [(shop.product.sku, 1)]
    shipped = {"status": "shipped", "tracking": "1Z9"}
    for _ in range(2):
        assert api.patch(f"orders/{order['id']}/", shipped).json().items() >= shipped.items()
    assert api.rows("orders/", status="submitted") == []
    (event,) = api.rows("events/", type="order.updated")
    assert event["data"] == {"old": {"status": "submitted", "tracking": ""}, "new": shipped}
    assert event["actor"] == api.user.pk


@pytest.mark.parametrize("status", ["submitted", "cancelled", "pending", "void"])
def test_a_shipped_order_can_only_be_delivered(api, sale, status):
    route = f"orders/{sale.order.pk}/"
    api.patch(route, {"status": "shipped"})
    assert problem(api.patch(route, {"status": status})) == (409, "order_move_not_allowed", [])
    assert api.patch(route, {"status": "delivered"}).status_code == 200


@pytest.mark.parametrize("token", ["decline", "pending"])
def test_an_unpaid_order_cannot_be_changed(shop, api, token):
    order = shop.checkout("03-01", shop.term(), token=token).order
    response = api.patch(f"orders/{order.pk}/", {"status": "shipped"})
    assert problem(response) == (409, "order_not_paid", [])


def test_a_charge_is_refunded_in_parts(api, sale):
    route = f"payments/{sale.payment.pk}/refund/"
    assert api.post(route, {"amount": dollars("3.00")}).json()["status"] == "succeeded"
    assert problem(api.post(route, {"amount": dollars("6.00")})) == (409, "refund_too_large", [])
    assert api.post(route).json()["amount"] == dollars("5.20")
    assert [row["refunded"] for row in api.rows("payments/", kind="charge")] == [dollars("8.20")]


@pytest.mark.parametrize(
    ("body", "code", "field"),
    [
        ({"amount": dollars("-1")}, "invalid_amount", "amount"),
        ({"amount": dollars(1.5)}, "invalid_input", "amount.amount"),
        ({"amount": dollars("1e400")}, "invalid_input", "amount.amount"),
        ({"amount": {"amount": "1", "currency": []}}, "invalid_input", "amount.currency"),
        ({"amount": None}, "invalid_input", "amount"),
        ({"ammount": dollars("1")}, "invalid_input", "ammount"),
    ],
)
def test_a_bad_amount_refunds_nothing(api, sale, body, code, field):
    assert problem(api.post(f"payments/{sale.payment.pk}/refund/", body)) == (400, code, [field])
    assert api.rows("payments/", kind="refund") == []


def test_no_list_shows_a_token(api, sale):
    assert [route for route in LISTS if "private" in api.get(route).text] == []


def test_a_token_is_added_once_and_removed(shop, api):
    first, again = (add(api, shop, display_name="Visa 4242").json() for _ in range(2))
    assert (first, first["is_default"]) == (again, True)
    assert api.delete(f"stored-payments/{first['id']}/").status_code == 204
    assert [row["enabled"] for row in api.rows("stored-payments/")] == [False]
    assert [len(api.rows("stored-payments/", enabled=flag)) for flag in (True, "false")] == [0, 1]


@pytest.mark.parametrize(
    ("fields", "blamed"),
    [
        ({"token": "4242 4242 4242 4242"}, "token"),
        ({"display_name": "4242424242424242"}, "display_name"),
        ({"expiry_month": 4}, "expiry_year"),
        ({"storefront": "other"}, "storefront"),
    ],
)
def test_a_bad_payment_method_is_refused(shop, api, fields, blamed):
    assert problem(add(api, shop, **fields)) == (400, "invalid_input", [blamed])
    assert not StoredPayment.objects.exists()


def test_only_staff_attach_a_real_gateways_token(shop, api, monkeypatch):
    monkeypatch.setattr(StripeProcessor, "serves", lambda storefront: True)
    shop.configure(sandbox=False)
    card = {"payment_type": "stripe", "token": "cus_1/pm_1"}
    assert add(Api(shop.new_user()), shop, **card).status_code == 403
    assert add(api, shop, **card).status_code == 201
    assert problem(add(api, shop)) == (400, "invalid_payment_type", ["payment_type"])


def test_a_purchase_order_needs_account_terms(shop, api):
    order = {"payment_type": "po", "token": "PO-7"}
    assert problem(add(api, shop, **order)) == (409, "no_account_terms", [])
    new = {"number": "C-1", "name": "Mill Café", "may_pay_on_account": True}
    account = api.post("accounts/", new).json()["id"]
    assert add(api, shop, account=account, **order).json()["display_name"] == "Purchase order PO-7"
    assert problem(api.post("accounts/", new)) == (409, "account_exists", [])


@pytest.mark.parametrize("route", ["orders/", "payments/", "stored-payments/"])
def test_a_shopper_lists_only_their_own(shop, sale, route):
    assert len(Api(shop.new_user("viewer")).rows(route)) == 1
    assert Api(shop.new_user(account=shop.new_account())).rows(route) == []


def test_lists_take_the_same_queries_however_long(shop, api):
    def queries_after(subscriptions):
        for _ in range(subscriptions):
            shop.subscribe(account=shop.new_account())
        shop.run("03-01")
        counts = {}
        for route in LISTS:
            with CaptureQueriesContext(connection) as queries:
                assert api.get(route).json()["results"]
            counts[route] = len(queries)
        return counts

    assert queries_after(1) == queries_after(5)


def test_an_amount_in_a_chunked_body_does_not_refund_everything(api, sale):
    route, body = f"payments/{sale.payment.pk}/refund/", {"amount": dollars("1.00")}
    response = api.post(route, body, CONTENT_LENGTH="", HTTP_TRANSFER_ENCODING="chunked")
    assert api.rows("payments/", kind="refund") == []
    assert problem(response) == (411, "length_required", [])


def test_an_amount_in_the_query_string_does_not_refund_everything(api, sale):
    response = api.post(f"payments/{sale.payment.pk}/refund/?amount=1.00")
    assert api.rows("payments/", kind="refund") == []
    assert problem(response) == (400, "invalid_input", ["amount"])


@pytest.mark.parametrize("route", ["subscriptions/", "orders/", "payments/", "stored-payments/"])
def test_the_account_filter_never_takes_one_account_for_another(shop, api, sale, route):
    own, other = shop.account, shop.new_account()
    assert len(api.rows(route, account=own.number)) == len(api.rows(route, account=own.pk)) == 1
    assert api.rows(route, account=other.number) == []

    other.number = str(own.pk)
    other.save()

    assert problem(api.get(route, {"account": own.pk})) == (400, "invalid_input", ["account"])
    assert len(api.rows(route, account_id=own.pk)) == 1
    assert api.rows(route, account_number=own.pk) == []
    assert len(Api(shop.new_user()).rows(route, account=own.pk)) == 1


def test_a_payment_method_names_its_account_as_a_checkout_does(shop, api):
    assert add(api, shop, account=shop.account.number).json()["account"] == shop.account.pk
