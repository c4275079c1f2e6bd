"""After a backup has been restored: record what was charged since, and hold what is in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q
from django.utils import translation

from orders.models import Account, Order, OrderStatus, Storefront
from payments.models import HELD_AFTER_RESTORE, TransactionPayment
from payments.processors import Movement
from subscriptions.context import Context
from subscriptions.errors import RefusedError
from subscriptions.restoring.claims import WHY_HELD
from subscriptions.restoring.replay import Replay
from subscriptions.services.payments import mark_not_taken

__all__ = ["Recovery", "recover"]


@dataclass(frozen=True, slots=True)
class Recovery:
    """How things stand, whichever call brought them about."""

    #: Written again, and not yet marked as shipped.
    orders: Sequence[Order]
    #: For staff to mark as paid or not taken.
    held: Sequence[TransactionPayment]
    #: Money that moved and that no payment accounts for, with whose it may be.
    unmatched: Sequence[tuple[Movement, Sequence[Account]]]
    problems: Sequence[str]


def recover(
    storefront: Storefront, since: datetime, until: datetime, *, release: bool = False
) -> Recovery:
    """`since` is the time of the backup, `until` that of the loss. It moves no money.

    Safe to repeat and to kill, while nothing else runs. `release` marks as not taken the held
    payments of each account that has no unmatched charge, if their processor can list its charges.
    Raises `GatewayError`.
    """
    with translation.override(None):  # Reasons are stored in English.
        replay = Replay(storefront, since, until)
        replay.run()
    books, problems = replay.books, replay.problems
    held = storefront.payments.open().filter(code=HELD_AFTER_RESTORE).order_by("pk")
    context = Context(storefront, storefront.now(), staff=True)
    listed = held.exclude(processor__in=books.unlisted)
    for payment in listed.exclude(account__among=books.accounts_in_doubt()) if release else ():
        try:
            mark_not_taken(context, payment)
        except RefusedError as refusal:
            problems.append(f"Payment {payment.pk} was not released. {refusal.message}")
    written_again = Q(events__data__restored=True) | Q(payments__events__data__reason=WHY_HELD)
    orders = storefront.orders.filter(written_again, status=OrderStatus.SUBMITTED).distinct()
    unmatched = sorted(books.unmatched.values(), key=lambda movement: movement.at)
    return Recovery(
        orders=list(orders.select_related("account").order_by("pk")),
        held=list(held.select_related("account").prefetch_related("installments__subscription")),
        unmatched=[
            (m, list(Account.objects.filter(pk__in=books.accounts_of(m)))) for m in unmatched
        ],
        problems=[
            *(problem for problem in problems if WHY_HELD not in problem),
            *(f"{name} was not replayed: {why}" for name, why in replay.failures.items()),
            *(
                f"The processor “{name}” cannot list its charges. Compare its books by hand."
                for name in sorted(books.unlisted)
            ),
        ],
    )
