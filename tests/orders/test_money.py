from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from orders.models import Order
from orders.money import Money, add_up, plain, rounded, share


@pytest.mark.parametrize(
    ("amount", "currency", "text"),
    [
        ("8.2000", "USD", "8.20"),
        ("0.3350", "USD", "0.335"),
        ("2940.0000", "JPY", "2940"),
        ("18.6", "KWD", "18.600"),
        ("-0.00", "USD", "0.00"),
    ],
)
def test_plain(amount, currency, text):
    assert plain(Money(amount, currency)) == text


@given(st.integers(-(10**6), 10**6), st.lists(st.integers(0, 10**5), min_size=1, max_size=8))
def test_shares_are_whole_cents_that_add_up(cents, weights):
    whole = Money(Decimal(cents) / 100, "USD")
    parts = share(whole, [Decimal(weight) for weight in weights])
    assert add_up(parts, "USD") == whole
    assert all(part == rounded(part) for part in parts)
    if any(weights):
        exact = (whole.amount * weight / sum(weights) for weight in weights)
        assert all(abs(p.amount - e) < Decimal("0.01") for p, e in zip(parts, exact, strict=True))


def test_currencies_are_never_added():
    with pytest.raises(ValueError, match="Cannot add EUR to USD"):
        add_up([Money(1, "USD"), Money(1, "EUR")], "USD")


def test_a_row_has_one_currency():
    order = Order(subtotal=Money(1, "USD"))
    with pytest.raises(ValueError, match="tax is in EUR, not USD"):
        order.tax = Money(1, "EUR")
