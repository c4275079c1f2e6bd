"""How often anyone can have a link mailed to one address."""

from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from typing import Literal

from django.core.cache import cache
from django.utils.translation import gettext as _

from subscriptions.errors import RefusedError

_MAILS_PER_HOUR = 5
_HOUR = 60 * 60


@contextmanager
def one_more_mail(purpose: Literal["login", "invitation"], address: str) -> Iterator[None]:
    """Raises `RefusedError` if the address has had its share. A block that is refused uses none.

    An address with no login is counted too, so that the refusal tells nobody who is a customer.
    """
    name = sha256(address.lower().encode()).hexdigest()
    slots = (f"mail:{purpose}:{name}:{number}" for number in range(_MAILS_PER_HOUR))
    taken = next((slot for slot in slots if cache.add(slot, True, _HOUR)), None)
    if taken is None:
        message = _("Too many emails were asked for this address. Please try again in an hour.")
        raise RefusedError("too_many_mails", message)
    try:
        yield
    except RefusedError:
        cache.delete(taken)
        raise
