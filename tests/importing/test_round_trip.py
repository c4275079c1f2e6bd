"""An export, imported into an empty database, orders and charges as the original does."""

from datetime import timedelta
from decimal import Decimal

from django.core.management import call_command
from django.db import connection

from orders.models import Account, Product, ShippingRate, Storefront, TaxRate
from subscriptions.models import Subscription
from subscriptions.services import changes
from subscriptions.services.checkout import CheckoutLine
from tests.importing.files import csv_file, export, exported, load
from tests.shop import Shop, address, day, usd

MOVING_DAY = "2027-04-10"
# Every day while retries and pauses run out, and then less often, to keep the test quick.
DAYS_OF_RUNS = (*range(12), *range(15, 380, 14))


def open_shop(slug):
    """With what an export leaves to the merchant: rates, and a kit that nobody has yet."""
    shop = Shop(slug)
    for currency, amount in (("USD", 4), ("EUR", 6), ("JPY", 500)):
        ShippingRate.objects.create(
            storefront=shop.storefront, country="US", currency=currency, amount=amount
        )
    TaxRate.objects.create(storefront=shop.storefront, country="US", percent=Decimal("5.5"))
    kit = shop.new_product("SAMPLER", type="kit")
    kit.components.create(product=shop.new_product("SPOON"), quantity=3)
    return shop


def live_until_moving_day(shop):
    shop.product = shop.new_product("BEANS")
    kit = shop.new_product("KIT", type="kit")
    kit.components.create(product=shop.new_product("CUP"), quantity=2)

    def subscribe(name, start="01-31", **fields):
        account = Account.objects.create(number=name, name=name, may_pay_on_account=True)
        if fields.pop("po", False):
            fields["stored_payment"] = shop.card("PO-7", account, payment_type="po")
        return shop.subscribe(start, reference=name, account=account, **fields)

    prepaid = {"orders": "2 weeks", "installments": "3 months", "n": 12, "m": 2}
    subscribe("phases", n=6, auto_renew=True, phases=[(4, "5.00", True), (1, "7.3333")])
    subscribe("renewed", n=2, auto_renew=True, currency="EUR")
    subscribe("arrears", n=4, auto_renew=True, timing="arrears", currency="JPY", price="980")
    subscribe("purchase order", po=True, auto_renew=True, **prepaid)
    subscribe("on account", token=None, orders=None, installments="1 month", m=9)
    subscribe("agreed", agreed_shipping=usd(1), agreed_tax=usd(0), agreed_adjustment=usd("-0.50"))
    subscribe("past due", "04-09", token="decline")
    subscribe("recovering", "04-09", token="decline")
    early = subscribe("ordered early", "04-30", token="decline")
    bill_only = subscribe("bill-to only", "04-20")
    Subscription.objects.filter(pk=bill_only.pk).update(ship_to=None)
    skipping, moved, hurried, paused, resting, leaving, repriced = map(
        subscribe, ("skipping", "moved", "hurried", "paused", "resting", "leaving", "repriced")
    )
    growing, swapping, rescheduling, winding_down, pausing_prepaid = (
        subscribe(name, auto_renew=True, **prepaid)
        for name in ("growing", "swapping", "other schedule", "winding down", "pausing prepaid")
    )
    shop.account = Account.objects.create(number="shopper", name="Shopper")
    bundle = [shop.term(phases=[(5, "8.00")]), shop.term("20.00", product=kit, orders="2 months")]
    shop.checkout("01-31", *(CheckoutLine(t.product, 2, term=t) for t in bundle))
    for today in ("01-31", "02-14", "02-28", "03-14", "03-31", "04-09"):
        shop.run(today)
    shop.checkout("04-09", shop.term(trial_days=14), ship_to=address(city="Bath"))

    context, sampler = shop.context(MOVING_DAY), Product.objects.get(sku="SAMPLER")
    changes.skip(context, skipping, day("04-30"))
    changes.reschedule(context, moved, day("05-12"))
    changes.order_now(context, hurried, day("04-30"))
    changes.order_now(context, early, day("04-30"))
    changes.pause(context, paused, day("07-01"))
    changes.pause(context, resting)
    changes.pause(context, pausing_prepaid, day("08-01"))
    changes.cancel(context, leaving)
    changes.cancel(context, winding_down)
    changes.change_price(context, repriced, usd(12), day("06-15"))
    changes.change_quantity(context, growing, 3)
    changes.swap(context, swapping, sampler, price=usd(30))
    changes.swap(context, rescheduling, term=shop.term("9.00", orders="6 weeks"))


def the_next_year(shop):
    kinds = {
        "orders": ("account", "order_date", "currency", "subtotal", "shipping", "tax", "total"),
        "order-items": ("reference", "generation", "due_date", "sku", "quantity", "subtotal"),
        "payments": ("account", "date", "status", "currency", "amount"),
        "sandbox-charges": ("token", "currency", "amount"),
    }
    before = {kind: len(export(kind, shop.storefront)) for kind in kinds}
    for name in ("recovering", "ordered early"):
        failing = shop.storefront.subscriptions.get(reference=name)
        context, card = shop.context(MOVING_DAY), shop.card("ok", failing.account)
        context.hooks.update_subscription_payment(context, failing, card)
    for days in DAYS_OF_RUNS:
        shop.run(day(MOVING_DAY) + timedelta(days))
    return {
        kind: sorted(exported(kind, shop.storefront, *columns)[before[kind] :])
        for kind, columns in kinds.items()
    }


def standing(shop):
    return {
        row["reference"]: row | {"id": "", "storefront": "", "term": ""}
        for row in export("subscriptions", shop.storefront)
        if row["status"] != "renewed"
    }


def test_a_shop_caught_mid_life_has_the_same_next_year_in_an_empty_database(db):
    old = open_shop("old")
    live_until_moving_day(old)
    rows, at_first = export("subscriptions", old.storefront), standing(old)
    year, at_last = the_next_year(old), standing(old)
    connection.check_constraints()  # PostgreSQL empties no table that has checks waiting.
    call_command("flush", interactive=False, inhibit_post_migrate=True)
    assert not any(model.objects.exists() for model in (Storefront, Account, Product))
    statuses = {row["status"] for row in rows}
    assert statuses == {"active", "paused", "past_due", "renewed"}
    waiting = ("pending_quantity", "pending_sku", "pending_conditions", "new_price", "cancel_on")
    assert [column for column in waiting if not any(row[column] for row in rows)] == []
    assert min(map(len, year.values())) > 100

    new = open_shop("new")
    load(new.storefront, csv_file(*rows), on=MOVING_DAY)

    assert standing(new) == at_first
    assert the_next_year(new) == year
    assert standing(new) == at_last
