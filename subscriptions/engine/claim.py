"""Step one: under the accounts' locks, check the due cycles, merge them, and open their attempts.

Cycles that need no processor are served here and now.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import TypeVar
from uuid import UUID

from django.db import Error as DatabaseError
from django.db.models import F

from orders.models import Account, Storefront
from orders.money import Money
from payments.attempts import idempotency_key, open_attempt
from payments.models import PaymentKind, StoredPayment, TransactionPayment
from subscriptions import balance
from subscriptions.drafts import Cycle, OrderDraft
from subscriptions.engine import checks
from subscriptions.engine.billing import Breakdown
from subscriptions.engine.drafting import (
    DraftOrder,
    Member,
    draft_member,
    next_cycle,
    price_members,
)
from subscriptions.engine.serving import (
    advance,
    new_installment,
    settle_without_payment,
    write_order,
)
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.errors import CycleError, Failure
from subscriptions.models import Installment, InstallmentStatus, Stage, Subscription

DraftPayment = Callable[[Sequence[Cycle], Money], TransactionPayment]

_T = TypeVar("_T")


@dataclass(frozen=True, slots=True)
class Group:
    """Merged cycles, priced: one order, one charge, or both."""

    members: Sequence[Member]
    shares: Sequence[Breakdown]
    amounts: Breakdown
    payment: TransactionPayment | None

    @property
    def cycles(self) -> list[Cycle]:
        return [member.cycle for member in self.members]

    @property
    def subscriptions(self) -> list[Subscription]:
        return [member.cycle.subscription for member in self.members]

    @property
    def drafts(self) -> list[OrderDraft]:
        return [member.draft for member in self.members if member.draft]


@dataclass
class Claim:
    """Recovery after a restore subclasses it, and overrides the methods without an underscore."""

    worker: Worker
    stage: Stage
    draft_order: DraftOrder | None
    draft_payment: DraftPayment | None

    def __post_init__(self) -> None:
        self.failures: list[Failure] = []

    def take(self, writes: Writes, subscriptions: Sequence[Subscription]) -> list[Group]:
        """The groups that were served or opened. What failed is in `failures`."""
        merged: dict[Hashable, list[Member]] = defaultdict(list)
        for subscription in subscriptions:
            if member := self._isolated(subscription, self._member, subscription):
                merged[member.merges_by].append(member)
        groups = [group for members in merged.values() for group in self.priced(members)]
        groups = [group for group in groups if not self.puts_off(writes, group)]
        failed_before = failed_attempts([s for g in groups if g.payment for s in g.subscriptions])
        for group in groups:
            if group.payment:
                self.open(writes, group, group.payment, failed_before)
            else:
                self._serve(writes, group)
        return groups

    def _member(self, subscription: Subscription) -> Member:
        hooks, cycle = self.worker.hooks, next_cycle(subscription, self.stage)
        # A date hook that is going to raise does so now, not once the money has moved.
        plan = subscription.plan(hooks.calculate_target_date)
        ships, charges = bool(cycle.delivery), bool(cycle.installment)
        _ = plan.serve(order=ships, installment=charges, catching_up_to=self.worker.today).term_end
        member = draft_member(hooks, cycle, self.draft_order)
        if member.draft:
            checks.check_can_ship(member.draft.item.product, member.addresses.ship_to)
        if not subscription.installment_period:
            checks.check_account_terms(subscription.account)
        elif not charges and not balance.deliveries_prepaid(plan):
            # It ships on credit, so there must be a way to collect.
            method, gateway = subscription.stored_payment, self.worker.gateway
            checks.check_can_pay(subscription.account, method, gateway, self.worker.today)
        return member

    def priced(self, members: list[Member]) -> list[Group]:
        """One group, of the members that can be priced."""
        try:
            return [self._group(members)]
        except DatabaseError:  # The transaction is lost; the run tries again in halves.
            raise
        except Exception as error:  # noqa: BLE001 - Recorded against those at fault.
            sound = members[:0] if len(members) == 1 else self._sound_alone(members)
            if len(sound) == len(members) or len(members) == 1:
                self.failures += [Failure(member.cycle.subscription, error) for member in members]
                return []
            return self.priced(sound) if sound else []

    def _sound_alone(self, members: list[Member]) -> list[Member]:
        return [m for m in members if self._isolated(m.cycle.subscription, self._group, [m])]

    def _group(self, members: list[Member]) -> Group:
        cycles = [member.cycle for member in members]
        shares = price_members(self.worker.hooks, members, self.worker.today)
        amounts = Breakdown.sum_of(shares, cycles[0].subscription.currency)
        charges = cycles[0].installment and amounts.total.amount
        return Group(members, shares, amounts, self._payment(cycles, amounts) if charges else None)

    def _payment(self, cycles: list[Cycle], amounts: Breakdown) -> TransactionPayment | None:
        account, method = cycles[0].subscription.account, cycles[0].subscription.stored_payment
        processor = self.processor_for(account, method)
        if not (processor and method):
            return None
        if self.draft_payment is None:
            raise CycleError("The stage hook gave no way to draft a payment.")
        payment = self.draft_payment(cycles, amounts.total)
        bind_charge(payment, method, processor, amounts.total)
        payment.return_url = self.worker.return_url_for(processor)
        return payment

    def processor_for(self, account: Account, method: StoredPayment | None) -> str | None:
        """Who takes the payment, or None if it goes on account. Raises if there is no way."""
        return checks.check_can_pay(account, method, self.worker.gateway, self.worker.today)

    def puts_off(self, writes: Writes, group: Group) -> bool:
        """Whether the group waits for the next run, since its processor is down."""
        put_off = bool(group.payment and self.worker.gateway.leaves_alone(group.payment.processor))
        writes.figures.deferred += put_off
        return put_off

    def open(
        self, writes: Writes, group: Group, payment: TransactionPayment, failed: Counter[UUID]
    ) -> None:
        """Insert the attempt, and the installments that hold its subscriptions."""
        key = charge_key(self.worker.storefront, group.subscriptions, failed)
        open_attempt(payment, self.worker.storefront, self.worker.context.now, key)
        writes.insert(payment)
        for installment in _installments(group):
            installment.payment = payment
            writes.insert(installment)

    def _serve(self, writes: Writes, group: Group) -> None:
        for installment in _installments(group):
            free = not group.amounts.total.amount
            settle_without_payment(self.worker, writes, installment, free=free)
        if group.drafts:
            write_order(self.worker, writes, group.cycles, group.drafts, group.amounts)
        for cycle in group.cycles:
            advance(self.worker, writes, cycle, self.worker.today)

    def _isolated(self, blamed: Subscription, step: Callable[..., _T], *args: object) -> _T | None:
        try:
            return step(*args)
        except DatabaseError:  # The transaction is lost; the run tries again in halves.
            raise
        except Exception as error:  # noqa: BLE001 - One subscription never stops the rest.
            self.failures.append(Failure(blamed, error))
            return None


def charge_key(
    storefront: Storefront, members: Sequence[Subscription], failed: Counter[UUID], later: int = 0
) -> str:
    """For the next attempt at their next installments, or the one `later` attempts after it."""
    what = sorted(
        (s.reference, s.generation, s.installments_settled + 1, failed[s.pk] + 1 + later)
        for s in members
    )
    return idempotency_key(storefront, "installments", what)


def bind_charge(
    payment: TransactionPayment, method: StoredPayment, processor: str, amount: Money
) -> None:
    """Set who pays how much, whatever a hook has put there."""
    payment.kind, payment.account_id = PaymentKind.CHARGE, method.account_id
    payment.stored_payment_id, payment.payment_type = method.pk, method.payment_type
    payment.processor, payment.processor_reference = processor, ""
    payment.currency = amount.currency.code
    payment.amount = amount


def _installments(group: Group) -> list[Installment]:
    return [
        new_installment(cycle, cycle.installment, share)
        for cycle, share in zip(group.cycles, group.shares, strict=True)
        if cycle.installment
    ]


def failed_attempts(subscriptions: Sequence[Subscription]) -> Counter[UUID]:
    """How often each subscription's next installment has been tried before."""
    failed = Installment.objects.filter(
        subscription__among=[subscription.pk for subscription in subscriptions],
        number__gt=F("subscription__installments_settled"),
        status=InstallmentStatus.FAILED,
    )
    return Counter(failed.values_list("subscription", flat=True))
