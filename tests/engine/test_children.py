"""A subscription's phases and kit are the same whether they are prefetched or read on first use."""

import pytest

from subscriptions.models import Subscription


@pytest.mark.parametrize(("rows", "queries"), [("all", 4), ("for_serving", 0)])
def test_each_subscription_gets_its_own(shop, django_assert_num_queries, rows, queries):
    plain = shop.subscribe()
    part = shop.new_product()
    full = shop.subscribe(phases=[(1, "5.00", True), (2, "7.00", True)])
    full.components.create(product=part, quantity=2)
    found = getattr(Subscription.objects.top_level(), rows)().in_bulk()
    plain, full = found[plain.pk], found[full.pk]

    with django_assert_num_queries(queries):
        assert (plain.phases, plain.kit) == ([], [])
        assert [phase.recurring_price.amount for phase in full.phases] == [5, 7]
        assert [(each.product, each.quantity) for each in full.kit] == [(part, 2)]
        assert full.phases[0].parent is full.kit[0].subscription is full
