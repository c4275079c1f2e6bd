"""Undoing changes, paying in other ways, and finding things across accounts."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from payments.models import PURCHASE_ORDER
from payments.processors import Outcome, Result
from payments.processors.base import CARD_SESSION
from payments.processors.sandbox import SandboxProcessor
from tests.shop import day
from tests.web.routes import VIEWS, Customer, url

GATEWAY = "https://gateway.example/page"
DOCK = {"name": "Dock", "address1": "1 Quay", "city": "Bath", "country": "US"}


@pytest.fixture(autouse=True)
def manager(shop, client, time_machine):
    time_machine.move_to(shop.at("03-10"))
    client.force_login(shop.new_user())


def at(subscription, change=""):
    return url(f"subscription-{change}".rstrip("-"), id=subscription.pk)


def confirm(client, subscription, change, **data):
    assert at(subscription, change) in client.get(at(subscription)).text
    assert "If you confirm" in client.get(at(subscription, change), {**data, "review": 1}).text
    assert client.post(at(subscription, change), data).url == at(subscription)


@pytest.mark.parametrize(("stop", "undo"), [("pause", "resume"), ("cancel", "uncancel")])
def test_what_was_stopped_goes_on(shop, client, stop, undo):
    beans = shop.buy("03-01")
    confirm(client, beans, stop)
    confirm(client, beans, undo)
    shop.run("04-01")
    assert shop.charges == [("03-01", "10.00"), ("04-01", "10.00")]


def test_a_term_that_no_longer_renews_ends(shop, client):
    beans = shop.buy("03-01", n=2, auto_renew=True)
    confirm(client, beans, "stop-renewing")
    shop.run_daily("04-01", "06-01")
    assert shop.order_dates == ["03-01", "04-01"]


def test_a_cancelled_subscription_no_longer_says_that_it_renews(shop, client):
    beans = shop.buy("03-01", n=2, auto_renew=True)
    assert "renews automatically" in client.get(at(beans)).text
    confirm(client, beans, "cancel")
    assert "renews automatically" not in client.get(at(beans)).text


def test_the_page_names_the_records_and_an_imported_end_date(shop, client):
    beans = shop.subscribe("04-01", expires_on=day("06-15"))
    client.post(at(beans, "pause"))
    for page in (url("subscriptions"), at(beans)):
        text = client.get(page).text
        assert "It is paused" in text
        assert "This term ends on Jun 15, 2027, even if you pause it" in text
        assert "Espresso beans" in text
        assert str(beans.stored_payment) in text


def test_a_new_billing_address_leaves_the_shipping_address(shop, client):
    beans = shop.buy("03-01")
    client.post(url("address-add"), DOCK)
    confirm(client, beans, "billing-address", choice=shop.account.saved_addresses.first().pk)
    shop.run("04-01")
    order = shop.storefront.orders.latest("pk")
    assert (order.bill_to.city, order.ship_to.city) == ("Bath", "Portland")


def test_another_card_pays_from_now_on_but_never_another_accounts(shop, client):
    beans, own = shop.buy("03-01"), shop.card("ok:second")
    foreign = shop.card(account=shop.new_account())
    assert client.post(at(beans, "payment-method"), {"choice": foreign.pk}).context["form"].errors
    confirm(client, beans, "payment-method", choice=own.pk)
    shop.run("04-01")
    assert shop.storefront.payments.latest("pk").stored_payment == own


def test_a_purchase_order_needs_account_terms_and_charges_no_card(shop, client):
    beans, add = shop.buy("03-01"), url("payment-method-add")
    order = {"type": PURCHASE_ORDER, "number": "PO-77", "end_date": "2027-12-31"}
    assert "Choose one of the payment methods" in client.post(add, order).text
    shop.account.may_pay_on_account = True
    shop.account.save()
    assert "already ended" in client.post(add, order | {"end_date": "2027-01-01"}).text
    assert "PO-77" in client.post(add, order, follow=True).text
    saved = shop.account.stored_payments.get(token="PO-77")
    confirm(client, beans, "payment-method", choice=saved.pk)
    shop.run("04-01")
    assert (shop.order_dates, shop.charges) == (["03-01", "04-01"], [("03-01", "10.00")])


def test_an_order_lists_a_kits_parts_under_it(shop, client):
    kit = shop.new_product(name="Starter box", type="kit")
    kit.components.create(product=shop.product, quantity=2)
    page = client.get(url("order", number=shop.buy("03-01", product=kit).original_order.number))
    assert [line["name"] for line in page.context["lines"]] == ["Starter box"]
    assert "2 × Espresso beans" in page.text


def test_the_lists_filters(shop, client):
    shop.subscribe("04-01", reference="BEANS")
    tea = shop.subscribe("04-01", reference="TEA", product=shop.new_product(name="Sencha"))
    shop.subscribe("03-09", reference="LATE", token="decline")
    shop.subscribe("04-01", reference="BRANCH", account=shop.new_account(parent=shop.account))
    shop.subscribe("04-01", reference="FOREIGN", account=shop.new_account())
    shop.run("03-09")
    client.post(at(tea, "pause"))
    for filters, references in [
        ({}, {"BEANS", "TEA", "LATE"}),
        ({"status": "active"}, {"BEANS"}),
        ({"status": "paused"}, {"TEA"}),
        ({"status": "attention"}, {"LATE"}),
        ({"status": "ended"}, set()),
        ({"search": "sencha"}, {"TEA"}),
        ({"search": "%"}, set()),
        ({"accounts": "all"}, {"BEANS", "TEA", "LATE", "BRANCH"}),
        ({"page": "9"}, {"BEANS", "TEA", "LATE"}),
    ]:
        listed = client.get(url("subscriptions"), filters, follow=True).context["subscriptions"]
        assert {each["reference"] for each in listed} == references, filters


def test_a_link_to_a_branchs_subscription_adds_to_the_branch(shop, client):
    branch = shop.new_account(parent=shop.account)
    theirs = shop.subscribe("04-01", account=branch)
    add = f"{url('address-add')}?subscription={theirs.pk}&change=shipping-address"
    assert client.post(add, DOCK).url.startswith(at(theirs, "shipping-address"))
    assert (branch.saved_addresses.count(), shop.account.saved_addresses.count()) == (1, 0)
    client.force_login(shop.new_user(account=shop.new_account()))
    assert client.post(add, DOCK).status_code == 404


def test_a_card_is_entered_on_the_gateways_page(shop, client, use_processor):
    ways_back = []

    @use_processor
    class Hosted(SandboxProcessor):
        def start_saving_card(self, request):
            ways_back.append(super().start_saving_card(request))
            return GATEWAY

    assert (
        client.post(url("payment-method-add"), {"type": "sandbox", "choice": "ok"}).url == GATEWAY
    )
    (back,) = ways_back
    given_up = back.partition(CARD_SESSION)[0]
    assert "The card was not saved" in client.get(given_up, follow=True).text
    assert not shop.account.stored_payments.exists()
    for _ in range(2):
        assert "The card is saved" in client.get(back, follow=True).text
    assert shop.account.stored_payments.count() == 1


def test_an_overdue_payment_is_confirmed_on_the_gateways_page(shop, client, use_processor):
    failing = shop.subscribe("03-09", token="authenticate")
    shop.run("03-09")
    waiting, asked = Result(Outcome.ACTION_REQUIRED, "ref", action_url=GATEWAY), []

    @use_processor
    class Hosted(SandboxProcessor):
        def process(self, request):
            asked.append(request)
            return waiting

    seen = client.get(at(failing, "pay")).context["seen"]
    sent = client.post(at(failing, "pay"), {"choice": failing.stored_payment_id, "seen": seen})
    assert (sent.url, shop.charges) == (GATEWAY, [])

    (request,) = asked
    SandboxProcessor(shop.storefront).process(request)
    for _ in range(2):
        assert "Nothing is overdue" in client.get(request.return_url, follow=True).text
    assert shop.charges == [("03-10", "10.00")]
    assert shop.live(failing).order_next_date == day("04-09")


def test_removing_twice_is_no_error(shop, client):
    customer = Customer(shop)
    for route, home in [
        ("address-remove", "addresses"),
        ("payment-method-remove", "payment-methods"),
        ("invitation-revoke", "members"),
        ("member", "members"),
    ]:
        for _ in range(2):
            assert client.post(customer.url(route), {"remove": ""}).url == url(home)


def test_pages_make_as_many_queries_for_200_subscriptions_as_for_1(shop, client):
    beans = shop.buy("03-01")
    pages = (url("subscriptions"), at(beans), url("orders"), url("payment-methods"))

    def queries(page):
        with CaptureQueriesContext(connection) as made:
            assert client.get(page).status_code == 200
        return len(made)

    for_one = [queries(page) for page in pages]
    shop.subscribe("04-01", term=beans.term)
    for_two = [queries(page) for page in pages]
    # The detail page has four more to make once another subscription may share its orders.
    assert [two - one for one, two in zip(for_one, for_two, strict=True)] == [0, 4, 0, 0]
    for number in range(9):
        shop.checkout("03-01", shop.term(product=shop.new_product()), token=f"ok:{number}")
    for _ in range(189):
        shop.subscribe("04-01", term=beans.term)
    assert [queries(page) for page in pages] == for_two


@pytest.mark.parametrize("junk", ["\0", "9" * 5000, "²"], ids=["nul", "huge", "digit"])
def test_no_route_breaks_on_junk(shop, client, junk):
    customer = Customer(shop)
    fields = (
        "account accounts address1 card_session change choice company country currency date email "
        "end_date key language line method name next number option page password q quantity review "
        "role saved search seen start_date status term test_card type until username"
    )
    data = dict.fromkeys(fields.split(), junk)
    for name in VIEWS:
        if name != "logout":
            for send in (client.get, client.post):
                assert send(customer.url(name), data).status_code in (200, 302, 404, 405), name
    assert shop.charges == [("03-01", "10.00")]
