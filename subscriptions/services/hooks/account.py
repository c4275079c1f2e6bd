from collections.abc import Collection
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Case, F, Q
from django.db.models import When as SqlWhen
from django.db.models.functions import Coalesce

from orders.models import Account, Order
from payments.models import StoredPayment, TransactionPayment
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.models import FINAL_STATUSES, Installment, Status, Subscription
from subscriptions.services import access, changes, maps
from subscriptions.services.hooks.presentation import PresentationHooks


@dataclass(frozen=True, slots=True, kw_only=True)
class SubscriptionFilter:
    #: None for every account that the user may see.
    account: Account | None = None
    #: Empty for all.
    statuses: Collection[str] = ()
    #: Part of a reference, a SKU or a product's name.
    search: str = ""
    page: int = 1
    page_size: int = 20


@dataclass(frozen=True, slots=True)
class SubscriptionList:
    #: One page of them.
    items: list[Map]
    #: How many there are on all pages.
    total: int


class AccountHooks(PresentationHooks):
    def fetch_subscriptions(self, context: Context, wanted: SubscriptionFilter) -> SubscriptionList:
        """One page of My Subscriptions.

        Called once per page, outside any transaction. Each item is `convert_subscription_to_map`
        with `can_change` and `can_cancel`. By default: the latest generations that the user may
        see, those that need attention first, then by next date.
        """
        found = access.visible_subscriptions(context).current()
        if wanted.account:
            found = found.filter(account=wanted.account)
        if wanted.statuses:
            found = found.filter(status__in=wanted.statuses)
        if text := wanted.search.replace("\0", "").strip():
            translated = Subscription.objects.filter(product__translations__name__icontains=text)
            found = found.filter(
                Q(reference__icontains=text)
                | Q(product__sku__icontains=text)
                | Q(product__name__icontains=text)
                | Q(pk__in=translated.values("pk"))
            )
        urgency = Case(
            SqlWhen(status__in=(Status.PAST_DUE, Status.ERROR), then=0),
            SqlWhen(status=Status.PAUSED, then=2),
            SqlWhen(status__in=FINAL_STATUSES, then=3),
            default=1,
        )
        next_date = Coalesce("order_next_date", "installment_next_date", F("term_end"))
        start = max(wanted.page - 1, 0) * wanted.page_size
        page = found.for_showing().order_by(urgency, next_date, "reference")
        items = [listed(self, context, s) for s in page[start : start + wanted.page_size]]
        return SubscriptionList(items, found.count())

    def fetch_subscription(self, context: Context, subscription_id: UUID) -> Map:
        """One subscription's page. The id of an earlier generation leads to the live one.

        Called outside any transaction. To an item of `fetch_subscriptions` it adds `orders`,
        `installments` and `payments`, across renewals and newest first. Raises
        `Subscription.DoesNotExist` for one that the user may not see.
        """
        visible = access.visible_subscriptions(context)
        live = access.live_generation(context, visible.get(pk=subscription_id)).for_showing().get()
        generations = visible.filter(reference=live.reference)
        orders = Order.objects.filter(items__subscription__in=generations).distinct()
        installments = Installment.objects.filter(subscription__in=generations)
        # The checkout's payment may be for no installment.
        checkout = TransactionPayment.objects.filter(order__subscriptions=live, charge=None)
        paying = [*installments.values_list("payment"), *checkout.values_list("pk")]
        payments = TransactionPayment.objects.filter(pk__in=[pk for (pk,) in paying if pk])
        return listed(self, context, live) | {
            "payments": [maps.payment_map(payment) for payment in payments.order_by("-pk")],
            "orders": [maps.order_map(order) for order in orders.order_by("-pk")],
            "installments": [
                maps.installment_map(installment)
                for installment in installments.select_related("subscription").order_by("-pk")
            ],
        }

    def cancel_subscription(
        self,
        context: Context,
        subscription: Subscription,
        when: changes.When,
        reason: str = "",
        *,
        override: bool = False,
    ) -> Subscription:
        """Cancel for a shopper, staff or the API, and return the live generation.

        Called outside any transaction. The default calls `changes.cancel`, which locks and checks
        permission and `can_cancel`. Raise `RefusedError` to say no. With `context.previewing`, it
        is only showing its effect, in a transaction that is rolled back: tell no other system.
        With `override`, staff have set aside the minimum of installments.
        """
        return changes.cancel(context, subscription, when, reason, override=override)

    def update_subscription_payment(
        self, context: Context, subscription: Subscription, stored_payment: StoredPayment | None
    ) -> Subscription:
        """Change how a subscription is paid, and return the live generation. None is on account.

        Called outside any transaction, except as the last step of `changes.update`, and when staff
        change a whole bundle. The default calls `changes.change_payment_method`, which locks,
        checks, and revives a failing subscription. Raise `RefusedError` to say no. Like
        `cancel_subscription`, it is also called with `context.previewing`.
        """
        return changes.change_payment_method(context, subscription, stored_payment)

    def can_cancel(self, context: Context, subscription: Subscription) -> bool:
        """Whether this subscription may be cancelled by someone who may change it.

        Called per subscription shown, and under the account's lock when cancelling; run no
        queries. `context.staff` tells staff from shoppers. By default: unless it has ended.
        """
        return not subscription.is_final


def listed(hooks: AccountHooks, context: Context, subscription: Subscription) -> Map:
    """A subscription as an item of a list. Load it with `for_showing()`."""
    can_change = access.may_change(context, subscription) and not subscription.is_final
    return hooks.convert_subscription_to_map(context, subscription) | {
        "can_change": can_change,
        "can_cancel": can_change and hooks.can_cancel(context, subscription),
    }
