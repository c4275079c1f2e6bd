"""Changing what is delivered, and at what price."""

from dataclasses import replace
from datetime import date, timedelta

from django.conf import settings
from django.utils.translation import gettext as _

from orders.fields import AMOUNT_LIMIT
from orders.models import Product
from orders.money import Money, money_json
from subscriptions.amending import take_product
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.engine.upkeep import make_pending_changes, save_kit
from subscriptions.errors import FailureCode, RefusedError
from subscriptions.models import EventType, SubProdTerm, Subscription
from subscriptions.models.subscriptions import MAX_QUANTITY
from subscriptions.services import access
from subscriptions.services.changes.change import Change, changing
from subscriptions.services.maps import conditions_map
from subscriptions.services.options import subscription_options

_RHYTHM = (
    "order_frequency",
    "order_frequency_uom",
    "installment_frequency",
    "installment_frequency_uom",
    "ignore_installment_frequency",
)
_SCHEDULES = (*_RHYTHM, "order_count", "installment_count", "timing", "allow_skip", "allow_pause")


def change_quantity(
    context: Context, subscription: Subscription, quantity: int, *, override: bool = False
) -> Subscription:
    """From the next cycle; with an open balance, from when it is even. It moves no date."""
    with changing(context, subscription, override=override) as change:
        live = change.subscription
        was = live.pending_quantity or live.quantity
        if quantity == was and not live.is_final:
            return live
        change.require_changeable()
        if not 1 <= quantity <= MAX_QUANTITY:
            message = _("The quantity must be between 1 and %(most)d.") % {"most": MAX_QUANTITY}
            raise RefusedError("invalid_quantity", message)
        _require_deliveries(live)
        if quantity < live.quantity:
            change.require_minimum()
        live.pending_quantity = None if quantity == live.quantity else quantity
        change.commit(EventType.QUANTITY_CHANGED, old={"quantity": was}, new={"quantity": quantity})
        return _amended(change)


def swap(
    context: Context,
    subscription: Subscription,
    product: Product | None = None,
    term: SubProdTerm | None = None,
    *,
    price: Money | None = None,
    override: bool = False,
) -> Subscription:
    """Swap to a term, or to a product on the same schedules, at today's price.

    It takes effect as a new quantity does, and grants no trial or phases. A term with other
    schedules starts a new generation, whose first cycle is on the next delivery's date or, if that
    has passed, at once. Staff may name a `price` for a product, which then needs no term.
    """
    with changing(context, subscription, override=override) as change:
        live = change.subscription
        product = product or (term.product if term else live.product)
        if term and term.product_id != product.pk:
            raise RefusedError("not_offered", _("That term belongs to another product."))
        if price is not None and _reprices(live, product, price):
            message = "A swap cannot change the price of a product that it has, or is changing to."
            raise RefusedError("same_product", message)
        wanted = (product.pk, term.pk if term else None)
        heading_for = (
            (live.pending_product_id, live.pending_term_id)
            if live.pending_product_id
            else (live.product_id, live.term_id)
        )
        if not live.is_final and wanted in (heading_for, (heading_for[0], None)):
            return live
        change.require_changeable()
        _require_deliveries(live)
        old = {"sku": live.product.sku, "term": live.term.code if live.term else None}
        if wanted in ((live.product_id, live.term_id), (live.product_id, None)):
            live.forget_swap()
        else:
            _arrange_swap(change, product, term, price)
        new_term = live.pending_term or live.term
        new = {"sku": product.sku, "term": new_term.code if new_term else None}
        change.commit(EventType.SWAPPED, old=old, new=new)
        return _amended(change)


def swap_options(
    context: Context, subscription: Subscription, products: list[Product]
) -> list[Map]:
    """The priced terms of these products that a subscription could be swapped to."""
    buyer = replace(context, account=subscription.account, currency=subscription.currency)
    return [
        option
        for options in subscription_options(buyer, products).values()
        for option in options
        # A swap ships nothing at once, and charges no upfront price.
        if option["id"] and option["order_frequency"] and not option["upfront_price"]
        if option["installment_frequency"] or subscription.account.may_pay_on_account
    ]


def change_price(
    context: Context, subscription: Subscription, price: Money, on: date, *, override: bool = False
) -> Subscription:
    """For staff: the unit price of cycles due from `on`. A rise needs the notice period."""
    access.require(access.staff_may(context, "subscriptions.change_subscription"))
    with changing(context, subscription, override=override) as change:
        live = change.subscription
        as_it_is = price == live.recurring_price and live.new_price is None
        if (as_it_is or (price, on) == (live.new_price, live.new_price_on)) and not live.is_final:
            return live
        change.require_changeable()
        _require_price(live, price)
        rises = price > live.recurring_price and not change.overriding
        notice = settings.PERENNIAL_NOTICE_DAYS["price_change"] if rises else 0
        if on < (earliest := context.today + timedelta(days=notice)):
            message = _("The earliest day for this price is %(day)s.") % {"day": earliest}
            raise RefusedError("notice_too_short", message)
        undone = price == live.recurring_price
        live.new_price, live.new_price_on = (None, None) if undone else (price, on)
        change.commit(
            EventType.PRICE_CHANGED,
            old={"recurring_price": money_json(live.recurring_price)},
            new={"recurring_price": money_json(price), "on": on},
        )
        return _amended(change)


def _reprices(live: Subscription, product: Product, price: Money) -> bool:
    held = ((live.product_id, live.recurring_price), (live.pending_product_id, live.pending_price))
    prices = [amount for product_id, amount in held if product_id == product.pk]
    return bool(prices) and price not in prices


def _arrange_swap(
    change: Change, product: Product, term: SubProdTerm | None, price: Money | None
) -> None:
    live, discontinued = change.subscription, not change.subscription.product.enabled
    if not discontinued:
        change.require_minimum()
    live.forget_swap()
    if price is not None and term is None and product.enabled:
        access.require(change.context.staff)
        _require_price(live, price)
    else:
        option = _offer(change, product, term)
        live.pending_term_id, price = option["id"], option["price"]
        if term and (_commits_anew(live, option) or not _alike(live, option, _SCHEDULES)):
            change.require_minimum()
            change.require_not_cancelling()
            change.require_not_paused()
            live.pending_conditions = term.conditions()
    live.pending_product, live.pending_price = product, price
    if discontinued and not live.is_level:
        # What is prepaid cannot wait for the balance, as the old product would never ship.
        dearer = price is not None and price > live.recurring_price
        if (dearer or live.pending_conditions) and not change.context.staff:
            message = _("What you have paid for can only be swapped for the like, and no dearer.")
            raise RefusedError("balance_open", message)
        kit = live.kit
        take_product(live, product)
        save_kit(change.writes, live, kit)
    if live.failure_code == FailureCode.PRODUCT_DISABLED:
        live.revive(change.context.today)


def _offer(change: Change, product: Product, term: SubProdTerm | None) -> Map:
    live = change.subscription
    # Where each delivery pays for itself, the price means the same whatever the counts.
    per_delivery = live.combined and live.order_count == live.installment_count
    for option in swap_options(change.context, live, [product]):
        if term:
            fits = option["id"] == term.pk
        elif _commits_anew(live, option):
            fits = False
        elif per_delivery and option["order_count"] == option["installment_count"]:
            fits = _alike(live, option, _RHYTHM)
        else:
            fits = _alike(live, option, (*_RHYTHM, "order_count", "installment_count"))
        if fits:
            return option
    message = _("“%(product)s” is not offered this way.")
    name = product.texts(change.context.locale)["name"]
    raise RefusedError("not_offered", message % {"product": name})


def _commits_anew(live: Subscription, option: Map) -> bool:
    """A price that comes with a minimum is not had without it."""
    committed = max(live.minimum_installments, live.installments_settled)
    return bool(option["minimum_installments"] > committed)


def _alike(live: Subscription, option: Map, fields: tuple[str, ...]) -> bool:
    own = conditions_map(live)
    return all(own[field] == option[field] for field in fields)


def _require_deliveries(live: Subscription) -> None:
    if not live.order_period:
        message = _("This pays for goods that have already been delivered.")
        raise RefusedError("no_deliveries", message)


def _require_price(live: Subscription, price: Money) -> None:
    amount = price.amount
    sound = amount.is_finite() and 0 <= amount < AMOUNT_LIMIT and amount == round(amount, 4)
    if not sound or price.currency.code != live.currency:
        message = _("Give a price in %(currency)s, of zero or more, with at most four decimals.")
        raise RefusedError("invalid_price", message % {"currency": live.currency})


def _amended(change: Change) -> Subscription:
    live = change.subscription
    if live.has_change_ready(change.context.today):
        return make_pending_changes(change.worker, change.writes, live)
    return live
