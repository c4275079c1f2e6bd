from collections.abc import Sequence

from orders.money import Money
from payments.models import TransactionPayment
from subscriptions.drafts import Cycle, PaymentData
from subscriptions.engine.batch import Batch
from subscriptions.models import Subscription
from subscriptions.services.hooks.base import BaseHooks


class InstallmentHooks(BaseHooks):
    def process_recurr_installments(self, batch: Batch) -> None:
        """Collect a batch of installments that ship nothing.

        Called by `process_subscriptions` with no transaction open; each step manages its own.
        """
        batch.claim(payment=self.draft_payment)
        batch.charge()
        batch.settle()

    def parse_payment_data(self, subscription: Subscription) -> PaymentData:
        """What the processor is told, from the subscription's stored payment.

        Called once per charge, for the first of the merged subscriptions, inside the claim's
        transaction; run no queries. Not called at checkout, with no stored payment, or for a total
        of zero.
        """
        token = subscription.stored_payment.token if subscription.stored_payment else ""
        return PaymentData(token, description=self.storefront.name)

    def create_transaction_payment(
        self, cycles: Sequence[Cycle], data: PaymentData, amount: Money
    ) -> TransactionPayment:
        """The unsaved attempt to charge `amount` for the merged cycles.

        Called once per charge inside the claim's transaction, and not at checkout; run no queries.
        Its `token`, `description` and `metadata` go to the processor. The engine sets the payer,
        the amount, the key and the status; to change the amount, see `calculate_totals`.
        """
        return TransactionPayment(
            amount=amount,
            token=data.token,
            description=data.description,
            metadata=dict(data.metadata),
        )

    def draft_payment(self, cycles: Sequence[Cycle], amount: Money) -> TransactionPayment:
        """The two hooks above, in the form that `batch.claim()` takes."""
        data = self.parse_payment_data(cycles[0].subscription)
        return self.create_transaction_payment(cycles, data, amount)
