from decimal import Decimal

from django.db import models
from django.db.models import F, Q

from orders.fields import AmountField, currency_field
from orders.models.quick import QuickModel

_PARTS = F("subtotal") + F("shipping") + F("tax") + F("adjustment")
# SQLite adds decimals as floats. This is half of the last place that is stored.
_FLOAT_ERROR = Decimal("0.00005")


class Amounts(QuickModel):
    """A total and its parts."""

    currency = currency_field()
    subtotal = AmountField()
    shipping = AmountField()
    tax = AmountField()
    adjustment = AmountField()
    total = AmountField()

    class Meta:
        abstract = True
        constraints = (
            models.CheckConstraint(
                name="%(class)s_total_adds_up",
                condition=Q(total__gte=_PARTS - _FLOAT_ERROR, total__lte=_PARTS + _FLOAT_ERROR),
            ),
        )
