"""The processors that move money, and how one is chosen."""

from payments.processors.base import (
    CARD_SESSION,
    CardRequest,
    ChargeRequest,
    GatewayError,
    InvalidNoticeError,
    Movement,
    Notice,
    Outcome,
    PaymentProcessor,
    Ready,
    RefundRequest,
    Result,
    SavedCard,
)
from payments.processors.registry import get_processor as get_processor
from payments.processors.registry import processor_name as processor_name

# The names imported with `as` are private: they are here for Perennial's own modules.
__all__ = [
    "CARD_SESSION",
    "CardRequest",
    "ChargeRequest",
    "GatewayError",
    "InvalidNoticeError",
    "Movement",
    "Notice",
    "Outcome",
    "PaymentProcessor",
    "Ready",
    "RefundRequest",
    "Result",
    "SavedCard",
]
