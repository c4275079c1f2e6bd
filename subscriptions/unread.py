"""Reading the events as an outbox.

An event carries a flag for each reader until that reader has had it. A cursor over ids would miss
an event whose transaction commits after one with a higher id.
"""

from collections.abc import Callable
from typing import Literal

from django.conf import settings
from django.db import transaction

from orders.models import Storefront
from subscriptions.engine.garbage import collecting_afterwards
from subscriptions.models import Event


def read_events(
    storefront: Storefront,
    flag: Literal["awaits_email", "awaits_webhook"],
    read: Callable[[list[int]], None],
    *,
    wait: bool = False,
) -> None:
    """Give `read` each batch of ids, in the transaction that clears their flag.

    Without `wait`, events that someone else holds are left for the next time.
    """
    unread = storefront.events.filter(**{flag: True}).order_by("pk")
    while unread.exists():  # Asked first, since on SQLite a transaction blocks every writer.
        with collecting_afterwards(), transaction.atomic():
            free = unread.select_for_update(no_key=True, skip_locked=not wait)
            ids = list(free.values_list("pk", flat=True)[: settings.PERENNIAL_BATCH_SIZE])
            if not ids:
                return
            read(ids)
            Event.objects.filter(pk__among=ids).update(**{flag: False})
