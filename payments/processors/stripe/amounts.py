"""Stripe's units, which are not always the currency's own."""

from decimal import Decimal

from orders.money import Money

_WHOLE = "BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF"
_THOUSANDTHS = "BHD JOD KWD OMR TND"
# All others are sent in hundredths: ISK and UGX too, though they have no coins that small.
_PLACES = dict.fromkeys(_WHOLE.split(), 0) | dict.fromkeys(_THOUSANDTHS.split(), 3)


def stripe_amount(money: Money) -> int | None:
    """None if Stripe's unit is too coarse. Rounding would charge what the order does not say."""
    units = money.amount.scaleb(_PLACES.get(money.currency.code, 2))
    return int(units) if units == int(units) else None


def money_from(units: int, currency: str) -> Money:
    return Money(Decimal(units).scaleb(-_PLACES.get(currency, 2)), currency)
