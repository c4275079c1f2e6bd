"""Changes to what is delivered, and at what price."""

from collections.abc import Sequence
from datetime import date, timedelta

from django import forms
from django.conf import settings
from django.db.models import Count
from django.utils import timezone

from orders.models import Product, ProductStatus, Storefront
from orders.money import Money
from subscriptions.admin.forms import AmountField, DateField
from subscriptions.admin.subscriptions import fields
from subscriptions.admin.subscriptions.actions.base import (
    MINIMUM,
    Action,
    BulkAction,
    override,
    overriding,
)
from subscriptions.admin.subscriptions.fields import Fields
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.errors import RefusedError
from subscriptions.models import Subscription, SubscriptionQuerySet
from subscriptions.models.subscriptions import MAX_QUANTITY
from subscriptions.services import changes
from subscriptions.services.changes.contents import swap_options
from subscriptions.wording import day, money

_PRICES_LISTED = 12
_FURTHEST = timedelta(days=731)


def _market_field(rows: SubscriptionQuerySet, *, required: bool) -> forms.Field:
    pairs = sorted(rows.order_by().values_list("storefront", "currency").distinct())
    storefronts = Storefront.objects.in_bulk({pk for pk, _currency in pairs})
    return fields.market_field(
        "The price is for",
        [(storefronts[pk], currency) for pk, currency in pairs],
        required=required,
        help_text="Those of another storefront or currency are left as they are.",
    )


def _require_market(s: Subscription, data: Map) -> None:
    if data["market"] is None:
        raise RefusedError("other_market", "Say which storefront and currency the price is for.")
    if data["market"] != (s.storefront, s.currency):
        raise RefusedError("other_market", "The price is for another storefront or currency.")


class Quantity(Action):
    verb = "quantity"
    title = "Change the quantity"
    done = "The quantity is changed."
    rule = "No date moves, and nothing is charged or refunded for the past."

    def applies(self, s: Subscription) -> bool:
        return bool(s.order_period)

    def fields(self, context: Context, s: Subscription) -> Fields:
        now = s.pending_quantity or s.quantity
        quantity = forms.IntegerField(min_value=1, max_value=MAX_QUANTITY, initial=now)
        return {"quantity": quantity} | override(MINIMUM, needed=not s.minimum_met)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        return changes.change_quantity(context, s, data["quantity"], override=overriding(data))

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        return [f"The quantity goes from {before.quantity} to {data['quantity']}."]


class Swap(BulkAction):
    verb = "swap"
    title = "Swap the product"
    done = "The swap is made."
    rule = "A swap grants no trial and no introductory price."
    itemised = True

    def applies(self, s: Subscription) -> bool:
        return bool(s.order_period)

    def fields(self, context: Context, s: Subscription) -> Fields:
        products = fields.products_with_terms(context.storefront)
        offers = swap_options(context, s, products)
        return {
            "term": fields.term_field(products, offers, required=False),
            "product": self._product("Or another product, on the same schedule", required=False),
            "price": self._price(f"At this price each, in {s.currency}"),
        } | override(MINIMUM, needed=not s.minimum_met)

    def bulk_fields(self, rows: SubscriptionQuerySet) -> Fields:
        held = Product.objects.filter(pk__in=rows.values("product"))
        hint = "Those with another product are left as they are."
        return {
            "old": fields.OneOf("Swap", {str(p.pk): (str(p), p) for p in held}, help_text=hint),
            "product": self._product("For", required=True),
            "price": self._price("At this price each"),
            "market": _market_field(rows, required=False),
        } | override(MINIMUM)

    def _product(self, label: str, *, required: bool) -> forms.Field:
        enabled = Product.objects.filter(status=ProductStatus.ENABLED)
        return fields.search_field("product", enabled, label=label, required=required)

    def _price(self, label: str) -> forms.Field:
        hint = "Leave this empty for today's price in the customer's own price list."
        return AmountField(label=label, required=False, help_text=hint)

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        product, term = data["product"], None
        if bool(product) == bool(data.get("term")):
            raise RefusedError("invalid", "Choose a plan or a product, and not both.")
        price = None if data["price"] is None else Money(data["price"], s.currency)
        if not product:
            if price is not None:
                raise RefusedError("invalid", "A plan has its own price. Leave the price empty.")
            term = context.storefront.terms.get(pk=data["term"])
        return changes.swap(context, s, product, term, price=price, override=overriding(data))

    def make_in_bulk(self, context: Context, s: Subscription, data: Map) -> Subscription:
        if s.product != data["old"]:
            raise RefusedError("other_product", "It is for another product.")
        if data["market"] or data["price"] is not None:
            _require_market(s, data)
        return self.make(context, s, data)

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        product = after.pending_product or after.product
        price = after.recurring_price if after.pending_price is None else after.pending_price
        old = f"{before.product} at {money(before.recurring_price)}"
        return [f"{old} becomes {product} at {money(price)}."]

    def bulk_effect(self, rows: SubscriptionQuerySet, data: Map) -> Sequence[str]:
        sentences = [f"{data['old']} becomes {data['product']}, on the same schedule."]
        if data["market"]:
            storefront, currency = data["market"]
            sentences.append(f"Only those in {storefront} that pay in {currency} are swapped.")
            if data["price"] is not None:
                price = money(Money(data["price"], currency))
                sentences.append(f"Their price becomes {price} each, whatever their plan's length.")
        return [*sentences, self.rule]


class Reprice(BulkAction):
    verb = "price"
    title = "Change the price"
    done = "The new price is set."
    rule = "Cycles due before that day keep their price, and so do introductory phases."

    def fields(self, context: Context, s: Subscription) -> Fields:
        label = f"New price each, in {s.currency}"
        hint = f"It is {money(s.recurring_price)} now. That price withdraws an announced one."
        return {"price": AmountField(label=label, help_text=hint)} | self._when(context.today)

    def bulk_fields(self, rows: SubscriptionQuerySet) -> Fields:
        storefronts = Storefront.objects.filter(pk__in=rows.values("storefront"))
        today = max((s.date_of(s.now()) for s in storefronts), default=timezone.localdate())
        return {
            "price": AmountField(label="New price each"),
            "market": _market_field(rows, required=True),
        } | self._when(today)

    def _when(self, today: date) -> Fields:
        notice = settings.PERENNIAL_NOTICE_DAYS["price_change"]
        hint = f"A rise needs {notice} days' notice, which the customer gets by email."
        on = DateField(label="From", initial=today + timedelta(days=notice), help_text=hint)
        return {"on": on} | override("the notice period")

    def make(self, context: Context, s: Subscription, data: Map) -> Subscription:
        if data["on"] > context.today + _FURTHEST:
            raise RefusedError("invalid_date", "Choose a day within the next two years.")
        price = Money(data["price"], s.currency)
        return changes.change_price(context, s, price, data["on"], override=overriding(data))

    def make_in_bulk(self, context: Context, s: Subscription, data: Map) -> Subscription:
        _require_market(s, data)
        return self.make(context, s, data)

    def effect(self, before: Subscription, after: Subscription, data: Map) -> Sequence[str]:
        old, new = before.recurring_price, Money(data["price"], before.currency)
        if new == old:
            return [f"The announced price is withdrawn, and {money(old)} stays."]
        return [f"{before.product} goes from {money(old)} to {money(new)} each."]

    def bulk_effect(self, rows: SubscriptionQuerySet, data: Map) -> Sequence[str]:
        """Every price that is replaced is named, so that a yearly plan among monthly ones shows."""
        storefront, currency = data["market"]
        reached = rows.filter(storefront=storefront, currency=currency, ended_on=None)
        groups = reached.values_list("product__sku", "recurring_price").annotate(Count("pk"))
        prices = [
            f"{sku} at {money(Money(price, currency))} ({count:,})"
            for sku, price, count in groups.order_by("-recurring_price", "product__sku")
        ]
        if (more := len(prices) - _PRICES_LISTED) > 0:
            prices[_PRICES_LISTED:] = [f"and {more:,} lower ones"]
        price = money(Money(data["price"], currency))
        return [
            f"From {day(data['on'])}, the price in {storefront} is {price} each.",
            f"It replaces: {', '.join(prices) or 'nothing'}.",
            self.rule,
        ]
