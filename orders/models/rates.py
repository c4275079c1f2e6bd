from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q

from orders.fields import AmountField, currency_field, validate_country
from orders.models.storefronts import Storefront


class ShippingRate(models.Model):
    """A flat rate, charged once per order."""

    storefront = models.ForeignKey(Storefront, models.CASCADE, related_name="shipping_rates")
    country = models.CharField(max_length=2, validators=[validate_country])
    currency = currency_field()
    amount = AmountField()
    free_above = AmountField(
        null=True, blank=True, help_text="Shipping is free when the subtotal is more than this."
    )

    objects = models.Manager["ShippingRate"]()

    class Meta:
        constraints = (
            models.UniqueConstraint(
                name="shipping_rate_once", fields=("storefront", "currency", "country")
            ),
            models.CheckConstraint(
                name="shipping_rate_is_not_negative",
                condition=Q(amount__gte=0),
                violation_error_message="Shipping cannot be negative.",
            ),
        )

    def __str__(self) -> str:
        return f"{self.country}: {self.amount}"

    def clean(self) -> None:
        if self._state.adding and self.storefront_id:
            self.storefront.check_currency(self.currency)


class TaxRate(models.Model):
    storefront = models.ForeignKey(Storefront, models.CASCADE, related_name="tax_rates")
    country = models.CharField(max_length=2, validators=[validate_country])
    state = models.CharField(
        max_length=100, blank=True, help_text="Blank for every state without a rate of its own."
    )
    percent = models.DecimalField(max_digits=7, decimal_places=4)
    taxes_shipping = models.BooleanField(default=False, help_text="Shipping is taxed as well.")

    class Meta:
        constraints = (
            models.UniqueConstraint(
                name="tax_rate_once", fields=("storefront", "country", "state")
            ),
            models.CheckConstraint(
                name="tax_rate_is_a_percentage",
                condition=Q(percent__gte=0, percent__lte=100),
                violation_error_message="The rate must be between 0 and 100.",
            ),
        )

    def __str__(self) -> str:
        return f"{self.country} {self.state}".strip() + f": {self.percent.normalize():f}%"

    def clean(self) -> None:
        """States are looked up in any case, which the constraint does not know."""
        rivals = TaxRate.objects.filter(storefront=self.storefront_id, country=self.country)
        if rivals.filter(state__iexact=self.state).exclude(pk=self.pk).exists():
            raise ValidationError({"state": "The storefront already has a rate for this place."})
