"""What waits for staff, because no run will put it right unaided."""

from datetime import datetime

from django.db.models import Q, QuerySet

from orders.models import Storefront
from payments.attempts import lease_has_run_out
from payments.models import PaymentStatus, TransactionPayment
from subscriptions.models import EventType, Installment, Status, Subscription, WebhookEndpoint


def stopped_subscriptions(storefront: Storefront) -> QuerySet[Subscription]:
    return storefront.subscriptions.filter(status=Status.ERROR).order_by("-updated_at", "pk")


def payments_in_doubt(storefront: Storefront, now: datetime) -> QuerySet[TransactionPayment]:
    """Without those that are being sent just now, or that a bank is known to be working on."""
    abandoned = Q(status=PaymentStatus.OPEN) & lease_has_run_out(storefront, now)
    doubtful = Q(status=PaymentStatus.UNKNOWN) | abandoned | Q(needs_staff=True)
    return storefront.payments.open().filter(doubtful).order_by("pk")


def unwritten_orders(storefront: Storefront) -> QuerySet[TransactionPayment]:
    """The payments that were taken for them."""
    paid = Installment.objects.unwritten().values("payment")
    return storefront.payments.filter(pk__in=paid).order_by("pk")


def other_payment_alerts(storefront: Storefront) -> QuerySet[TransactionPayment]:
    """Closed payments on which the processor and the books disagree."""
    flagged = storefront.payments.filter(needs_staff=True, closed_at__isnull=False)
    return flagged.exclude(pk__in=unwritten_orders(storefront)).order_by("pk")


def alert_reason(payment: TransactionPayment) -> str:
    """Why it needs staff. Blank if it does not."""
    kinds = (EventType.PAYMENT_NEEDS_STAFF, EventType.ORDER_UNWRITTEN)
    alerts = payment.events.filter(type__in=kinds).order_by("pk")
    latest = alerts.last() if payment.needs_staff else None
    return str(latest.data.get("reason", "")) if latest else ""


def failing_webhooks(storefront: Storefront) -> QuerySet[WebhookEndpoint]:
    """With those that Perennial gave up on, and without those that staff switched off."""
    failing = Q(enabled=True, failures__gt=0) | (Q(enabled=False) & ~Q(disabled_reason=""))
    return storefront.webhook_endpoints.filter(failing).order_by("pk")
