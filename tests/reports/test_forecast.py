import json
from collections import Counter, defaultdict
from decimal import Decimal
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from orders.models import OrderItem
from subscriptions.models import Installment
from subscriptions.reports.forecast import Forecast
from subscriptions.services import SubscriptionHooks, changes
from tests.shop import Shop, day, usd


@pytest.fixture
def shop(db):
    return Shop()


def forecast(shop, when, days):
    context = shop.context(when)
    result = Forecast.begin(context, days)
    while not result.complete:
        result.work(context)
    return result


def command(*options):
    out, err = StringIO(), StringIO()
    call_command("forecast", "--storefront", "shop", *options, stdout=out, stderr=err)
    return out.getvalue(), err.getvalue()


def kit_of_two_mugs(shop):
    kit = shop.new_product("KIT")
    kit.components.create(product=shop.new_product("MUG"), quantity=2)
    return kit


def subscribe_to_kit(shop, kit, **plan):
    subscription = shop.subscribe(product=kit, **plan)
    for part in kit.components.all():
        subscription.components.create(product=part.product, quantity=part.quantity)


def open_varied_shop(shop):
    """Run on 1 March, changed on the 2nd, and then left alone until the 10th."""
    shop.storefront.shipping_rates.create(
        country="US", currency="USD", amount=Decimal(5), free_above=Decimal(25)
    )
    shop.storefront.tax_rates.create(country="US", percent=Decimal("5.5"), taxes_shipping=True)
    kit = kit_of_two_mugs(shop)

    def subscribe(**plan):
        return shop.subscribe(account=shop.new_account(may_pay_on_account=True), **plan)

    subscribe_to_kit(shop, kit, bundle="b", quantity=2, n=1, auto_renew=True)
    shop.subscribe(bundle="b", phases=[(1, "2.00"), (1, "6.50")])
    subscribe(n=2, auto_renew=True, phases=[(1, "3.00", True)])
    subscribe(orders="2 weeks", n=4, installments="2 months", m=1, auto_renew=True)
    subscribe(orders=None, installments="1 month", m=2, timing="arrears", currency="EUR")
    subscribe(installments=None, token=None, currency="JPY", price="980")
    subscribe(token=None, orders="4 days", n=4)
    subscribe(token="decline-1")
    shop.buy("03-01", trial_days=14)
    skipped, paused, resting, repriced, moved, swapped = (subscribe() for _ in range(6))
    leaving, growing = (subscribe(n=2, installments="2 months", m=1, auto_renew=True) for _ in "ab")
    early = subscribe()
    shop.run("03-01")

    context = shop.context("03-02")
    changes.skip(context, skipped, day("04-01"))
    changes.pause(context, paused, day("04-15"))
    changes.pause(context, resting)
    changes.change_price(context, repriced, usd("12.00"), day("04-15"))
    changes.reschedule(context, moved, day("03-15"))
    changes.swap(context, swapped, term=shop.term(product=kit, orders="2 weeks"))
    changes.cancel(context, leaving)
    changes.order_now(context, early, day("04-01"))
    changes.change_quantity(context, growing, 3)


@pytest.mark.parametrize("catch_up", ["one", "all"])
def test_it_equals_what_the_run_then_does_day_by_day(shop, catch_up, monkeypatch):
    monkeypatch.setattr("subscriptions.reports.forecast._BATCH", 3)
    shop.configure(catch_up=catch_up)
    open_varied_shop(shop)
    foreseen = forecast(shop, "03-10", 53)

    shop.run_daily("03-10", "05-01")

    units, money = defaultdict(Counter), defaultdict(Counter)
    for item in OrderItem.objects.filter(order__order_date__gte=day("03-10")):
        units[item.order.order_date][item.product.sku] += item.quantity
        if item.line_type == "major" and not item.subscription.installment_period:
            money[item.order.order_date][item.order.currency] += item.order.total.amount
    for installment in Installment.objects.filter(settled_on__gte=day("03-10")):
        money[installment.settled_on][installment.currency] += installment.total.amount
    assert foreseen.done == foreseen.size == 18
    assert set(foreseen.total.revenue) == {"USD", "EUR", "JPY"}
    for when, expected in foreseen.days.items():
        amounts = {code: each.amount for code, each in expected.revenue.items()}
        assert (when, expected.units, amounts) == (when, units[when], money[when])


def test_the_command_gives_units_and_revenue_by_week(shop):
    subscribe_to_kit(shop, kit_of_two_mugs(shop), start="03-03", orders="1 week", quantity=3)
    shop.subscribe(start="03-08", orders=None, installments="1 month", price="900", currency="JPY")
    shop.subscribe(status="error")
    Shop("other").subscribe()
    span = ("--days", "14", "--as-of", "2027-03-03")

    units = {"KIT": 3, "MUG": 6}
    assert json.loads(command(*span, "--json")[0]) == {
        "first_day": "2027-03-03",
        "last_day": "2027-03-16",
        "units": {"KIT": 6, "MUG": 12},
        "revenue": {"JPY": "900", "USD": "60.00"},
        "weeks": [
            {"start": "2027-03-01", "units": units, "revenue": {"USD": "30.00"}},
            {"start": "2027-03-08", "units": units, "revenue": {"JPY": "900", "USD": "30.00"}},
            {"start": "2027-03-15", "units": {}, "revenue": {}},
        ],
        "left_out": 0,
    }
    assert "In all KIT 6 MUG 12 Revenue JPY 900" in " ".join(command(*span)[0].split())
    assert "nothing is coming" in command("--days", "1", "--as-of", "2027-03-01")[0]
    for days in ("0", "732"):
        with pytest.raises(CommandError, match="from 1 to 731"):
            command("--days", days)


def test_a_hook_that_raises_leaves_out_one_account_and_says_so(shop, use_hooks):
    @use_hooks
    class Careless(SubscriptionHooks):
        def merge_key(self, subscription):
            return {"GOOD": None}[subscription.reference]

    shop.subscribe(reference="BAD")
    shop.subscribe(reference="GOOD", account=shop.new_account())
    out, err = command("--days", "1", "--as-of", "2027-03-01", "--json")
    assert (json.loads(out)["revenue"], json.loads(out)["left_out"]) == ({"USD": "10.00"}, 1)
    assert "left out. The first: BAD: KeyError" in err


def test_more_subscriptions_in_a_batch_take_no_more_queries(shop):
    kit, counts = kit_of_two_mugs(shop), []
    for size in (1, 5):
        for _ in range(size):
            plan = {"n": 1, "auto_renew": True, "phases": [(1, "5.00", True)]}
            subscribe_to_kit(shop, kit, account=shop.new_account(), **plan)
        with CaptureQueriesContext(connection) as queries:
            forecast(shop, "03-01", 91)
        counts.append(len(queries))
    assert counts[0] == counts[1]
