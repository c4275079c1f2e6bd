"""The batch that the run's hooks are handed, and the engine's steps as they see them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from uuid import UUID

from django.db.models import QuerySet

from orders.locks import lock_accounts
from orders.models import Order
from payments.models import TransactionPayment
from payments.processors import Outcome, Result
from subscriptions.drafts import Cycle
from subscriptions.engine.charge import charge
from subscriptions.engine.claim import Claim, DraftPayment, Group
from subscriptions.engine.drafting import DraftOrder
from subscriptions.engine.failing import record_failures
from subscriptions.engine.renewal import DraftSuccessor, end_terms
from subscriptions.engine.settle import Answer, settle
from subscriptions.engine.worker import Worker
from subscriptions.errors import CycleError, Failure
from subscriptions.models import Stage, Subscription, SubscriptionQuerySet

_NEVER_SENT = Result(Outcome.UNAVAILABLE, code="not_sent")
_SETTLED = (Outcome.SUCCEEDED, Outcome.ON_ACCOUNT)


@dataclass(frozen=True, slots=True)
class Charge:
    """An attempt as it was claimed, the cycles that it is for, and what the processor said."""

    payment: TransactionPayment
    cycles: Sequence[Cycle]
    result: Result


class Batch:
    """Some accounts' due subscriptions, in one stage of a run."""

    def __init__(
        self,
        worker: Worker,
        stage: Stage,
        due: SubscriptionQuerySet,
        accounts: Sequence[int],
        tried: set[UUID],
        *,
        wait: bool = False,
    ) -> None:
        self.stage = stage
        self.now: datetime = worker.context.now
        self.today: date = worker.today
        self.dry_run = worker.dry_run
        #: Subscriptions that failed a check or made a hook raise, and are not recorded yet.
        self.failures: list[Failure] = []
        #: The attempts that were sent and settled, whatever their outcome.
        self.charges: list[Charge] = []
        #: The cycles that were served.
        self.served: list[Cycle] = []
        #: The subscriptions whose term was ended.
        self.ended: list[Subscription] = []
        #: Whether the claim, or the renewal, has been committed.
        self.claimed = False
        #: Accounts that someone else had locked. The run comes back to them.
        self.busy_accounts: list[int] = []

        self._worker, self._due, self._accounts, self._wait = worker, due, accounts, wait
        # Shared by the stage's batches: what is still due after its turn gets no second one.
        self._tried = tried
        self._open: dict[int, tuple[TransactionPayment, Group]] = {}
        self._results: dict[int, Result] = {}

    @cached_property
    def subscriptions(self) -> list[Subscription]:
        """Those that are due, read without a lock. The claim reads them again."""
        return self._load(self._accounts)

    def orders(self) -> QuerySet[Order]:
        """The orders that were written for the served cycles."""
        wanted = {
            (cycle.subscription.pk, cycle.delivery) for cycle in self.served if cycle.delivery
        }
        lines = Order.objects.filter(
            items__subscription__in=[subscription for subscription, _ in wanted],
            items__cycle__in={delivery for _, delivery in wanted},
        ).values_list("pk", "items__subscription", "items__cycle")
        ids = [pk for pk, subscription, cycle in lines if (subscription, cycle) in wanted]
        return Order.objects.filter(pk__in=ids).order_by("pk")

    def leave_out(self, subscription: Subscription) -> None:
        """Before the claim: pass over it in this run. It stays due."""
        self._tried.add(subscription.pk)

    def fail(self, subscription: Subscription, reason: str | Exception) -> None:
        """Before the claim: pass over it, and add it to `failures`."""
        self.leave_out(subscription)
        error = CycleError(reason) if isinstance(reason, str) else reason
        self.failures.append(Failure(subscription, error))

    def claim(
        self, *, order: DraftOrder | None = None, payment: DraftPayment | None = None
    ) -> None:
        """In one transaction: lock, check, draft, merge, and open an attempt for each charge.

        Cycles that need no processor are served at once.
        """
        if self.stage is Stage.RENEWALS:
            raise ValueError("A batch of renewals has no cycles to claim.")
        claim = Claim(self._worker, self.stage, order, payment)
        with self._worker.transaction(before_sending=True) as writes:
            subscriptions = self._lock_and_load()
            groups = claim.take(writes, subscriptions)
        self._note_claimed(subscriptions, claim.failures)
        for group in groups:
            if group.payment:
                self._open[group.payment.pk] = (group.payment, group)
            else:
                self._note_served(group)

    def charge(self) -> None:
        """With no transaction open: send each claimed attempt to its processor, once."""
        unsent = [payment for pk, (payment, _) in self._open.items() if pk not in self._results]
        in_doubt = Result(Outcome.UNKNOWN, code="interrupted")
        self._results |= {payment.pk: in_doubt for payment in unsent}
        self._results |= charge(self._worker, unsent)

    def settle(self) -> None:
        """In one transaction: record the outcomes, write the orders and move the schedules on."""
        claimed, self._open = self._open, {}
        answers = []
        for pk, (payment, group) in claimed.items():
            drafts = {m.cycle.subscription.pk: m.draft for m in group.members if m.draft}
            answers.append(Answer(payment, self._results.get(pk, _NEVER_SENT), drafts))
        settle(self._worker, answers)
        for answer, (_, group) in zip(answers, claimed.values(), strict=True):
            self.charges.append(Charge(answer.payment, group.cycles, answer.result))
            if answer.result.outcome in _SETTLED:
                self._note_served(group)

    def tell_processors(self) -> None:
        """Call each processor's `post_process` for the settled attempts."""
        for settled in self.charges:
            self._worker.gateway.post_process(settled.payment, settled.result)

    def renew(self, successor: DraftSuccessor) -> None:
        """In one transaction: lock, then expire, cancel or renew each subscription."""
        if self.stage is not Stage.RENEWALS:
            raise ValueError("Only a batch of renewals can be renewed.")
        with self._worker.transaction() as writes:
            subscriptions = self._lock_and_load()
            failures = end_terms(self._worker, writes, subscriptions, successor)
        self._note_claimed(subscriptions, failures)
        ended = [subscription for subscription in subscriptions if subscription.is_final]
        self._tried.difference_update(subscription.pk for subscription in ended)
        self.ended += ended

    def record_failures(self, failures: Sequence[Failure] | None = None) -> None:
        """Put subscriptions into `error` with their reasons: by default, all of `failures`."""
        chosen = list(self.failures if failures is None else failures)
        if chosen:
            record_failures(self._worker, chosen)
        recorded = {failure.subscription.pk for failure in chosen}
        self.failures = [f for f in self.failures if f.subscription.pk not in recorded]

    def _lock_and_load(self) -> list[Subscription]:
        locked = lock_accounts(self._accounts, wait=self._wait)
        self.busy_accounts = sorted(set(self._accounts) - set(locked))
        return self._load(locked)

    def _load(self, accounts: Sequence[int]) -> list[Subscription]:
        due = self._due.filter(account__among=accounts).order_by("account_id", "reference")
        unique = {subscription.pk: subscription for subscription in due.for_serving()}
        return [subscription for pk, subscription in unique.items() if pk not in self._tried]

    def _note_claimed(self, subscriptions: Sequence[Subscription], failures: list[Failure]) -> None:
        self.claimed = True
        self._tried.update(subscription.pk for subscription in subscriptions)
        self.failures += failures

    def _note_served(self, group: Group) -> None:
        self.served += group.cycles
        self._tried.difference_update(cycle.subscription.pk for cycle in group.cycles)
