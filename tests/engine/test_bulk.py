"""Rows written together read back as if each had been saved."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import DataError, transaction

from subscriptions.engine import bulk
from subscriptions.models import Subscription

FIELDS = ("cancel_reason", "retry_date", "auto_renew", "agreed_tax", "skipped_dates", "declines")
AWKWARD = ('100% "off", {NULL} \\ it\'s %s', date(2027, 3, 1), True, Decimal("1.25"), ["a%"], 3)
BLANK = ("", None, False, None, [], 0)


@pytest.mark.parametrize("values", [(AWKWARD, BLANK), (AWKWARD, AWKWARD), (BLANK, BLANK)])
def test_an_update_gives_each_row_its_own_values_and_leaves_the_rest_alone(shop, values):
    *changed, other = (shop.subscribe() for _ in range(3))
    Subscription.objects.update(cancel_reason="Before", retry_date=date(2027, 1, 1), declines=1)
    for row, own in zip(changed, values, strict=True):
        vars(row).update(zip(FIELDS, own, strict=True))

    bulk.update(changed, FIELDS)

    stored = {pk: tuple(own) for pk, *own in Subscription.objects.values_list("pk", *FIELDS)}
    assert tuple(stored[row.pk] for row in changed) == values
    assert stored[other.pk][:2] == ("Before", date(2027, 1, 1))


@pytest.mark.postgres
@pytest.mark.parametrize("second", ["x" * 501, "Short"])
def test_a_text_that_is_too_long_is_refused_and_not_cut(shop, second):
    rows = [shop.subscribe(), shop.subscribe()]
    rows[0].cancel_reason, rows[1].cancel_reason = "x" * 501, second

    with pytest.raises(DataError, match="too long"), transaction.atomic():
        bulk.update(rows, ["cancel_reason"])
