"""Claims whose attempts are never sent: one takes up charges that were made, the other holds."""

from collections import Counter
from collections.abc import Sequence
from uuid import UUID

from orders.models import Account
from payments.models import (
    HELD_AFTER_RESTORE,
    PURCHASE_ORDER,
    PaymentStatus,
    StoredPayment,
    TransactionPayment,
)
from payments.processors import Outcome, Result
from subscriptions.engine.claim import Claim, Group, failed_attempts
from subscriptions.engine.drafting import Member
from subscriptions.engine.outcomes import alert_staff
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.models import Stage, Subscription
from subscriptions.restoring.books import Books

WHY_HELD = "A backup was restored, and this may have been charged or cancelled since."


class UnsentClaim(Claim):
    def __init__(self, worker: Worker, stage: Stage, books: Books, *, early: bool) -> None:
        """`early`: the cycles need not be due, so only a charge is reason to serve one."""
        ships = stage is not Stage.INSTALLMENTS
        hooks = worker.hooks
        super().__init__(worker, stage, hooks.draft_order if ships else None, hooks.draft_payment)
        self.books, self.early = books, early
        #: What is known of the attempts that were opened, by key.
        self.results: dict[str, Result] = {}

    def processor_for(self, account: Account, method: StoredPayment | None) -> str | None:
        """A card that no longer works may have been replaced since the backup."""
        name = method and _is_card(method) and self.worker.gateway.name_for(method.payment_type)
        return name or super().processor_for(account, method)

    def puts_off(self, writes: Writes, group: Group) -> bool:
        """Nothing is sent, so a gateway's outage is no reason to pass a cycle over."""
        return False


class Match(UnsentClaim):
    """Takes the cycles that a gateway's books show as charged, and those that move no money."""

    def take(self, writes: Writes, subscriptions: Sequence[Subscription]) -> list[Group]:
        self._failed = failed_attempts(subscriptions)
        return super().take(writes, subscriptions)

    def priced(self, members: list[Member]) -> list[Group]:
        """Merged as a run would merge them; failing that, each alone."""
        groups = [group for group in super().priced(members) if self._was_served(group)]
        if groups or len(members) == 1:
            return groups
        return [group for member in members for group in self.priced([member])]

    def _was_served(self, group: Group) -> bool:
        if not (group.payment and _is_card(group.payment)):
            return not self.early
        charge = self.books.charge_for(group.subscriptions, self._failed)
        return charge is not None and charge.amount == group.amounts.total

    def open(
        self, writes: Writes, group: Group, payment: TransactionPayment, failed: Counter[UUID]
    ) -> None:
        super().open(writes, group, payment, failed)
        if charge := self.books.charge_for(group.subscriptions, failed):
            del self.books.unmatched[charge.key]
            payment.key, payment.date = charge.key, self.worker.storefront.date_of(charge.at)
        self.results[payment.key] = charge.result if charge else Result(Outcome.ON_ACCOUNT)


class Hold(UnsentClaim):
    """Opens an attempt in doubt, which stops its subscriptions until staff decide it."""

    def priced(self, members: list[Member]) -> list[Group]:
        price = super().priced
        parts = [[member] for member in members] if self.early else [members]
        return [g for part in parts for g in price(part) if g.payment and _is_card(g.payment)]

    def open(
        self, writes: Writes, group: Group, payment: TransactionPayment, failed: Counter[UUID]
    ) -> None:
        super().open(writes, group, payment, failed)
        # If it was paid, it was paid on time, and no later slot is to be passed over.
        payment.date = min(payment.date, max(cycle.due_date for cycle in group.cycles))


def hold(worker: Worker, writes: Writes, payment: TransactionPayment) -> None:
    payment.status, payment.code = PaymentStatus.UNKNOWN, HELD_AFTER_RESTORE
    payment.needs_staff = False  # So that this reason is the latest.
    writes.update(payment, "status", "code")
    alert_staff(worker, writes, payment, WHY_HELD)


def _is_card(paying: StoredPayment | TransactionPayment) -> bool:
    return paying.payment_type != PURCHASE_ORDER
