"""Purchase orders: nothing moves here, and the buyer is invoiced elsewhere."""

from payments.processors.base import ChargeRequest, Outcome, PaymentProcessor, RefundRequest, Result


class OnAccountProcessor(PaymentProcessor):
    concurrency = 1

    def process(self, request: ChargeRequest) -> Result:
        return Result(Outcome.ON_ACCOUNT)

    def look_up(self, request: ChargeRequest | RefundRequest) -> Result:
        return Result(Outcome.ABSENT)

    def void(self, request: ChargeRequest) -> Result:
        return Result(Outcome.VOIDED)

    def refund(self, request: RefundRequest) -> Result:
        """A credit on the account."""
        return Result(Outcome.ON_ACCOUNT)
