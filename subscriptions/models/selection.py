"""Which subscriptions are due, and loading them for a run or a page."""

from datetime import date
from typing import TYPE_CHECKING, Self

from django.db import models
from django.db.models import Count, Exists, F, OuterRef, Prefetch, Q

from orders.models import OrderStatus
from subscriptions.models.installments import Installment
from subscriptions.models.pending import change_is_ready
from subscriptions.models.statuses import LIVE, Stage, Status

if TYPE_CHECKING:
    from subscriptions.models.subscriptions import Subscription  # noqa: F401 (named in a base)

_ORDERS_RUN = Q(order_next_date__isnull=False) & (
    Q(order_limit=None) | Q(order_limit__gt=F("orders_delivered"))
)
_INSTALLMENTS_RUN = Q(installment_next_date__isnull=False) & (
    Q(installment_limit=None) | Q(installment_limit__gt=F("installments_settled"))
)
_IN_STEP = Q(ignore_installment_frequency=True) & _ORDERS_RUN & _INSTALLMENTS_RUN


class SubscriptionQuerySet(models.QuerySet["Subscription"]):
    def top_level(self) -> Self:
        return self.filter(parent=None)

    def sold(self) -> Self:
        """Top-level subscriptions, without those of checkouts that were never paid."""
        return self.top_level().exclude(original_order__status=OrderStatus.VOID)

    def current(self) -> Self:
        """The latest generation of each subscription that was sold."""
        return self.sold().exclude(status=Status.RENEWED)

    def due(self, stage: Stage, today: date) -> Self:
        """What `stage` has to do on `today`."""
        # A paused subscription is limited to the installments that it still owes.
        served = Q(status__in=(Status.ACTIVE, Status.PAUSED)) | Q(
            status=Status.PAST_DUE, retry_date__lte=today
        )
        order_due = _ORDERS_RUN & Q(order_next_date__lte=today)
        installment_due = _INSTALLMENTS_RUN & Q(installment_next_date__lte=today)
        match stage:
            case Stage.COMBINED:
                due = served & _IN_STEP & order_due
            case Stage.INSTALLMENTS:
                due = served & ~_IN_STEP & installment_due
            case Stage.ORDERS:
                due = Q(status=Status.ACTIVE) & ~_IN_STEP & order_due & ~installment_due
            case Stage.RENEWALS:
                over = Q(status=Status.ACTIVE, cancel_on=None, term_end__lte=today)
                due = (over | Q(cancel_on__lte=today)) & ~_ORDERS_RUN & ~_INSTALLMENTS_RUN
        return self.top_level().filter(LIVE, due).exclude(change_is_ready(today)).unheld()

    def charged_next(self, stage: Stage) -> Self:
        """Those whose next installment is this stage's, whatever its date and their status."""
        in_step = _IN_STEP if stage is Stage.COMBINED else ~_IN_STEP
        return self.top_level().filter(LIVE, _INSTALLMENTS_RUN, in_step).unheld()

    def date_reached(self, stage: Stage, today: date) -> Self:
        """More than is `due`, by the indexed dates alone."""
        if stage is Stage.RENEWALS:
            return self.filter(LIVE, Q(term_end__lte=today) | Q(cancel_on__lte=today))
        if stage is Stage.INSTALLMENTS:
            return self.filter(LIVE, installment_next_date__lte=today)
        return self.filter(LIVE, order_next_date__lte=today)

    def pause_over(self, today: date) -> Self:
        return self.filter(LIVE, paused_until__lte=today).exclude(status=Status.ERROR).unheld()

    def with_change_ready(self, today: date) -> Self:
        return self.filter(LIVE, change_is_ready(today)).exclude(status=Status.ERROR).unheld()

    def unheld(self) -> Self:
        """Without those that have an open payment, or an order that is paid and unwritten."""
        holding = Installment.objects.holding().filter(subscription=OuterRef("pk"))
        return self.filter(~Exists(holding))

    def counts_by_account(self) -> list[tuple[int, int]]:
        """Each account's id with its number of subscriptions, in the order of locking."""
        return list(self.order_by("account_id").values_list("account").annotate(Count("pk")))

    def with_phases(self) -> Self:
        return self.prefetch_related(Prefetch("phases", to_attr="phases"))

    def for_serving(self) -> Self:
        """With everything that a per-item hook may read without a query."""
        return (
            self.with_phases()
            .select_related("account", "stored_payment", "ship_to", "bill_to")
            .prefetch_related("product", "term", Prefetch("kit", to_attr="kit"))
        )

    def for_showing(self) -> Self:
        """With everything that the presentation hooks read."""
        return self.for_serving().prefetch_related(
            "product__translations",
            "term__translations",
            "pending_product__translations",
            "pending_term",
        )
