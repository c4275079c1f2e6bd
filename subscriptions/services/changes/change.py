"""What every change does: check permission, lock, check state, write, and record an event."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from orders.locks import lock_accounts
from payments.models import PaymentStatus, StoredPayment, TransactionPayment
from subscriptions.context import Context
from subscriptions.engine.checks import check_can_pay
from subscriptions.engine.reconcile import withdraw
from subscriptions.engine.worker import Worker
from subscriptions.engine.writes import Writes
from subscriptions.errors import RefusedError, refusing
from subscriptions.models import EventType, Installment, Status, Subscription
from subscriptions.schedule import Plan
from subscriptions.services import access

_WITHDRAWABLE = (PaymentStatus.UNAVAILABLE, PaymentStatus.AWAITING_SHOPPER)


@dataclass
class Change:
    """A change under way, with the account locked."""

    worker: Worker
    writes: Writes
    subscription: Subscription
    #: A payment is open, or an order that was paid for is still to be written.
    held: bool
    #: Staff have chosen to set aside the minimum, and what the term does not allow.
    overriding: bool

    @property
    def context(self) -> Context:
        return self.worker.context

    @property
    def plan(self) -> Plan:
        return self.subscription.plan(self.worker.hooks.calculate_target_date)

    def require_changeable(self) -> None:
        if self.subscription.is_final:
            raise RefusedError("ended", _("This subscription has ended."))
        if self.held:
            message = _("A payment is in progress. Please try again in a little while.")
            raise RefusedError("payment_in_progress", message)

    def require_minimum(self) -> None:
        if not (self.subscription.minimum_met or self.overriding):
            message = _("This is possible once the agreed %(count)d payments have been made.")
            count = self.subscription.minimum_installments
            raise RefusedError("minimum_not_met", message % {"count": count})

    def require_not_cancelling(self) -> None:
        if self.subscription.cancel_on:
            message = _("This subscription is being cancelled. Undo the cancellation first.")
            raise RefusedError("cancelling", message)

    def require_not_paused(self) -> None:
        if self.subscription.paused_on:
            raise RefusedError("paused", _("This subscription is paused. Resume it first."))

    def require_usable(self, method: StoredPayment | None) -> None:
        with refusing():
            check_can_pay(
                self.subscription.account, method, self.worker.gateway, self.context.today
            )

    def forget_failure_unless_owed(self) -> None:
        """After a wind-down. If what is left still fails a check, the next run says so."""
        installments, due = self.plan.installments, self.subscription.installment_next_date
        # A cycle that was declined when ordered early is back on its own date by now.
        overdue = installments and installments.running and due and due <= self.context.today
        if not (self.subscription.declines and overdue):
            self.subscription.clear_failure()

    def make_skips_final(self) -> None:
        """Before separate installments can move: a delivery brought back would outrun them."""
        if self.subscription.installment_period and not self.subscription.combined:
            self.subscription.skipped = []

    def commit(self, event_type: EventType, **data: Any) -> None:
        self.subscription.save()
        self.writes.insert(
            self.context.event(event_type, subscription=self.subscription, data=data)
        )


@contextmanager
def changing(
    context: Context,
    subscription: Subscription,
    *,
    override: bool = False,
    along_with: Sequence[Subscription] = (),
) -> Iterator[Change]:
    """A payment that is open for any of `along_with` holds this change too."""
    unlocked = access.live_generation(context, subscription).get()
    access.require(access.may_change(context, unlocked) and (context.staff or not override))
    worker = Worker(context)
    if not context.previewing:  # Before the lock, as it may call a processor.
        shares = Installment.objects.filter(subscription__in=[unlocked, *along_with])
        withdraw(worker, TransactionPayment.objects.filter(pk__in=shares.values("payment")))
    with worker.transaction() as writes:
        lock_accounts([unlocked.account_id])
        generations = context.storefront.subscriptions.filter(reference=unlocked.reference)
        locked = generations.top_level().for_serving().latest("generation")
        holding = Installment.objects.filter(subscription__in=[locked, *along_with]).holding()
        if context.previewing:
            holding = holding.exclude(payment__status__in=_WITHDRAWABLE)
        held = locked.status == Status.PENDING or holding.exists()
        yield Change(worker, writes, locked, held, override)


@contextmanager
def previewing(context: Context) -> Iterator[Context]:
    """Changes made with the context that this gives are undone at the end, and charge nothing."""
    with transaction.atomic():
        yield replace(context, previewing=True)
        transaction.set_rollback(True)
