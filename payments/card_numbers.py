"""Recognising card numbers, which must never be stored."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

_CARD_SHAPED = re.compile(r"[2-6][0-9]{12,18}")


def is_card_number(text: str) -> bool:
    digits = re.sub(r"[\s.-]", "", text)
    if not _CARD_SHAPED.fullmatch(digits):
        return False
    luhn = (int(digit) * (1 + position % 2) for position, digit in enumerate(reversed(digits)))
    return sum(sum(divmod(term, 10)) for term in luhn) % 10 == 0


def refuse_card_number(token: str) -> None:
    if is_card_number(token):
        raise ValidationError(
            _("This looks like a card number. Only a payment provider's token can be stored.")
        )
