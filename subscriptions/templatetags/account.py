"""`{% load account %}`: words for what the account pages get from the hooks' maps."""

from datetime import date, datetime

from django import template

from orders.models import OrderStatus, Product
from subscriptions.models import Status
from subscriptions.models.installments import InstallmentStatus

register = template.Library()

_STATUSES = {"subscription": Status, "order": OrderStatus, "installment": InstallmentStatus}


@register.inclusion_tag("account/parts/badge.html")
def badge(kind: str, status: str) -> dict[str, object]:
    return {"status": status, "label": dict(_STATUSES[kind].choices).get(status, status)}


@register.filter
def name_in(product: Product, locale: str) -> str:
    return product.texts(locale)["name"]


@register.filter(expects_localtime=True)
def local_day(moment: datetime) -> date:
    return moment.date()
