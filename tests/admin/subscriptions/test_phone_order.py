from subscriptions.models import Subscription
from tests.admin.office import confirm
from tests.admin.subscriptions.routes import LIST, url
from tests.shop import day

ADDRESS = {"ship_to-address1": "1 Quay", "ship_to-city": "Bath", "ship_to-country": "GB"}


def order(shop, **more):
    form = {"term": shop.term().pk, "quantity": 2, "ship_to": "new", **ADDRESS, **more}
    return f"{LIST}add/?account={shop.account.pk}&market=shop:USD", form


def test_it_is_quoted_and_a_double_click_charges_once(shop, clerk):
    page, form = order(shop, payment=shop.card().pk, _key="k" * 32)

    review = clerk.post(page, form).context
    assert "Due today: $20.00" in review["effect"]
    assert shop.charges == []
    answers = [clerk.post(page, form | {"_confirm": review["digest"]}) for _ in range(2)]

    s = Subscription.objects.get()
    assert [answer.url for answer in answers] == [url(s), url(s)]
    assert (s.status, s.quantity, s.ship_to.city) == ("active", 2, "Bath")
    assert shop.charges == [("03-01", "20.00")]


def test_a_declined_card_orders_nothing(shop, clerk):
    _, answer = confirm(clerk, *order(shop, payment=shop.card("decline").pk))

    assert "Nothing was charged or ordered." in answer.text
    assert not Subscription.objects.sold()


def test_a_new_purchase_order_and_a_later_start_but_no_card_number(shop, clerk):
    shop.account.may_pay_on_account = True
    shop.account.save()
    page, form = order(shop, payment="new", start="2027-04-01")

    refused = clerk.post(page, form | {"payment-number": "4242 4242 4242 4242"})
    assert "looks like a card number" in refused.text
    confirm(clerk, page, form | {"payment-number": "PO-7"})

    s = Subscription.objects.get()
    assert (s.stored_payment.token, s.order_next_date) == ("PO-7", day("04-01"))


def test_the_customer_is_asked_for_first(clerk):
    assert list(clerk.get(f"{LIST}add/?account=x").context["form"].fields) == ["account", "market"]


def test_it_says_why_there_is_no_payment_method_to_choose(shop, clerk):
    page, _ = order(shop)
    assert "has no usable payment method" in clerk.get(page).text


def test_the_same_order_in_a_second_tab_is_outdated(shop, clerk):
    page, form = order(shop, payment=shop.card().pk)
    sent = form | {"_confirm": clerk.post(page, form).context["digest"]}

    clerk.post(page, sent | {"_key": "a" * 32})
    second = clerk.post(page, sent | {"_key": "b" * 32}).context

    assert second["outdated"]
    assert f"has this product already ({Subscription.objects.get()})" in second["effect"][0]
    assert shop.charges == [("03-01", "20.00")]


def test_an_open_payment_is_never_reported_as_an_order_made(shop, clerk):
    page, form = order(shop, payment=shop.card("timeout").pk, _key="k" * 32)
    sent = form | {"_confirm": clerk.post(page, form).context["digest"]}

    for _ in range(2):
        assert "is still open. Do not place it again." in clerk.post(page, sent, follow=True).text

    assert "has this product already" in clerk.post(page, form | {"_key": "b" * 32}).text
    shop.run("03-02")
    assert (Subscription.objects.get().status, shop.charges) == ("active", [("03-01", "20.00")])


def test_no_run_charges_an_order_that_found_the_gateway_down(shop, clerk):
    _, answer = confirm(clerk, *order(shop, payment=shop.card("unavailable").pk))

    assert "Nothing was charged or ordered." in answer.text
    assert [status for _, status, _ in shop.attempts] == ["voided"]
    assert not Subscription.objects.sold()
