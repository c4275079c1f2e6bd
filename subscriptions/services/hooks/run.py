from collections.abc import Hashable
from datetime import date

from orders.models import Merge
from subscriptions.engine.batch import Batch
from subscriptions.models import Stage, Subscription, SubscriptionQuerySet
from subscriptions.services.hooks.installments import InstallmentHooks
from subscriptions.services.hooks.ordering import OrderHooks
from subscriptions.services.hooks.renewal import RenewalHooks


class RunHooks(OrderHooks, InstallmentHooks, RenewalHooks):
    def get_subscription_process_query(self, stage: Stage, today: date) -> SubscriptionQuerySet:
        """The subscriptions that have a cycle due in this stage.

        Called at most once per stage and share of a run, with no transaction open; each claim
        applies it again under the lock. Return an unsliced queryset. It can narrow the default,
        and never widen it.
        """
        return Subscription.objects.filter(storefront=self.storefront).due(stage, today)

    def process_subscriptions(self, batch: Batch) -> None:
        """Take one batch through its stage.

        Called with no transaction open, and none may be opened around the engine's steps. If it
        raises before the claim, it is called again with each half of the batch, until the
        subscription at fault stands alone and goes into `error`.
        """
        self.pre_process_subscriptions(batch)
        match batch.stage:
            case Stage.COMBINED:
                self.process_recurr_combined(batch)
            case Stage.INSTALLMENTS:
                self.process_recurr_installments(batch)
            case Stage.ORDERS:
                self.process_recurr_orders(batch)
            case Stage.RENEWALS:
                self.process_renewals(batch)
        if not batch.dry_run:
            self.post_process_subscriptions(batch)
        self.process_recurr_errors(batch)

    def pre_process_subscriptions(self, batch: Batch) -> None:
        """Look at `batch.subscriptions` before anything is locked.

        Called per batch with no transaction open, so this is the place to ask another system, say
        for stock, and to call `batch.leave_out()` or `batch.fail()`. It may see a subscription more
        than once. It also runs in a dry run, where a transaction is open. The default does nothing.
        If the other system is down, leave the subscriptions out: raising puts each into `error`.
        """

    def process_recurr_combined(self, batch: Batch) -> None:
        """Charge and ship a batch of combined cycles.

        Called by `process_subscriptions` with no transaction open; each step manages its own.
        """
        batch.claim(order=self.draft_order, payment=self.draft_payment)
        batch.charge()
        batch.settle()

    def post_process_subscriptions(self, batch: Batch) -> None:
        """Act on `batch.served`, `batch.orders()`, `batch.charges` and `batch.ended`.

        Called per batch once all that is committed, with no transaction open, and not in a dry
        run. Raising undoes nothing. It does not see what a crash left for a later run to settle;
        events do. By default it calls each processor's `post_process`.
        """
        batch.tell_processors()

    def process_recurr_errors(self, batch: Batch) -> None:
        """Deal with `batch.failures`: those that failed a check, or on which a hook raised.

        Called last for every batch, with no transaction open. By default each goes into `error`
        with its reason. One that is not recorded stays due for the next run. Declines do not come
        here: they follow the storefront's `retry_days`. If another hook raises after the claim,
        the engine records the failures without calling this.
        """
        batch.record_failures()

    def merge_key(self, subscription: Subscription) -> Hashable | None:
        """Cycles with equal keys become one order and one charge; None merges with nothing.

        Called per cycle inside the claim's transaction; run no queries. Whatever the key, only
        cycles with the same account, currency, stored payment and addresses are merged. By default
        it follows the storefront's `merge`.
        """
        match self.storefront.merge:
            case Merge.ACCOUNT:
                return subscription.account_id
            case Merge.BUNDLE:
                return subscription.bundle or None
            case _:
                return None
