from django.conf import settings
from django.db import models

from orders.models import Order
from orders.models.ledger import LedgerRow


class Consent(LedgerRow):
    """The exact words that a shopper agreed to at a checkout, in the order's locale."""

    order = models.OneToOneField(Order, models.PROTECT, related_name="consent")
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    text = models.TextField()
    agreed_at = models.DateTimeField()

    objects = models.Manager["Consent"]()

    def __str__(self) -> str:
        return f"Consent to order {self.order}"
