"""The number of statements depends on the number of batches, not of subscriptions."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.shop import Shop


def statements_in_a_run(size):
    shop = Shop(f"shop-{size}")
    part = shop.new_product()
    for _ in range(size):
        account = shop.new_account(may_pay_on_account=True)
        kit = shop.subscribe(account=account, phases=[(1, "5.00", True)], n=1, auto_renew=True)
        kit.components.create(product=part, quantity=1)
        shop.subscribe(account=account, n=2, installments="2 months", m=1)
        shop.subscribe(account=account, n=1, timing="arrears", start="02-01", auto_renew=True)
        shop.subscribe(account=account, token=None)
        shop.subscribe(account=account, token="decline")
        shop.subscribe(account=account, ship_to=None)
    with CaptureQueriesContext(connection) as queries:
        figures = shop.run("03-01")
    assert (figures.orders, figures.renewed) == (4 * size, size)
    assert (figures.declined, figures.errors) == (size, size)
    return len(queries)


@pytest.mark.django_db
def test_a_batch_of_300_takes_as_many_statements_as_one_of_6():
    assert statements_in_a_run(50) == statements_in_a_run(1)
