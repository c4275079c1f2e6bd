"""The processors that move money, and how one is chosen."""

from payments.processors.base import (
    ChargeRequest,
    Outcome,
    PaymentProcessor,
    Ready,
    RefundRequest,
    Result,
)
from payments.processors.registry import get_processor, processor_name

__all__ = [
    "ChargeRequest",
    "Outcome",
    "PaymentProcessor",
    "Ready",
    "RefundRequest",
    "Result",
    "get_processor",
    "processor_name",
]
