"""Taking a person out of text that has to stay, such as the words of a consent."""

import re

from subscriptions.privacy.fields import ERASED, OVERWRITTEN
from subscriptions.privacy.holdings import Holdings, Rows

# Such a value would also match years, amounts and small words.
_TOO_COMMON = re.compile(r".{0,2}|\d{1,4}")


class Mentions:
    """The names, addresses and tokens that the account has now."""

    def __init__(self, held: Holdings) -> None:
        named: list[tuple[Rows, list[str]]] = [
            (held.addresses, list(OVERWRITTEN[held.addresses.model])),
            (held.users, ["username", "email", "first_name", "last_name"]),
            (held.stored_payments, ["token", "display_name"]),
            (held.subscriptions, ["reference"]),
            (held.account.memberships.all(), ["user__email", "user__first_name"]),
        ]
        values = {held.account.number, held.account.name}
        for rows, names in named:
            values.update(value.strip() for row in rows.values_list(*names) for value in row)
        telling = [value for value in values if not _TOO_COMMON.fullmatch(value)]
        choices = "|".join(map(re.escape, sorted([ERASED, *telling], key=len, reverse=True)))
        self._pattern = re.compile(rf"(?<!\w)(?:{choices})(?!\w)", re.IGNORECASE)

    def removed_from(self, text: str) -> str:
        return self._pattern.sub(ERASED, text)
