"""What Perennial has moved through a Stripe account, by Stripe's own lists."""

from collections.abc import Iterator
from datetime import UTC, datetime

import stripe

from payments.processors.base import Movement, Outcome, Result
from payments.processors.stripe import results
from payments.processors.stripe.amounts import money_from
from payments.processors.stripe.results import KEY, text


def list_movements(client: stripe.StripeClient, since: datetime) -> Iterator[Movement]:
    start = int(since.timestamp())
    intents = client.v1.payment_intents.list({"created": {"gte": start}, "limit": 100})
    for intent in intents.auto_paging_iter():
        yield from _if_moved(intent, results.of_intent(intent))
    refunds = client.v1.refunds.list({"created": {"gte": start}, "limit": 100})
    for refund in refunds.auto_paging_iter():
        yield from _if_moved(refund, results.of_refund(refund))


def _if_moved(found: stripe.PaymentIntent | stripe.Refund, result: Result) -> Iterator[Movement]:
    key = text(found, "metadata", KEY)
    if key and result.outcome in (Outcome.SUCCEEDED, Outcome.PENDING):
        yield Movement(
            key=key,
            amount=money_from(found.amount, found.currency.upper()),
            at=datetime.fromtimestamp(found.created, UTC),
            result=result,
            payer=text(found, "customer"),
            is_refund=isinstance(found, stripe.Refund),
        )
