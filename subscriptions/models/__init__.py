from subscriptions.models.api import ApiToken, IdempotentRequest
from subscriptions.models.consents import Consent
from subscriptions.models.emails import Email, EmailKind, EmailStatus, NoticeMark
from subscriptions.models.events import Event, EventType
from subscriptions.models.figures import DailyFigures
from subscriptions.models.installments import Installment, InstallmentStatus
from subscriptions.models.runs import Run, RunStatus
from subscriptions.models.selection import SubscriptionQuerySet
from subscriptions.models.statuses import FINAL_STATUSES, Stage, Status
from subscriptions.models.subscriptions import Subscription, SubscriptionComponent
from subscriptions.models.terms import SubProdTerm, SubProdTermI18n
from subscriptions.models.webhooks import (
    DeliveryStatus,
    WebhookAttempt,
    WebhookDelivery,
    WebhookEndpoint,
)

__all__ = [
    "FINAL_STATUSES",
    "ApiToken",
    "Consent",
    "DailyFigures",
    "DeliveryStatus",
    "Email",
    "EmailKind",
    "EmailStatus",
    "Event",
    "EventType",
    "IdempotentRequest",
    "Installment",
    "InstallmentStatus",
    "NoticeMark",
    "Run",
    "RunStatus",
    "Stage",
    "Status",
    "SubProdTerm",
    "SubProdTermI18n",
    "Subscription",
    "SubscriptionComponent",
    "SubscriptionQuerySet",
    "WebhookAttempt",
    "WebhookDelivery",
    "WebhookEndpoint",
]
