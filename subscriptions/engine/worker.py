"""What the engine's steps share, for one run or one request."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from django.db import InterfaceError, OperationalError, transaction

from orders.models import CatchUp
from payments.gateway import Gateway
from subscriptions.context import Context
from subscriptions.engine.figures import Figures
from subscriptions.engine.writes import Writes
from subscriptions.errors import describe

logger = logging.getLogger("subscriptions.engine")

#: The database itself is in trouble. No subscription is to blame, so the run stops.
OUTAGES = (OperationalError, InterfaceError)


class Worker:
    def __init__(self, context: Context, *, dry_run: bool = False, return_url: str = "") -> None:
        self.context = context
        self.storefront, self.hooks, self.today = context.storefront, context.hooks, context.today
        self.dry_run = dry_run
        self._return_url = return_url
        self.gateway = Gateway(context.storefront, context.now)
        self.figures = Figures()

    @property
    def catches_up_at_once(self) -> bool:
        return self.storefront.catch_up == CatchUp.ONE

    def return_url_for(self, processor_name: str) -> str:
        """Set when the shopper is there, and can pay this processor in person."""
        processor = self.gateway.processor(processor_name)
        return self._return_url if processor and processor.takes_payment_in_person else ""

    @contextmanager
    def transaction(self, *, before_sending: bool = False) -> Iterator[Writes]:
        """Before sending it must be the outermost, or a rollback could forget a charge."""
        writes = Writes()
        with transaction.atomic(durable=before_sending and not self.dry_run):
            yield writes
            writes.flush()
        self.figures.add(writes.figures)

    def report(self, what: str, error: Exception) -> None:
        logger.error("%s", what, exc_info=error)
        self.figures.add_problem(f"{what} {describe(error)}")
