"""Rounding, sharing and writing amounts of money."""

from collections.abc import Iterable, Sequence
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from functools import cache, lru_cache

from djmoney.money import Money
from moneyed import Currency, get_currency

__all__ = ["Money", "add_up", "plain", "rounded", "smallest_unit", "zero"]

_NOTHING = Decimal(0)


@cache
def smallest_unit(currency: str) -> Decimal:
    """1 for JPY, 0.01 for USD, 0.001 for KWD."""
    sub_unit = get_currency(currency).sub_unit
    return Decimal(1).scaleb(-len(str(sub_unit - 1)) if sub_unit > 1 else 0)


def money_of(amount: Decimal, currency: str) -> Money:
    """Shared, since a `Money` never changes and is slow to make, and amounts repeat."""
    return _shared(str(amount), currency)


@lru_cache(maxsize=10_000)
def _shared(amount: str, currency: str) -> Money:
    return Money(Decimal(amount), currency)


@cache
def zero(currency: str | Currency) -> Money:
    return Money(Decimal(0), currency)


def rounded(money: Money, times: int | Decimal = 1) -> Money:
    """`money` × `times`, rounded once, half up, to the currency's own places."""
    code = money.currency.code
    return money_of((money.amount * times).quantize(smallest_unit(code), ROUND_HALF_UP), code)


def add_up(amounts: Iterable[Money], currency: str) -> Money:
    """The sum of amounts that must all be in `currency`."""
    total = _NOTHING
    for money in amounts:
        if money.currency.code != currency:
            raise ValueError(f"Cannot add {money.currency.code} to {currency}.")
        total += money.amount
    return money_of(total, currency)


def share(money: Money, weights: Sequence[Decimal]) -> list[Money]:
    """Split a rounded amount in proportion to `weights`, so that the parts add up exactly."""
    if len(weights) == 1:
        return [money]
    if not any(weights):
        weights = [Decimal(1)] * len(weights)
    unit = smallest_unit(money.currency.code)
    whole = sum(weights)
    exact = [money.amount * weight / whole for weight in weights]
    parts = [part.quantize(unit, ROUND_DOWN) for part in exact]
    left_over = money.amount - sum(parts)
    most_cut_first = sorted(range(len(parts)), key=lambda i: -abs(exact[i] - parts[i]))
    for index in most_cut_first[: int(abs(left_over) / unit)]:
        parts[index] += unit.copy_sign(left_over)
    return [Money(part, money.currency) for part in parts]


def plain(money: Money) -> str:
    """`8.20`: the currency's places, and more only where a unit price has them."""
    amount = money.amount.quantize(smallest_unit(money.currency.code))
    if amount != money.amount:
        amount = money.amount.normalize()
    return f"{amount + 0:f}"  # Adding zero turns -0.00 into 0.00.


def with_code(money: Money) -> str:
    """`USD 8.20`: for staff and terminals, the same in every locale."""
    return f"{money.currency.code} {plain(money)}"


def money_json(money: Money) -> dict[str, str]:
    """The amount is text, so that no reader takes it for a float."""
    return {"amount": plain(money), "currency": money.currency.code}
