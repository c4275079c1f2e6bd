"""An imported end date, and what can be changed before it comes."""

from datetime import date

import pytest
from django.core.management import call_command

from subscriptions.models import Subscription
from subscriptions.services import changes, outlook
from tests.importing.files import MONTHLY, csv_file, exported, load, refusal
from tests.shop import Shop

ENDING = MONTHLY | {
    "start_date": "2026-12-20",
    "order_count": "4",
    "orders_remaining": "3",
    "next_order_date": "2027-01-20",
    "expires_on": "2027-04-05",
}


@pytest.mark.parametrize(
    ("change", "arguments", "days", "status"),
    [
        (changes.skip, [date(2027, 1, 20)], ["02-20", "03-20"], "expired"),
        (changes.reschedule, [date(2027, 2, 10)], ["02-10", "03-10"], "expired"),
        (changes.pause, [date(2027, 3, 10)], ["03-20"], "expired"),
        (changes.pause, [date(2027, 4, 20)], [], "expired"),
        (changes.cancel, [], [], "cancelled"),
        (changes.change_quantity, [2], ["01-20", "02-20", "03-20"], "expired"),
        (changes.set_auto_renew, [True], ["01-20", "02-20", "03-20", "04-20"], "active"),
    ],
)
def test_only_renewing_gets_past_it(db, change, arguments, days, status):
    shop = Shop()
    load(shop.storefront, csv_file(ENDING))
    context = shop.context("2027-01-15")
    live = change(context, Subscription.objects.get(), *arguments)
    forecast = [str(each.date) for each in outlook.upcoming(context, live, 4)]
    for day in ("01-20", "02-10", "02-20", "03-10", "03-20", "04-10", "04-20"):
        shop.run(f"2027-{day}")

    charged = [day for (day,) in exported("payments", shop.storefront, "date")]
    assert charged == forecast == [f"2027-{day}" for day in days]
    assert shop.live(live).status == status
    call_command("audit_subscriptions")


@pytest.mark.parametrize(
    "cells",
    [
        {"installment_count": "1", "installments_remaining": "0"},
        {"minimum_installments": "4"},
        {"order_every": "1 day", "expires_on": "2099-01-01"},
    ],
)
def test_it_is_refused_where_it_would_rewrite_what_was_agreed(shop, cells):
    assert [problem.column for problem in refusal(shop, csv_file(ENDING | cells))] == ["expires_on"]
