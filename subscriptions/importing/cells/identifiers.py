"""Email addresses and payment tokens."""

import re

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from payments.card_numbers import is_card_number
from subscriptions.importing.cells.quoting import quoted
from subscriptions.importing.problems import CellError

MAX_EMAIL_LENGTH = 150  # It becomes a username.
MAX_TOKEN_LENGTH = 255


def email(text: str) -> str:
    try:
        validate_email(text)
    except ValidationError:
        raise CellError(f"{quoted(text)} is not an email address.") from None
    if len(text.lower()) > MAX_EMAIL_LENGTH:
        raise CellError(f"{quoted(text)} is longer than {MAX_EMAIL_LENGTH} characters.")
    return text.lower()


def token(text: str) -> str:
    if any(map(is_card_number, (text, *re.split("[/:|]", text)))):
        raise CellError(
            "This looks like a card number. Only a payment provider's token can be stored."
        )
    if len(text) > MAX_TOKEN_LENGTH:
        raise CellError(f"This is longer than {MAX_TOKEN_LENGTH} characters.")
    return text
