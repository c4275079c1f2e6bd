from datetime import date

from subscriptions.drafts import Addresses, Successor
from subscriptions.engine.batch import Batch
from subscriptions.models import Stage, Subscription, SubscriptionQuerySet
from subscriptions.services.hooks.base import BaseHooks

_KEPT = (
    "user_id",
    "locale",
    "original_order_id",
    "bundle",
    "term_id",
    "product_id",
    "quantity",
    "currency",
    "recurring_price",
    "agreed_shipping",
    "agreed_tax",
    "agreed_adjustment",
    "stored_payment_id",
    "start_date",
    "pending_quantity",
    "pending_product_id",
    "pending_term_id",
    "pending_price",
    "pending_conditions",
    "new_price",
    "new_price_on",
)


class RenewalHooks(BaseHooks):
    def get_subscription_renewal_query(self, today: date) -> SubscriptionQuerySet:
        """The subscriptions whose term, or whose cancellation's notice, is over.

        Called at most once per run, with no transaction open. Return an unsliced queryset.
        It can narrow the default, and never widen it.
        """
        return Subscription.objects.filter(storefront=self.storefront).due(Stage.RENEWALS, today)

    def process_renewals(self, batch: Batch) -> None:
        """Renew a batch's subscriptions that have `auto_renew`, and end the others.

        Called by `process_subscriptions` with no transaction open; the step opens its own.
        """
        batch.renew(self.draft_successor)

    def renew_addr_info(self, subscription: Subscription) -> Addresses:
        """The successor's own addresses, unsaved: by default, copies.

        Called per renewing subscription inside the renewal's transaction; run no queries.
        """
        return Addresses.copied_from(subscription)

    def renew_subscription(self, subscription: Subscription) -> Subscription:
        """The unsaved successor of a subscription, or of a price phase (which has a `parent_id`).

        Called inside the renewal's transaction for the subscription and each phase that has
        `auto_renew`; run no queries. By default it starts on the term end with full counts and the
        same prices and pending changes, and has no trial or minimum.

        The engine sets reference and generation. After changing a count or a frequency, call
        `set_plan(successor.plan(...))`.
        """
        kept = {name: getattr(subscription, name) for name in _KEPT}
        successor = Subscription(**kept, **subscription.conditions())
        successor.minimum_installments = 0
        if subscription.parent_id is None:
            successor.start_date = subscription.term_end or subscription.start_date
            successor.set_plan(subscription.plan(self.calculate_target_date).renewed())
        return successor

    def draft_successor(self, subscription: Subscription) -> Successor:
        """The two hooks above, in the form that `batch.renew()` takes."""
        return Successor(
            self.renew_subscription(subscription),
            [self.renew_subscription(phase) for phase in subscription.phases if phase.auto_renew],
            self.renew_addr_info(subscription),
        )
