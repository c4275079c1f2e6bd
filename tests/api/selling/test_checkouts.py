import pytest

from orders.models import Order
from payments.processors import Outcome, Result
from payments.processors.sandbox import SandboxProcessor
from subscriptions.models import Consent, IdempotentRequest
from subscriptions.services import RefusedError, SubscriptionHooks
from tests.api.client import Api, problem
from tests.api.selling import ADDRESS, code, dollars


@pytest.fixture
def cart(shop):
    shop.term(code="monthly")
    shop.new_product("FILTERS", "4.50")
    return {
        "storefront": "shop",
        "account": shop.account.number,
        "lines": [{"sku": shop.product.sku, "term": "monthly", "quantity": 2}, {"sku": "FILTERS"}],
        "ship_to": ADDRESS,
        "stored_payment": shop.card().pk,
    }


def test_a_quote_is_agreed_to_and_bought(shop, shopper, cart):
    quote = shopper.post("checkouts/quote/", cart).json()
    assert (quote["total"], quote["due_now"]) == (dollars("24.50"), dollars("24.50"))
    assert "Then $20.00 every month, from" in quote["agreement"]
    assert not Order.objects.exists()

    agreed = {
        "account": shop.account.pk,
        "expected_total": quote["total"],
        "consent": quote["agreement"],
    }
    answer = shopper.post("checkouts/", cart | agreed)

    checkout = answer.json()
    assert (answer.status_code, checkout["status"]) == (201, "completed")
    assert (checkout["order"], checkout["payment"]) == (
        Order.objects.get().pk,
        shop.storefront.payments.get().pk,
    )
    assert checkout["order_details"]["status"] == "submitted"
    assert [s["order_next_date"] for s in checkout["subscriptions"]] == ["2027-04-01"]
    assert shop.charges == [("03-01", "24.50")]
    assert Consent.objects.get().text == quote["agreement"]


def test_another_total_than_expected_is_refused(shop, shopper, cart):
    answer = shopper.post("checkouts/", cart | {"expected_total": dollars("20.00")})

    assert (answer.status_code, code(answer)) == (409, "total_changed")
    assert shop.attempts == []


@pytest.mark.parametrize(
    ("token", "why"),
    [
        ("decline", "payment_declined"),
        ("authenticate", "payment_action_required"),
        ("unavailable", "payment_unavailable"),
    ],
)
def test_an_unpaid_checkout_is_an_error_and_leaves_nothing_to_charge(
    shop, shopper, cart, token, why
):
    answer = shopper.post("checkouts/", cart | {"stored_payment": shop.card(token).pk})

    assert (answer.status_code, code(answer)) == (402, why)
    assert Order.objects.get().status == "void"
    assert shopper.get("subscriptions/").json()["results"] == []


def test_a_pending_payment_completes_later(shop, shopper, cart, time_machine):
    answer = shopper.post("checkouts/", cart | {"stored_payment": shop.card("pending").pk})
    assert (answer.status_code, answer.json()["status"]) == (202, "processing")

    time_machine.move_to(shop.at("03-03"))

    assert shopper.get(f"checkouts/{answer.json()['id']}/").json()["status"] == "completed"
    assert shop.orders == [("03-01", "24.50")]


def test_paying_in_person_gives_the_gateways_page(shop, shopper, cart, use_processor):
    @use_processor
    class Hosted(SandboxProcessor):
        def process(self, request):
            return Result(Outcome.ACTION_REQUIRED, "pi_1", action_url="https://pay.example/1")

    answer = shopper.post("checkouts/", cart | {"return_url": "https://shop.example/thanks"})

    assert answer.status_code == 202
    assert answer.json()["status"] == "awaiting_shopper"
    assert answer.json()["action_url"] == "https://pay.example/1"


def test_a_key_buys_once_even_if_the_first_answer_was_never_stored(shop, shopper, cart):
    key = {"Idempotency-Key": "k" * 200}
    first = shopper.post("checkouts/", cart, headers=key).json()
    IdempotentRequest.objects.update(status=None, leased_until=shop.at("01-01"))

    assert shopper.post("checkouts/", cart, headers=key).json()["id"] == first["id"]
    assert shop.charges == [("03-01", "24.50")]
    colleague = Api(shop.new_user())
    assert colleague.post("checkouts/", cart, headers=key).json()["id"] != first["id"]


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"storefront": "other"}, "storefront"),
        ({"account": "nobody"}, "account"),
        ({"lines": []}, "lines"),
        ({"lines": [{"sku": "FILTERS"}, {"sku": "TEA"}]}, "lines.1.sku"),
        ({"lines": [{"sku": "FILTERS", "term": "monthly"}]}, "lines.0.term"),
        ({"stored_payment": 999}, "stored_payment"),
        ({"return_url": "ftp://shop.example/"}, "return_url"),
    ],
)
def test_bad_input_names_its_field(shop, shopper, cart, wrong, field):
    answer = shopper.post("checkouts/", cart | wrong)

    assert problem(answer) == (400, "invalid_input", [field])


def test_only_a_buyer_of_the_account_checks_out(shop, shopper, cart):
    stranger = Api(shop.new_user(account=shop.new_account()))
    bought = shopper.post("checkouts/", cart).json()

    assert Api(shop.new_user("viewer")).post("checkouts/", cart).status_code == 403
    assert stranger.post("checkouts/quote/", cart).status_code == 400
    assert stranger.get(f"checkouts/{bought['id']}/").status_code == 404


@pytest.mark.parametrize("error", [Order.DoesNotExist(), RefusedError("no", "No.")])
def test_a_paid_checkout_is_never_answered_as_a_refusal(shop, shopper, cart, use_hooks, error):
    errors, key = [error], {"Idempotency-Key": "cart-1"}

    @use_hooks
    class Hooks(SubscriptionHooks):
        def convert_subscription_to_map(self, context, subscription):
            if errors:
                raise errors.pop()
            return super().convert_subscription_to_map(context, subscription)

    assert shopper.post("checkouts/", cart, headers=key).status_code == 500
    assert shopper.post("checkouts/", cart, headers=key).json()["status"] == "completed"
    assert shop.charges == [("03-01", "24.50")]
