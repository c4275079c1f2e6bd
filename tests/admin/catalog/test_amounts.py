from decimal import Decimal

import pytest
from django.forms import ValidationError
from django.utils import translation

from subscriptions.admin.forms import AmountField, AmountInput


@pytest.mark.parametrize(
    ("language", "typed", "read"),
    [
        *(("en", "1234.50", "1234.5"), ("en", "1.2340", "1.234"), ("en", "0.125", "0.125")),
        *(("de", "1234,50", "1234.5"), ("de", "1,2340", "1.234"), ("de", " 3.33 ", "3.33")),
    ],
)
def test_an_amount_is_read_and_survives_being_shown(language, typed, read):
    with translation.override(language):
        field = AmountField()
        assert field.clean(typed) == Decimal(read)
        assert field.clean(field.widget.format_value(Decimal(read))) == Decimal(read)


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize(
    "typed", ["1.234", "1,234", "1.234,50", "1,234.50", "1 234", "1_0", "1e3", "NaN", "-1", "."]
)
def test_a_doubtful_amount_is_refused(language, typed):
    with translation.override(language), pytest.raises(ValidationError):
        AmountField().clean(typed)


def test_a_percentage_has_no_thousands_to_be_mistaken_for():
    assert AmountField(max_digits=7).clean("8.875") == Decimal("8.875")


def test_a_stored_amount_is_shown_without_idle_zeros():
    assert AmountInput().format_value(Decimal("10.0000")) == "10.00"
