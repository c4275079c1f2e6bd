"""`{% load shop %}`: links within the storefront, and money, dates and plans in words."""

from datetime import date
from typing import Any

from django import template
from django.urls import reverse

from orders.money import Money
from subscriptions import wording

register = template.Library()
register.filter("plan", wording.plan)
register.filter("every", wording.every)


@register.simple_tag(takes_context=True)
def shop_url(context: Any, route: str, **kwargs: object) -> str:
    slug = context["request"].shop.storefront.slug
    return reverse(f"shop:{route}", kwargs={"storefront": slug, **kwargs})


@register.filter
def money(amount: Money | None) -> str:
    return wording.money(amount) if isinstance(amount, Money) else ""


@register.filter
def day(value: date | None, length: str = "medium") -> str:
    """`length` is short, medium, long or full."""
    return wording.day(value, length) if value else ""
