"""The quick way of making rows gives what Django's own way gives."""

from datetime import date
from decimal import Decimal
from uuid import UUID

import pytest
from django.apps import apps
from django.db import models
from django.db.models.signals import post_init

from orders.models import Account, Order, OrderItem
from orders.models.quick import QuickModel
from orders.money import Money
from subscriptions.models import Subscription

QUICK = [model for model in apps.get_models() if issubclass(model, QuickModel)]


def djangos_own(model, *args, **values):
    row = model.__new__(model)
    models.Model.__init__(row, *args, **values)
    return row


def state(row):
    return {name: value for name, value in vars(row).items() if not isinstance(value, UUID)} | {
        "_state": (row._state.adding, row._state.db, row._state.fields_cache)
    }


@pytest.mark.parametrize("model", QUICK)
def test_the_defaults_are_the_same(model):
    assert state(model()) == state(djangos_own(model))


def test_no_two_rows_share_a_default():
    one, other = Subscription(), Subscription()
    one.skipped_dates.append("2027-03-01")

    assert (other.skipped_dates, one.pk == other.pk) == ([], False)


def test_values_and_related_rows_are_taken_alike(shop):
    values = {
        "product": shop.product,
        "order_id": 7,
        "unit_price": Money("1.50", "EUR"),
        "subtotal": Decimal(3),
        "due_date": date(2027, 3, 1),
    }

    assert state(OrderItem(**values)) == state(djangos_own(OrderItem, **values))
    assert OrderItem(**values).subtotal == Money(3, "EUR")
    assert Order(pk=5).id == 5


def test_what_django_refuses_is_refused(shop):
    with pytest.raises(ValueError, match="total is in EUR, not USD"):
        Order(total=Money(1, "EUR"), currency="USD")
    with pytest.raises(ValueError, match="Cannot assign"):
        Order(account=shop.product)
    with pytest.raises(TypeError, match="colour"):
        Order(colour="red")


def test_a_stored_row_is_read_whole_or_in_part(shop):
    account = Account.objects.only("number").get()

    assert account.get_deferred_fields() >= {"name", "tax_exempt"}
    assert (account.name, account._state.adding) == (shop.account.name, False)


def test_a_shops_own_listener_still_hears_of_each_row(shop):
    heard = []

    def listener(instance, **signal):
        heard.append(instance.number)

    post_init.connect(listener, Account)
    try:
        Account(number="new")
        Account.objects.get()
    finally:
        post_init.disconnect(listener, Account)

    assert heard == ["new", shop.account.number]


def test_among_finds_what_in_finds(shop):
    one, _ = shop.subscribe(), shop.subscribe(account=shop.new_account())
    rows = Subscription.objects

    assert list(rows.filter(pk__among=[one.pk])) == [one]
    assert list(rows.filter(account__among={one.account_id, 2**40})) == [one]
    assert list(rows.filter(pk__among=[])) == []
