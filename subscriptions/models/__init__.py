from subscriptions.models.api import ApiToken as ApiToken
from subscriptions.models.api import IdempotentRequest as IdempotentRequest
from subscriptions.models.consents import Consent
from subscriptions.models.emails import Email as Email
from subscriptions.models.emails import EmailKind as EmailKind
from subscriptions.models.emails import EmailStatus as EmailStatus
from subscriptions.models.emails import NoticeMark as NoticeMark
from subscriptions.models.events import Event, EventType
from subscriptions.models.figures import DailyFigures as DailyFigures
from subscriptions.models.installments import Installment, InstallmentStatus
from subscriptions.models.runs import Run as Run
from subscriptions.models.runs import RunStatus as RunStatus
from subscriptions.models.selection import SubscriptionQuerySet
from subscriptions.models.statuses import FINAL_STATUSES as FINAL_STATUSES
from subscriptions.models.statuses import Stage, Status
from subscriptions.models.subscriptions import Subscription, SubscriptionComponent
from subscriptions.models.terms import SubProdTerm, SubProdTermI18n
from subscriptions.models.webhooks import DeliveryStatus as DeliveryStatus
from subscriptions.models.webhooks import WebhookAttempt as WebhookAttempt
from subscriptions.models.webhooks import WebhookDelivery as WebhookDelivery
from subscriptions.models.webhooks import WebhookEndpoint as WebhookEndpoint

# The names imported with `as` are private: they are here for Perennial's own modules.
__all__ = [
    "Consent",
    "Event",
    "EventType",
    "Installment",
    "InstallmentStatus",
    "Stage",
    "Status",
    "SubProdTerm",
    "SubProdTermI18n",
    "Subscription",
    "SubscriptionComponent",
    "SubscriptionQuerySet",
]
