"""Who may make a change, and when."""

import pytest
from django.core.exceptions import PermissionDenied

from subscriptions.models import Subscription
from subscriptions.services import changes
from tests.shop import address, day
from tests.stories.changes.common import refusal

GUARDED = {
    "pause": lambda shop, c, s, **o: changes.pause(c, s, **o),
    "skip": lambda shop, c, s, **o: changes.skip(c, s, day("04-01"), **o),
    "postpone": lambda shop, c, s, **o: changes.reschedule(c, s, day("04-02"), **o),
    "lower": lambda shop, c, s, **o: changes.change_quantity(c, s, 1, **o),
    "swap": lambda shop, c, s, **o: changes.swap(c, s, term=shop.term(price="1"), **o),
}


ALL = GUARDED | {
    "order_now": lambda shop, c, s: changes.order_now(c, s, day("04-01")),
    "address": lambda shop, c, s: changes.change_addresses(c, s, bill_to=address(city="Bath")),
    "card": lambda shop, c, s: changes.change_payment_method(c, s, shop.card("ok:new")),
    "auto_renew": lambda shop, c, s: changes.set_auto_renew(c, s, True),
}


@pytest.mark.parametrize("name", GUARDED)
def test_the_minimum_holds_unless_staff_override_it(shop, name):
    subscription = shop.subscribe(quantity=2, minimum_installments=2)
    shop.run("03-01")
    shopper, change = shop.context(user=shop.new_user()), GUARDED[name]
    assert refusal(change, shop, shopper, subscription) == "minimum_not_met"
    with pytest.raises(PermissionDenied):
        change(shop, shopper, subscription, override=True)
    before = len(shop.events)
    change(shop, shop.context(), subscription, override=True)
    assert len(shop.events) > before


def test_a_payment_plan_cannot_be_paused(shop):
    plan = shop.buy("01-10", orders=None, installments="1 month", m=12, minimum_installments=12)
    assert refusal(changes.pause, shop.context(user=shop.new_user()), plan) == "minimum_not_met"


@pytest.mark.parametrize("name", ALL)
def test_who_may_make_a_change_and_when(shop, name):
    subscription, change = shop.subscribe(quantity=2, n=9, token="timeout"), ALL[name]
    shop.run("03-01")
    manager = shop.new_user()
    assert refusal(change, shop, shop.context(user=manager), subscription) == "payment_in_progress"
    shop.run("03-02")
    for role in ("viewer", "buyer"):
        with pytest.raises(PermissionDenied):
            change(shop, shop.context(user=shop.new_user(role)), subscription)
    with pytest.raises(Subscription.DoesNotExist):
        change(shop, shop.context(user=shop.new_user(account=shop.new_account())), subscription)
    before = (shop.events, list(Subscription.objects.values()))
    with changes.previewing(shop.context(user=manager)) as preview:
        change(shop, preview, subscription)
    assert (shop.events, list(Subscription.objects.values()), len(shop.charges)) == (*before, 1)
    change(shop, shop.context(user=manager), subscription)
    assert shop.storefront.events.filter(actor=manager).exists()
