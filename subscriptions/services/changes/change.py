"""What every change does: check permission, lock, check state, write, and record an event."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from orders.locks import lock_accounts
from payments.models import TransactionPayment
from subscriptions.context import Context
from subscriptions.engine.reconcile import withdraw
from subscriptions.engine.worker import Worker
from subscriptions.errors import RefusedError
from subscriptions.models import EventType, Status, Subscription
from subscriptions.schedule import Plan
from subscriptions.services import access


@dataclass
class Change:
    """A change under way, with the account locked."""

    worker: Worker
    subscription: Subscription
    #: A payment is open, or an order that was paid for is still to be written.
    held: bool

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

    def commit(self, event_type: EventType, **data: Any) -> None:
        self.subscription.save()
        self.context.event(event_type, subscription=self.subscription, data=data).save()


@contextmanager
def changing(context: Context, subscription: Subscription) -> Iterator[Change]:
    unlocked = access.live_generation(context, subscription).get()
    access.require(access.may_change(context, unlocked))
    worker = Worker(context)
    # Before the lock, as it may call a processor.
    withdraw(worker, TransactionPayment.objects.filter(installments__subscription=unlocked))
    with transaction.atomic():
        lock_accounts([unlocked.account_id])
        generations = context.storefront.subscriptions.filter(reference=unlocked.reference)
        locked = generations.top_level().for_serving().latest("generation")
        held = locked.status == Status.PENDING or locked.installments.holding().exists()
        yield Change(worker, locked, held)
