"""The one lock: an account's row. Runs, checkouts and changes all take it, and take it first."""

from collections.abc import Iterable

from orders.models import Account


def lock_accounts(ids: Iterable[int], *, wait: bool = True) -> list[int]:
    """Lock until the transaction ends, and return the ids locked.

    Without `wait`, accounts that someone else holds are passed over. Locking in the order of ids
    rules out deadlocks. On SQLite the transaction is itself the lock, as it begins immediately.
    """
    accounts = Account.objects.filter(pk__among=list(ids)).order_by("pk")
    locking = accounts.select_for_update(no_key=True, skip_locked=not wait)
    return list(locking.values_list("pk", flat=True))
