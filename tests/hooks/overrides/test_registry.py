"""Which hooks a storefront gets."""

from dataclasses import replace

import pytest
from django.core.exceptions import ImproperlyConfigured

from subscriptions.services import (
    SubscriptionHooks,
    get_instance,
)
from tests.shop import Shop, usd


def test_get_instance_gives_each_storefront_its_own_hooks(shop, use_hooks):
    @use_hooks
    class Hooks(SubscriptionHooks):
        def calculate_totals(self, bill):
            return replace(super().calculate_totals(bill), shipping=usd("5.00"))

    other = Shop("other")
    for each in (shop, other):
        each.subscribe()
        each.run("03-01")
    assert (shop.charges, other.charges) == ([("03-01", "15.00")], [("03-01", "10.00")])
    assert type(get_instance(shop.storefront)) is Hooks
    assert type(get_instance(other.storefront)) is SubscriptionHooks


def test_hooks_that_are_not_registered_stop_the_run(shop):
    shop.subscribe()
    shop.configure(hooks="gone")
    with pytest.raises(ImproperlyConfigured, match="“gone”, which are not in PERENNIAL_HOOKS"):
        shop.run("03-01")
    assert shop.attempts == []
