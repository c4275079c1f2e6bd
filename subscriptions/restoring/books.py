"""What the gateways have moved that the restored database does not know of."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from uuid import UUID

from payments.models import PURCHASE_ORDER, TransactionPayment
from payments.processors import Movement
from subscriptions.engine.claim import charge_key
from subscriptions.engine.worker import Worker
from subscriptions.models import Subscription
from subscriptions.services.payments import MARKED_PAID

# The time of a backup is seldom known well, and what the database has is passed over anyway.
_MARGIN = timedelta(days=2)
# How many declines in a row the lost days may have held.
_MOST_LOST_ATTEMPTS = 20
_CHUNK_SIZE = 500


class Books:
    """Raises `GatewayError` if a gateway cannot be asked."""

    def __init__(self, worker: Worker, since: datetime) -> None:
        self._storefront, gateway = worker.storefront, worker.gateway
        #: By key. Whoever records one takes it out.
        self.unmatched: dict[str, Movement] = {}
        #: The processors that cannot list what they moved.
        self.unlisted: set[str] = set()
        self._accounts: dict[str, set[int]] = defaultdict(set)
        methods = self._storefront.stored_payments.all()
        types = set(methods.values_list("payment_type", flat=True))
        for name in set(filter(None, map(gateway.name_for, types - {PURCHASE_ORDER}))):
            processor = gateway.processor(name)
            movements = processor.list_movements(since - _MARGIN) if processor else None
            if processor is None or movements is None:
                self.unlisted.add(name)
                continue
            self.unmatched |= {movement.key: movement for movement in _unrecorded(movements)}
            own = methods.filter(payment_type__in=[t for t in types if gateway.name_for(t) == name])
            for token, account in own.values_list("token", "account").iterator():
                self._accounts[processor.payer_of(token)].add(account)

    def charge_for(self, members: Sequence[Subscription], failed: Counter[UUID]) -> Movement | None:
        """The charge for just these subscriptions' next installments, at whichever attempt."""
        attempts = range(_MOST_LOST_ATTEMPTS + 1 if self.unmatched else 0)
        keys = (charge_key(self._storefront, members, failed, later) for later in attempts)
        return next((self.unmatched[key] for key in keys if key in self.unmatched), None)

    def accounts_of(self, movement: Movement) -> set[int]:
        return self._accounts[movement.payer] if movement.payer else set()

    def accounts_in_doubt(self) -> set[int]:
        """Those that have paid for something, and it is not known what."""
        charges = (movement for movement in self.unmatched.values() if not movement.is_refund)
        return {account for charge in charges for account in self.accounts_of(charge)}


def _unrecorded(movements: Sequence[Movement]) -> list[Movement]:
    """Over all storefronts, since they may share a gateway account.

    An open charge does not count as a record, since it could yet be marked as not taken.
    """
    payments = TransactionPayment.objects.exclude(closed_at=None, charge=None)
    marked = payments.filter(code=MARKED_PAID).exclude(processor_reference="")
    references = set(marked.values_list("processor_reference", flat=True))
    keys: set[str] = set()
    for start in range(0, len(movements), _CHUNK_SIZE):
        chunk = [movement.key for movement in movements[start : start + _CHUNK_SIZE]]
        keys.update(payments.filter(key__in=chunk).values_list("key", flat=True))
    return [m for m in movements if m.key not in keys and m.result.reference not in references]
