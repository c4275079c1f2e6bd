"""What an audit can find, and what staff should do about each."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from orders.money import Money, with_code


class Kind(StrEnum):
    # Records that disagree.
    DELIVERY_COUNT = "delivery_count"
    INSTALLMENT_COUNT = "installment_count"
    PHASE_COUNT = "phase_count"
    NEXT_DATE = "next_date"
    NO_SUCCESSOR = "no_successor"
    SHIPPED_TWICE = "shipped_twice"
    CHARGED_TWICE = "charged_twice"
    INSTALLMENT_STATUS = "installment_status"
    PAYMENT_AMOUNT = "payment_amount"
    ORDER_AMOUNT = "order_amount"
    CHECKOUT_STATUS = "checkout_status"
    REFUND_AMOUNT = "refund_amount"
    PAID_NOT_ORDERED = "paid_not_ordered"
    GATEWAY_UNRECORDED = "gateway_unrecorded"
    GATEWAY_MISSING = "gateway_missing"
    GATEWAY_AMOUNT = "gateway_amount"
    # Work that is stuck.
    ORDER_UNWRITTEN = "order_unwritten"
    PAYMENT_NEEDS_STAFF = "payment_needs_staff"
    PAYMENT_STUCK = "payment_stuck"
    CHECKOUT_PENDING = "checkout_pending"
    RUN_DIED = "run_died"
    CYCLE_MISSED = "cycle_missed"


_RECOUNT = "Compare it with its timeline, and correct the count before its next cycle is due."
_ASK_GATEWAY = "Look the payment up at the gateway, and correct the record that differs from it."
_RECONCILE = "Run process_subscriptions, which asks the gateway. Do not charge it by hand."
_ADVICE = {
    Kind.DELIVERY_COUNT: _RECOUNT,
    Kind.INSTALLMENT_COUNT: _RECOUNT,
    Kind.PHASE_COUNT: _RECOUNT,
    Kind.NEXT_DATE: "Compare it with its timeline, and restore the date or the count.",
    Kind.NO_SUCCESSOR: "Restore the successor from a backup: until then nothing is served.",
    Kind.SHIPPED_TWICE: "Stop the second order, if it has not left.",
    Kind.CHARGED_TWICE: "If the gateway took the money twice, refund the second payment.",
    Kind.INSTALLMENT_STATUS: _ASK_GATEWAY,
    Kind.PAYMENT_AMOUNT: _ASK_GATEWAY,
    Kind.ORDER_AMOUNT: "Hold the order, and compare it with its lines and its payment.",
    Kind.CHECKOUT_STATUS: _ASK_GATEWAY,
    Kind.REFUND_AMOUNT: "Compare its refunds with the gateway's before refunding any more.",
    Kind.PAID_NOT_ORDERED: "Ship the delivery by hand, or refund it.",
    Kind.GATEWAY_UNRECORDED: (
        "If a backup was restored, run recover_after_restore before any run. "
        "Otherwise settle it with the buyer."
    ),
    Kind.GATEWAY_MISSING: "Settle it with the buyer, unless the sandbox's ledger file was lost.",
    Kind.GATEWAY_AMOUNT: _ASK_GATEWAY,
    Kind.ORDER_UNWRITTEN: (
        "Remove the cause, which the payment's events name. "
        "The next run then writes the order without charging."
    ),
    Kind.PAYMENT_NEEDS_STAFF: (
        "Look it up at the gateway. If it is in doubt, mark it paid or not taken."
    ),
    Kind.PAYMENT_STUCK: _RECONCILE,
    Kind.CHECKOUT_PENDING: _RECONCILE,
    Kind.RUN_DIED: "Run process_subscriptions, which finishes what was left.",
    Kind.CYCLE_MISSED: (
        "Run process_subscriptions. If it stays, read the run's problems, "
        "and see whether a hook leaves it out."
    ),
}


@dataclass(frozen=True, slots=True)
class Finding:
    kind: Kind
    #: Such as “payment 17”, as exports and the admin name it.
    record: str
    problem: str

    @property
    def advice(self) -> str:
        return _ADVICE[self.kind]


def subscription_name(reference: str, generation: int) -> str:
    return f"subscription {reference}" + (f", generation {generation}" if generation > 1 else "")


def spell(amount: Decimal, currency: str) -> str:
    """Rounded to the places that are stored, since SQLite adds decimals as floats."""
    return with_code(Money(round(amount, 4), currency))
