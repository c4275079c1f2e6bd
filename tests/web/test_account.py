"""A shopper looks after their subscriptions, orders, cards and addresses."""

import html

import pytest

from subscriptions.services import payments
from tests.shop import address, day, usd

ACCOUNT = "/shop/shop/account/"


@pytest.fixture(autouse=True)
def shopper(shop, client, time_machine):
    time_machine.move_to(shop.at("03-10"))
    client.force_login(shop.new_user())


@pytest.fixture
def beans(shop):
    return shop.buy("03-01")


def at(subscription, change=""):
    return f"{ACCOUNT}subscriptions/{subscription.pk}/{change and change + '/'}"


def text(response):
    assert response.status_code == 200
    return html.unescape(response.text)


def coming(response):
    return [(each.date, each.amounts.total) for each in response.context["effect"].upcoming]


def test_a_skip_is_shown_first_and_made_once(shop, client, beans):
    preview = client.get(at(beans, "skip"), {"date": "2027-04-01"})
    assert coming(preview)[0] == (day("05-01"), usd("10.00"))
    assert shop.live(beans).order_next_date == day("04-01")

    for _ in range(2):
        page = client.post(at(beans, "skip"), {"date": "2027-04-01"}, follow=True)
    assert shop.live(beans).order_next_date == day("05-01")
    assert "unskip/?date=2027-04-01" in text(page)

    client.post(at(beans, "unskip"), {"date": "2027-04-01"})
    assert shop.live(beans).order_next_date == day("04-01")


@pytest.mark.parametrize(
    ("change", "data", "field", "value"),
    [
        ("pause", {"until": "2027-06-15"}, "paused_until", day("06-15")),
        ("reschedule", {"date": "2027-03-20"}, "order_next_date", day("03-20")),
        ("quantity", {"quantity": "3"}, "quantity", 3),
        ("renew", {}, "auto_renew", True),
        ("cancel", {"reason": "Too much"}, "cancel_on", day("04-01")),
        ("order-now", {"date": "2027-04-01"}, "orders_delivered", 2),
    ],
)
def test_a_change_is_offered_previewed_and_made(shop, client, change, data, field, value):
    bought = shop.buy("03-01", n=6)
    assert at(bought, change) in text(client.get(at(bought)))
    assert "If you confirm" in text(client.get(at(bought, change), {**data, "review": 1}))
    assert getattr(shop.live(bought), field) != value
    for _ in range(2):
        assert client.post(at(bought, change), data, follow=True).status_code == 200
        assert getattr(shop.live(bought), field) == value


def test_a_swap_shows_its_price(shop, client, beans):
    tea = shop.term("7.00", product=shop.new_product(name="Tea"))
    preview = client.get(at(beans, "swap"), {"term": tea.pk, "review": 1})
    assert coming(preview)[0] == (day("04-01"), usd("7.00"))
    client.post(at(beans, "swap"), {"term": tea.pk})
    assert shop.live(beans).product.name == "Tea"


def test_a_minimum_leaves_out_skipping_and_pausing(shop, client):
    bound = shop.buy("03-01", minimum_installments=3)
    assert not {"skip", "pause", "swap"} & set(client.get(at(bound)).context["offered"])
    assert "agreed 3 payments" in text(client.post(at(bound, "pause")))


def test_a_new_card_pays_what_was_declined(shop, client):
    failing = shop.subscribe("03-09", token="decline")
    shop.run("03-09")
    assert at(failing, "pay") in text(client.get(f"{ACCOUNT}subscriptions/"))
    add = f"{ACCOUNT}payment-methods/add/?subscription={failing.pk}&change=pay"
    page = client.post(add, {"type": "sandbox", "choice": "ok"}, follow=True)
    assert "$10.00" in text(page)
    data = {"choice": page.context["form"]["choice"].value(), "seen": page.context["seen"]}
    for _ in range(2):
        assert "Nothing is overdue" in text(client.post(at(failing, "pay"), data, follow=True))
    assert shop.charges == [("03-10", "10.00")]


def test_replacing_an_expired_card_pays_at_once(shop, client):
    expired = shop.card("ok:old", expiry_month=1, expiry_year=2027)
    failing = shop.subscribe("03-09", stored_payment=expired)
    shop.run("03-09")
    page = client.post(at(failing, "pay"), {"choice": shop.card().pk, "seen": 0}, follow=True)
    assert "Nothing is overdue" in text(page)
    assert shop.charges == [("03-10", "10.00")]


def test_a_double_click_is_declined_once(shop, client):
    failing = shop.subscribe("03-09", token="decline")
    shop.run("03-09")
    seen = client.get(at(failing, "pay")).context["seen"]
    for _ in range(2):
        data = {"choice": failing.stored_payment_id, "seen": seen}
        assert "did not go through" in text(client.post(at(failing, "pay"), data, follow=True))
    assert shop.attempts == [("03-09", "declined", "10.00"), ("03-10", "declined", "10.00")]


def test_what_was_bought_together_moves_together(shop, client):
    other = shop.term(product=shop.new_product())
    first, _ = shop.checkout("03-01", shop.term(), other).subscriptions
    add = f"{ACCOUNT}addresses/add/?subscription={first.pk}&change=shipping-address"
    new = {"name": "Dock", "address1": "1 Quay", "city": "Bath", "country": "US"}
    form = client.post(add, new, follow=True).context["form"]
    client.post(at(first, "shipping-address"), {"choice": form["choice"].value(), "together": "on"})
    shop.run("04-01")
    assert shop.orders[1:] == [("04-01", "20.00")]
    assert shop.storefront.orders.latest("pk").ship_to.city == "Bath"


@pytest.mark.parametrize("junk", ["\0", "9" * 5000, "0000-00-00"], ids=["nul", "huge", "date"])
def test_junk_changes_nothing(shop, client, beans, junk):
    events = shop.events
    names = ("date", "until", "quantity", "term", "choice", "review", "page", "search", "status")
    data = dict.fromkeys(names, junk)
    for change in ("skip", "reschedule", "pause", "quantity", "swap", "payment-method"):
        assert client.get(at(beans, change), data).context["form"].errors
        assert client.post(at(beans, change), data).context["form"].errors
    for page in ("subscriptions/", "orders/"):
        assert client.get(ACCOUNT + page, data, follow=True).status_code == 200
    assert shop.events == events


def test_a_viewer_is_offered_no_change(shop, client, beans):
    client.force_login(shop.new_user("viewer"))
    assert client.get(at(beans)).context["offered"] == {}


def test_an_old_generation_leads_to_the_live_one(shop, client):
    first = shop.buy("02-01", n=1, auto_renew=True)
    shop.run("03-01")
    assert client.get(at(first)).url == at(shop.live(first)) != at(first)


def test_recurring_orders_are_not_listed_but_have_a_page(shop, client):
    shop.buy("02-01", installments="3 months", n=3, m=1)
    shop.run("03-01")
    first, later = shop.storefront.orders.order_by("pk")
    payments.refund(shop.context("03-05"), first.payments.get(), usd("4.00"))
    assert [order for order, _ in client.get(f"{ACCOUNT}orders/").context["orders"]] == [first]
    assert "−$4.00" in text(client.get(f"{ACCOUNT}orders/{first.number}/"))
    assert "Included in your plan" in text(client.get(f"{ACCOUNT}orders/{later.number}/"))


def test_removing_a_card_names_what_it_pays_for(shop, client, beans):
    remove = f"{ACCOUNT}payment-methods/{beans.stored_payment_id}/remove/"
    assert beans.reference in text(client.get(remove))
    assert "No payment methods yet" in text(client.post(remove, follow=True))


def test_an_address_is_removed_from_the_book(shop, client):
    row = address()
    row.save()
    saved = shop.account.saved_addresses.create(address=row)
    assert "12 Mill St" in text(client.get(f"{ACCOUNT}addresses/"))
    page = client.post(f"{ACCOUNT}addresses/{saved.pk}/remove/", follow=True)
    assert "No saved addresses yet" in text(page)
