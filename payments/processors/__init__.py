"""The processors that move money, and how one is chosen."""

from payments.processors.base import (
    CARD_SESSION,
    CardRequest,
    ChargeRequest,
    GatewayError,
    InvalidNoticeError,
    Notice,
    Outcome,
    PaymentProcessor,
    Ready,
    RefundRequest,
    Result,
    SavedCard,
)
from payments.processors.registry import get_processor, processor_name

__all__ = [
    "CARD_SESSION",
    "CardRequest",
    "ChargeRequest",
    "GatewayError",
    "InvalidNoticeError",
    "Notice",
    "Outcome",
    "PaymentProcessor",
    "Ready",
    "RefundRequest",
    "Result",
    "SavedCard",
    "get_processor",
    "processor_name",
]
