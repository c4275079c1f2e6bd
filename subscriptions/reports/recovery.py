"""What became of the recurring payments that were declined."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from django.db.models import Case, Count, Exists, F, OuterRef, Sum, Value, When

from orders.models import Storefront
from orders.money import Money, rounded
from payments.models import PaymentStatus
from subscriptions.models import Installment, InstallmentStatus, Status


class Fate(StrEnum):
    RECOVERED = "recovered"
    RETRYING = "retrying"
    LOST = "lost"


@dataclass(frozen=True, slots=True)
class Declines:
    """The payments of one currency that were first declined on one day, and fared alike."""

    date: date
    fate: Fate
    count: int
    amount: Money


def declines_by_day(storefront: Storefront, first: date, last: date) -> list[Declines]:
    declined = Installment.objects.filter(
        status=InstallmentStatus.FAILED,
        payment__storefront=storefront,
        payment__status__in=(PaymentStatus.DECLINED, PaymentStatus.ACTION_REQUIRED),
    )
    earlier = declined.filter(
        subscription=OuterRef("subscription"), number=OuterRef("number"), pk__lt=OuterRef("pk")
    )
    fate = Case(
        When(number__lte=F("subscription__installments_settled"), then=Value(Fate.RECOVERED.value)),
        When(subscription__status=Status.PAST_DUE, then=Value(Fate.RETRYING.value)),
        default=Value(Fate.LOST.value),
    )
    # Of the declined payments, only a checkout's has an order.
    days = (
        declined.filter(~Exists(earlier), payment__order=None, payment__date__range=(first, last))
        .values_list("payment__date", fate, "currency")
        .annotate(count=Count("payment", distinct=True), amount=Sum("total"))
        .order_by("currency")
    )
    return [
        Declines(day, Fate(name), count, rounded(Money(amount, currency)))
        for day, name, currency, count, amount in days
    ]
