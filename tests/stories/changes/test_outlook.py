"""What a shopper is told is coming."""

import pytest

from orders.money import plain
from subscriptions.services import changes
from subscriptions.services.outlook import upcoming
from tests.shop import day, usd


@pytest.mark.parametrize("catch_up", ["one", "all"])
def test_what_is_upcoming_is_what_the_run_then_does(shop, catch_up):
    shop.configure(catch_up=catch_up)
    shop.storefront.shipping_rates.create(country="US", amount=usd(5))
    context = shop.context("03-01")
    subscriptions = [
        shop.subscribe("01-31", bundle="b", n=3, auto_renew=True, phases=[(1, "2.00", True)]),
        shop.subscribe("01-31", bundle="b"),
        shop.subscribe(
            "03-05", auto_renew=True, n=6, installments="3 months", m=2, timing="arrears"
        ),
        shop.subscribe("03-07", orders="2 weeks"),
        shop.subscribe("03-09", n=4, m=2, auto_renew=True),
    ]
    changes.change_price(context, subscriptions[1], usd(11), day("06-01"))
    changes.pause(context, subscriptions[3], day("05-01"))
    expected = {
        s.reference: [
            (each.date, plain(each.amounts.total))
            for each in upcoming(context, s, 40)
            if each.cycle.installment and each.date <= day("12-31")
        ]
        for s in subscriptions
    }
    shop.run_daily("03-01", "12-31")
    for reference, charges in expected.items():
        paid = shop.storefront.payments.filter(installments__subscription__reference=reference)
        actual = paid.order_by("pk").values_list("date", "installments__total")
        assert [(when, f"{total:.2f}") for when, total in actual] == charges != []
