"""A second click on "Remove" is no error."""

from collections.abc import Container
from typing import TypeVar

from django.http import Http404

from orders.models import Invitation, Membership, SavedAddress

_Row = TypeVar("_Row", Invitation, Membership, SavedAddress)


def unless_removed(model: type[_Row], pk: int, accounts: Container[int]) -> _Row | None:
    """None if the row is gone. One that belongs to none of `accounts` is a 404."""
    row = model.objects.filter(pk=pk).first()
    if row and row.account_id not in accounts:
        raise Http404
    return row
