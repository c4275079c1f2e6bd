import pytest

from subscriptions.admin.failures import FAILURES
from subscriptions.admin.links import page_of
from subscriptions.errors import FailureCode, RefusedError
from subscriptions.services import SubscriptionHooks, changes
from tests.admin.office import confirm
from tests.admin.subscriptions.routes import LIST, url
from tests.shop import day, usd


def details(client, s):
    entries = client.get(url(s)).context["timeline"].entries
    return [f"{label}: {value}" for entry in entries for label, value in entry.details]


def test_every_failure_has_a_remedy():
    assert set(FAILURES) == set(FailureCode)


def test_a_clerk_sees_why_it_failed_and_puts_it_right(shop, clerk):
    s = shop.subscribe(token="decline")
    shop.card("ok", display_name="Visa 4242")
    shop.run("03-01")

    page = clerk.get(url(s))
    assert page.context["failure"].name == "Payment declined"
    assert [each["title"] for each in page.context["remedies"]] == [
        "Retry",
        "Change the payment method",
    ]
    _, failed = confirm(clerk, url(s, "retry"), follow=True)
    assert "It failed." in failed.text

    confirm(clerk, url(s, "payment_method"), {"method": shop.card().pk})
    effect = clerk.get(url(s, "retry")).context["effect"]
    assert effect[0] == "What is overdue is tried now, with Visa 4242."
    assert shop.charges == []
    confirm(clerk, url(s, "retry"))

    assert (shop.live(s).status, shop.charges) == ("active", [("03-01", "10.00")])
    assert "Payment method: Card (sandbox) → Visa 4242" in details(clerk, s)
    assert "retry" not in clerk.get(url(s)).context["offered"]


def test_the_dates_are_moved_and_moved_back(shop, clerk):
    s = shop.subscribe("03-10", n=6)

    skip = clerk.get(url(s, "skip"))
    assert skip.context["effect"][0] == "The delivery of Mar 10, 2027 is skipped."
    sent = {"date": "2027-03-10", "_confirm": skip.context["digest"]}
    clerk.post(url(s, "skip"), sent)
    assert "nothing to change" in clerk.post(url(s, "skip"), sent).text
    assert shop.live(s).order_next_date == day("04-10")
    confirm(clerk, url(s, "unskip"), {"date": "2027-03-10"})
    confirm(clerk, url(s, "reschedule"), {"date": "2027-03-15"})
    effect, _ = confirm(clerk, url(s, "pause"), {"until": "2027-05-01"})
    assert "It is paused until May 1, 2027." in effect
    confirm(clerk, url(s, "resume"))
    confirm(clerk, url(s, "order_now"), {"date": "2027-03-15"})
    confirm(clerk, url(s, "renew"))
    confirm(clerk, url(s, "stop_renewing"))
    confirm(clerk, url(s, "cancel"), {"when": "period_end", "reason": "<b>Moving</b>"})
    assert "&lt;b&gt;Moving" in clerk.get(url(s)).text
    confirm(clerk, url(s, "uncancel"))

    live = shop.live(s)
    assert (live.status, live.cancel_on, live.order_next_date) == ("active", None, day("04-15"))
    assert shop.charges == [("03-01", "10.00")]
    assert {"Date: Mar 10, 2027 → Mar 15, 2027", "Renews: no → yes"} <= set(details(clerk, s))


def test_quantity_product_price_and_address(shop, clerk):
    s, tea = shop.subscribe("03-10"), shop.new_product("TEA", name="Tea")
    term = shop.term("7.00", product=shop.new_product("COCOA"))

    effect, _ = confirm(clerk, url(s, "quantity"), {"quantity": 2})
    assert effect[-2].startswith("Next: Mar 10, 2027, a delivery for $20.00; Apr 10")
    assert effect[-1].startswith("Without this change: Mar 10, 2027, a delivery for $10.00")
    confirm(clerk, url(s, "swap"), {"term": term.pk})
    confirm(clerk, url(s, "swap"), {"product": tea.pk, "price": "8"})
    again = clerk.post(url(s, "swap"), {"product": tea.pk, "price": "9"})
    assert "A swap cannot change the price" in again.text
    rise = {"price": "9,50", "on": "2027-03-02"}
    german = {"headers": {"accept-language": "de"}}
    assert clerk.post(url(s, "price"), rise, **german).context["form"].non_field_errors()
    confirm(clerk, url(s, "price"), rise | {"override": "on"}, **german)
    typed = {"ship_to-address1": "1 Quay", "ship_to-city": "Bath", "ship_to-country": "GB"}
    confirm(clerk, url(s, "ship_to"), {"ship_to": "new", **typed})
    confirm(clerk, url(s, "bill_to"), {"bill_to": shop.live(s).ship_to_id})

    live = shop.live(s)
    assert (live.quantity, live.product, live.new_price) == (2, tea, usd("9.50"))
    assert str(live.ship_to) == str(live.bill_to) == "1 Quay, Bath, GB"
    assert {"Quantity: 1 → 2", "Price: $8.00 → $9.50", "SKU: COCOA → TEA"} <= set(details(clerk, s))
    announced = page_of(s.events.get(type="subscription.price_changed"))
    assert clerk.get(announced).context["cards"][1].rows == [
        ("Price", "$8.00 → $9.50"),
        ("From", "Mar 2, 2027"),
    ]


def test_what_was_bought_together_changes_together_if_asked(shop, clerk):
    s, other = (shop.subscribe(token="decline", bundle="box") for _ in range(2))
    alone, card = shop.subscribe(token="decline"), shop.card("ok")

    confirm(clerk, url(s, "payment_method"), {"method": card.pk, "together": "on"})

    tokens = [shop.live(each).stored_payment.token for each in (s, other, alone)]
    assert tokens == ["ok", "ok", "decline"]


def test_a_late_refusal_for_one_of_a_bundle_changes_none(shop, clerk, monkeypatch):
    s, other = (shop.subscribe(token="decline", bundle="box") for _ in range(2))
    usual = SubscriptionHooks.update_subscription_payment

    def refuse_the_other(hooks, context, subscription, method):
        if subscription == other and not context.previewing:
            raise RefusedError("busy", "Not now.")
        return usual(hooks, context, subscription, method)

    monkeypatch.setattr(SubscriptionHooks, "update_subscription_payment", refuse_the_other)
    form = {"method": shop.card("ok").pk, "together": "on"}

    _, answer = confirm(clerk, f"{LIST}{s.pk}/payment-method/", form)

    assert f"{other}: Not now." in answer.text
    assert [shop.live(each).stored_payment.token for each in (s, other)] == ["decline"] * 2


def test_a_bundle_waits_for_an_open_payment_of_any_member(shop, clerk):
    s = shop.subscribe("03-10", token="decline", bundle="box")
    shop.subscribe(token="timeout", bundle="box")
    shop.run("03-01")

    answer = clerk.post(url(s, "payment_method"), {"method": shop.card("ok").pk, "together": "on"})

    assert "A payment is in progress." in answer.text


def test_cancelling_now_shows_what_is_owed(shop, clerk):
    prepaid = shop.subscribe(installments="3 months", n=3, m=1)
    shop.run("03-01")

    effect, _ = confirm(clerk, url(prepaid, "cancel"), {"when": "now"})

    assert effect[0] == "The shop owes 2 deliveries, paid in advance."
    page = clerk.get(url(prepaid))
    assert (page.context["s"]["status"], page.context["offered"]) == ("cancelled", {})


def test_goods_on_a_payment_plan_are_not_said_to_be_paid_off(shop, clerk):
    s = shop.subscribe(orders=None, installments="1 month", m=12, minimum_installments=12)
    shop.run("03-01")
    short = "The customer is 11 short of the agreed minimum of 12 payments."

    page = " ".join(clerk.get(url(s)).text.split())
    review = clerk.post(url(s, "cancel"), {"when": "now", "override": "on"})

    assert f"<dd> 1 of 12 paid. {short} </dd>" in page
    assert review.context["effect"][0] == short


def test_a_cancellation_says_what_holds_it_up(shop, clerk):
    s = shop.subscribe("02-01", token="timeout")
    shop.run("02-01")

    review = clerk.post(url(s, "cancel"), {"when": "now"})
    changes.cancel(shop.context("02-01"), s)

    assert "A payment of $10.00 is open. If it goes through, it stands" in review.text
    assert "only a delivery charged with it ships" in review.text
    assert clerk.get(url(s)).context["standing"] == [
        "It is cancelled, and ends once what is still due is settled."
    ]


def test_the_page_shows_what_the_hooks_say_even_when_one_fails(shop, clerk, monkeypatch):
    s, usual = shop.subscribe(), SubscriptionHooks.convert_subscription_to_map
    monkeypatch.setattr(
        SubscriptionHooks,
        "convert_subscription_to_map",
        lambda *given: usual(*given) | {"display_name": "Gold club"},
    )
    monkeypatch.setattr(SubscriptionHooks, "draft_order", lambda *given: 1 / 0)

    page = clerk.get(url(s)).text

    assert "Plan: Gold club" in page
    assert "Cannot be worked out (ZeroDivisionError" in page


@pytest.mark.parametrize(
    ("verb", "data"),
    [
        ("price", {"price": "1", "on": "9999-12-31"}),
        ("price", {"price": "1e99", "on": "2027-12-31"}),
        ("swap", {"product": "a\0"}),
        ("swap", {"product": "9" * 30}),
        ("swap", {}),
        ("skip", {"date": "9999-12-31"}),
        ("cancel", {"when": "now", "reason": "\0"}),
        ("ship_to", {"ship_to": "new"}),
        ("payment_method", {"method": "account"}),
    ],
)
def test_bad_input_gets_a_form_error(shop, clerk, verb, data):
    assert clerk.post(url(shop.subscribe(), verb), data).context["form"].errors
    assert shop.events == []
