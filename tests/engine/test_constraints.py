"""The database itself refuses what must never happen."""

import pytest
from django.db import IntegrityError, transaction

from orders.models import Order, OrderItem
from payments.models import TransactionPayment
from subscriptions.models import Event, Installment, Subscription


@pytest.fixture(autouse=True)
def served(shop):
    shop.subscribe()
    shop.run("03-01")


def insert_twin(model, **changes):
    row = model.objects.get()
    row.pk, row._state.adding = None, True
    for name, value in changes.items():
        setattr(row, name, value)
    with transaction.atomic():
        row.save()


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        (Installment, {}),
        (Installment, {"status": "open", "holds": True}),
        (OrderItem, {}),
        (TransactionPayment, {}),
        (Subscription, {}),
        (Subscription, {"generation": 2}),
    ],
)
def test_a_twin_is_refused(model, changes):
    with pytest.raises(IntegrityError, match=r"(?i)unique"):
        insert_twin(model, **changes)


def test_a_failed_attempt_may_stand_beside_the_paid_one():
    insert_twin(Installment, status="failed")
    assert Installment.objects.count() == 2


@pytest.mark.parametrize(
    ("model", "values"),
    [
        (Order, {"total": "10.01"}),
        (Installment, {"tax": "0.01"}),
        (TransactionPayment, {"refunded": "10.01"}),
        (TransactionPayment, {"status": "open"}),
        (Subscription, {"status": "past_due"}),
        (Subscription, {"order_count": 3}),
        (Subscription, {"order_frequency_uom": "eon"}),
    ],
)
def test_an_impossible_row_is_refused(model, values):
    with pytest.raises(IntegrityError, match=r"(?i)check"), transaction.atomic():
        model.objects.update(**values)


@pytest.mark.parametrize("model", [Installment, TransactionPayment])
def test_money_records_are_never_deleted(model):
    for target in (model.objects.get(), model.objects.all()):
        with pytest.raises(IntegrityError, match="never deleted"):
            target.delete()


def test_an_event_is_never_changed():
    with pytest.raises(IntegrityError, match="never changed"):
        Event.objects.first().save()
