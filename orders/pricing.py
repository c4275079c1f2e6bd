"""Which price applies to whom, on which day."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import F, Q, QuerySet

from orders.models import Account, PriceListItem, Storefront
from orders.models.effective import in_effect
from orders.money import Money


@dataclass(frozen=True, slots=True)
class Price:
    recurring: Money
    upfront: Money | None = None


def offered_items(
    storefront: Storefront, currency: str, account: Account | None, day: date
) -> QuerySet[PriceListItem]:
    """Every price that this buyer could be given on `day`."""
    for_buyer = Q(price_list__account_group=None)
    if account and account.group_id:
        for_buyer |= Q(price_list__account_group=account.group_id)
    return PriceListItem.objects.filter(
        in_effect(day),
        in_effect(day, through="price_list__"),
        for_buyer,
        price_list__storefront=storefront,
        price_list__currency=currency,
    )


def find_prices(
    product_ids: Iterable[int],
    storefront: Storefront,
    currency: str,
    account: Account | None,
    day: date,
) -> dict[tuple[int, int | None], Price]:
    """Prices by product and term; the one-time price has no term.

    A group's list beats the general one; among equals, the one that started last wins.
    """
    weakest_first = (
        offered_items(storefront, currency, account, day)
        .filter(product__in=list(product_ids))
        .order_by(
            F("price_list__account_group").asc(nulls_first=True),
            F("price_list__effective_start").asc(nulls_first=True),
            F("effective_start").asc(nulls_first=True),
            "pk",
        )
    )
    return {
        (item.product_id, item.term_id): Price(
            Money(item.recurring_price, currency),
            None if item.upfront_price is None else Money(item.upfront_price, currency),
        )
        for item in weakest_first
    }
