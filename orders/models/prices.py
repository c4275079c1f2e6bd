from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q

from orders.fields import currency_field, price_field
from orders.models.accounts import AccountGroup
from orders.models.catalog import Product
from orders.models.effective import Effective
from orders.models.storefronts import Storefront

UPFRONT_IS_THE_TERMS = "Only a term's regular price can have an upfront price."


class PriceList(Effective):
    storefront = models.ForeignKey(Storefront, models.CASCADE, related_name="price_lists")
    name = models.CharField(max_length=200)
    currency = currency_field()
    account_group = models.ForeignKey(
        AccountGroup,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="price_lists",
        help_text="Blank for everyone. A group's list beats the general one.",
    )

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self._state.adding and self.storefront_id:
            self.storefront.check_currency(self.currency)


class PriceListItem(Effective):
    """The unit price of a product, or of a product under a term, in its list's currency."""

    price_list = models.ForeignKey(PriceList, models.CASCADE, related_name="items")
    product = models.ForeignKey(Product, models.CASCADE, related_name="prices")
    term = models.ForeignKey(
        "subscriptions.SubProdTerm",
        models.CASCADE,
        null=True,
        blank=True,
        related_name="prices",
        help_text="Blank for the price of a one-time purchase.",
    )
    recurring_price = price_field(
        verbose_name="price", help_text="Per unit and installment; with no term, per unit."
    )
    upfront_price = price_field(null=True, blank=True, help_text="Per unit, once, at checkout.")

    class Meta:
        verbose_name = "price"
        constraints = (
            *Effective.Meta.constraints,
            models.CheckConstraint(
                name="price_is_not_negative",
                condition=Q(recurring_price__gte=0)
                & (Q(upfront_price=None) | Q(upfront_price__gte=0)),
                violation_error_message="A price cannot be negative.",
            ),
        )

    def __str__(self) -> str:
        return f"{self.product.sku} in {self.price_list}"

    def clean(self) -> None:
        # A form may be adding the term too, and may not have its storefront.
        term, owner = self.term, self.term and self.term.storefront_id
        if owner and self.price_list_id and self.price_list.storefront_id != owner:
            raise ValidationError("That price list is not one of the term's storefront.")
        if self.upfront_price is not None and (term is None or term.parent_id):
            raise ValidationError({"upfront_price": UPFRONT_IS_THE_TERMS})
