"""Adding and removing ways to pay."""

from urllib.parse import parse_qs, urlsplit

import pytest
from django.core.exceptions import PermissionDenied

from subscriptions.errors import RefusedError
from subscriptions.services.payment_methods import (
    add_purchase_order,
    finish_saving_card,
    payment_types,
    remove_payment_method,
    start_saving_card,
)
from tests.shop import Shop, day

BACK = "https://shop.example.com/cards/?next=1#top"


def session_in(url):
    parts = urlsplit(url)
    query = parse_qs(parts.query)
    assert (parts.path, query["next"], parts.fragment) == ("/cards/", ["1"], "top")
    return query["card_session"][0]


def refusal(call, *args, **kwargs):
    with pytest.raises(RefusedError) as raised:
        call(*args, **kwargs)
    return raised.value.code


@pytest.fixture(params=["sandbox", "stripe"])
def visit(request, shop, stripe):
    """(payment type, session) of a shopper who has been to the gateway's page."""
    url = start_saving_card(shop.context(), shop.account, request.param, BACK, choice="ok")
    return request.param, session_in(stripe.complete(url) if request.param == "stripe" else url)


def test_a_card_is_saved_once_and_pays(shop, visit):
    context = shop.context(user=shop.new_user("buyer"))
    card = finish_saving_card(context, shop.account, *visit)
    assert finish_saving_card(context, shop.account, *visit) == card
    assert (card.is_default, str(card)) in ((True, "Visa 4242"), (True, "Test card that works"))
    assert shop.checkout("03-01", shop.term(), stored_payment=card).payment.status == "succeeded"


def test_a_removed_card_does_not_come_back(shop, visit):
    remove_payment_method(shop.context(), finish_saving_card(shop.context(), shop.account, *visit))
    assert not finish_saving_card(shop.context(), shop.account, *visit).enabled


def test_a_session_is_for_one_account_and_storefront(shop, visit, monkeypatch):
    monkeypatch.setenv("STRIPE_SECRET_KEY_OTHER", "sk_test_secret")
    for context, account, session in (
        (shop.context(), shop.new_account(), visit[1]),
        (Shop("other").context(), shop.account, visit[1]),
        *((shop.context(), shop.account, wrong) for wrong in ("", "cs_999", "../refunds", "é:é")),
    ):
        assert refusal(finish_saving_card, context, account, visit[0], session) == "card_not_saved"


def test_a_viewer_or_stranger_changes_nothing(shop):
    card = shop.card()
    for user in (shop.new_user("viewer"), shop.new_user(account=shop.new_account())):
        for call, *args in (
            (start_saving_card, shop.account, "sandbox", BACK),
            (finish_saving_card, shop.account, "sandbox", ""),
            (add_purchase_order, shop.account, "PO-1"),
            (remove_payment_method, card),
        ):
            with pytest.raises(PermissionDenied):
                call(shop.context(user=user), *args)


def test_a_sandbox_card_behaves_as_picked(shop):
    start = (shop.context(), shop.account, "sandbox")
    assert refusal(start_saving_card, *start, BACK, choice="gold") == "invalid_choice"
    card = finish_saving_card(*start, session_in(start_saving_card(*start, BACK, choice="decline")))
    assert shop.checkout("03-01", shop.term(), stored_payment=card).payment.status == "declined"


def test_an_unfinished_page_saves_nothing(shop, stripe):
    start = (shop.context(), shop.account, "stripe")
    session = start_saving_card(*start, BACK).rpartition("/")[2]
    assert refusal(finish_saving_card, *start, session) == "card_not_saved"


@pytest.mark.parametrize(("still_there", "customers"), [(True, 1), (False, 2)])
def test_stripes_customer_is_reused(shop, stripe, still_there, customers):
    token = stripe.card()
    shop.card(token if still_there else "cus_gone/pm_gone", payment_type="stripe")
    start_saving_card(shop.context(), shop.account, "stripe", BACK)
    assert len(stripe.all("customers")) == customers


def test_an_outage_is_told_without_stripes_words(shop, stripe, caplog):
    stripe.fail("POST customers", 401)
    start = (shop.context(), shop.account, "stripe", BACK)
    assert refusal(start_saving_card, *start) == "gateway_unavailable"
    assert "http_401" in caplog.text
    assert "sk_test" not in caplog.text


def test_what_a_storefront_offers(shop, stripe, monkeypatch):
    def offered():
        return [kind.code for kind in payment_types(shop.context(), shop.account)]

    assert offered() == ["sandbox", "stripe"]
    shop.configure(processors={"card": "stripe"})
    shop.account.may_pay_on_account = True
    assert offered() == ["card", "sandbox", "po"]
    monkeypatch.delenv("STRIPE_SECRET_KEY_SHOP")
    shop.configure(sandbox=False)
    assert offered() == ["po"]
    for code in ("sandbox", "card", "po"):
        start = (shop.context(), shop.account, code, BACK)
        assert refusal(start_saving_card, *start, choice="ok") == "no_processor"


def test_removing_a_card_stops_its_subscription_even_with_account_terms(shop):
    account = shop.new_account(may_pay_on_account=True)
    subscription = shop.subscribe(account=account)
    colleague, manager = (shop.new_user(role, account) for role in ("buyer", "manager"))
    with pytest.raises(PermissionDenied):
        remove_payment_method(shop.context(user=colleague), subscription.stored_payment)
    remove_payment_method(shop.context(user=manager), subscription.stored_payment)
    shop.run("03-01")
    assert (shop.live(subscription).failure_code, shop.orders) == ("payment_removed", [])


def test_a_purchase_order(shop):
    context, account = shop.context(), shop.new_account(may_pay_on_account=True)
    order = add_purchase_order(context, account, " PO-7 ", end_date=day("12-31"))
    assert add_purchase_order(context, account, "PO-7", end_date=day("12-31")) == order
    assert str(order) == "Purchase order PO-7"
    assert refusal(add_purchase_order, context, shop.account, "PO-7") == "no_account_terms"
    assert (
        refusal(add_purchase_order, context, account, "8", end_date=day("02-28")) == "invalid_date"
    )
    for number in (" ", "a\0b", "x" * 256, "4242 4242 4242 4242"):
        assert refusal(add_purchase_order, context, account, number) == "invalid_number"
