"""Stored tokens: `cus_…/pm_…`, or a bare customer for its default method."""

import re
from typing import NamedTuple

_TOKEN = re.compile(r"(cus_\w+)(?:/((?:pm|card|src|ba)_\w+))?", re.ASCII)


class Token(NamedTuple):
    customer: str
    method: str


def parse_token(token: str) -> Token:
    """Both parts are blank if it is not one of Stripe's."""
    match = _TOKEN.fullmatch(token.strip())
    return Token(match[1], match[2] or "") if match else Token("", "")
