from orders.models import Order, OrderItem
from subscriptions.drafts import Addresses, Cycle, OrderDraft
from subscriptions.engine.batch import Batch
from subscriptions.models import Subscription
from subscriptions.services.hooks.base import BaseHooks


class OrderHooks(BaseHooks):
    def process_recurr_orders(self, batch: Batch) -> None:
        """Serve a batch of deliveries that take no payment.

        Called by `process_subscriptions` with no transaction open; the claim opens its own.
        """
        batch.claim(order=self.draft_order)

    def recurr_order_addr_info(self, subscription: Subscription) -> Addresses:
        """The new order's own addresses, unsaved: by default, copies of the subscription's.

        Called per cycle inside the claim's transaction; run no queries. The checks, merging,
        shipping and tax all go by what this returns.
        """
        return Addresses.copied_from(subscription)

    def recurr_order(self, cycle: Cycle, addresses: Addresses) -> OrderDraft:
        """The unsaved order for one cycle: a major line, and a kit's minor lines.

        Called per cycle inside the claim's transaction, and again if the order has to be written
        after a crash or a delay; run no queries. The major line's `unit_price` and `quantity` are
        what is charged, and are fixed from then on. Minor lines are free. The engine sets the
        totals, the date, the status and, if it is blank, the number.
        """
        subscription = cycle.subscription
        order = Order(
            user_id=subscription.user_id,
            locale=subscription.locale,
            ship_to=addresses.ship_to,
            bill_to=addresses.bill_to,
        )
        item = OrderItem(
            product=subscription.product,
            term_id=subscription.term_id,
            quantity=cycle.quantity,
            unit_price=cycle.unit_price,
        )
        minor_items = [
            OrderItem(product=part.product, quantity=part.quantity * cycle.quantity)
            for part in subscription.kit
        ]
        return OrderDraft(order, item, minor_items)

    def draft_order(self, cycle: Cycle) -> OrderDraft:
        """The two hooks above, in the form that `batch.claim()` takes."""
        return self.recurr_order(cycle, self.recurr_order_addr_info(cycle.subscription))
