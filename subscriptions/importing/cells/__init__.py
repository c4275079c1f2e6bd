"""From a cell's text to a value. Each parser gives a value or raises `CellError`.

Those for dates and numbers take ISO and plain text. `styles` brings other spellings to that.
"""

from subscriptions.importing.cells.countries import country
from subscriptions.importing.cells.currencies import currency
from subscriptions.importing.cells.dates import day, moment
from subscriptions.importing.cells.identifiers import email, token
from subscriptions.importing.cells.numbers import MAX_AMOUNT, amount, number, price, whole
from subscriptions.importing.cells.periods import period, spell_period
from subscriptions.importing.cells.quoting import quoted
from subscriptions.importing.cells.words import folded, one_of, spell_yes_no, yes_no

__all__ = [
    "MAX_AMOUNT",
    "amount",
    "country",
    "currency",
    "day",
    "email",
    "folded",
    "moment",
    "number",
    "one_of",
    "period",
    "price",
    "quoted",
    "spell_period",
    "spell_yes_no",
    "token",
    "whole",
    "yes_no",
]
