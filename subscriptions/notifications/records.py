"""What a batch of emails is about, each kind of record loaded once and only if it is needed."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from uuid import UUID

from django.db.models import Max, Prefetch

from orders.models import LineType, Order, OrderItem
from payments.models import TransactionPayment
from subscriptions.context import Context
from subscriptions.models import Email, Installment, Subscription
from subscriptions.notifications.outbox import Recipients

_NAMES = ("product__translations", "term__translations")


class Records:
    def __init__(self, context: Context, emails: Sequence[Email]) -> None:
        self.context, self._emails = context, emails

    def _ids(self, name: str) -> set[int]:
        return {email.about[name] for email in self._emails if name in email.about}

    @cached_property
    def recipients(self) -> Recipients:
        return Recipients(self._ids("account"))

    @cached_property
    def orders(self) -> dict[int, Order]:
        """With their major lines as `items`."""
        ids = self._ids("order") | {p.order_id for p in self.payments.values() if p.order_id}
        majors = OrderItem.objects.filter(line_type=LineType.MAJOR).prefetch_related(
            *_NAMES, Prefetch("subscription", Subscription.objects.with_phases())
        )
        orders = Order.objects.select_related("ship_to").prefetch_related(
            Prefetch("items", majors), "payments__stored_payment"
        )
        return orders.in_bulk(ids)

    @cached_property
    def payments(self) -> dict[int, TransactionPayment]:
        shares = Installment.objects.order_by("pk").prefetch_related(
            *(f"subscription__{name}" for name in _NAMES)
        )
        payments = TransactionPayment.objects.select_related("stored_payment", "charge", "order")
        loaded = payments.prefetch_related(Prefetch("installments", shares))
        return loaded.in_bulk(self._ids("payment"))

    @cached_property
    def latest_attempts(self) -> dict[UUID, int]:
        """The id of the newest installment of each subscription that those payments were for."""
        ids = {i.subscription_id for p in self.payments.values() for i in p.installments.all()}
        installments = Installment.objects.filter(subscription__in=ids)
        return dict(installments.values_list("subscription").annotate(Max("pk")))

    @cached_property
    def needing_staff(self) -> set[int]:
        flagged = self.context.storefront.payments.filter(needs_staff=True)
        ids = {int(pk) for email in self._emails for pk in email.about.get("payments", ())}
        return set(flagged.filter(pk__in=ids).values_list("pk", flat=True))

    @cached_property
    def by_account(self) -> dict[int, list[Subscription]]:
        """The latest generations."""
        current = self.context.storefront.subscriptions.current()
        found = defaultdict(list)
        for s in current.filter(account__in=self._ids("account")).for_showing():
            found[s.account_id].append(s)
        return {pk: sorted(some, key=lambda s: s.created_at) for pk, some in found.items()}

    def subscriptions(self, email: Email) -> list[Subscription]:
        """Those of its account that its recipient hears about."""
        own = self.by_account.get(email.about["account"], [])
        return [s for s in own if email.user_id in self.recipients.of(s)]
