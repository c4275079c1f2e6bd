"""What a checkout would ship and charge, line by line. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import BigIntegerField, OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from orders.models import ContactAddress, LineType, OrderItem, Product
from orders.money import Money, add_up, rounded, zero
from subscriptions.context import Context
from subscriptions.drafts import Bill, BillLine, Map
from subscriptions.engine.billing import Breakdown, price_bill
from subscriptions.errors import CycleError, RefusedError
from subscriptions.models import SubProdTerm, Subscription
from subscriptions.models.subscriptions import MAX_QUANTITY
from subscriptions.schedule import Timing
from subscriptions.services.options import priced_terms, subscription_options

MAX_LINES = 200
_LATEST_START = timedelta(days=366)


@dataclass(frozen=True, slots=True)
class CheckoutLine:
    product: Product
    quantity: int = 1
    #: None for a one-time purchase.
    term: SubProdTerm | None = None
    #: A later start, for a term in advance. Nothing ships until then.
    start_date: date | None = None


@dataclass(frozen=True, slots=True)
class Purchase:
    """A line with its price, and what the checkout itself does for it."""

    line: CheckoutLine
    #: The priced map of its term, or of the one-time purchase.
    option: Map
    #: Where its schedules count from.
    anchor: date
    #: Per unit, and not one of the installments: an upfront or a one-time price.
    price_once: Money
    #: Per unit, if the checkout takes installment 1.
    first_installment: Money | None = None
    ships: bool = True
    #: Whether what ships is delivery 1, and not outside the count.
    is_first_delivery: bool = False
    trial_end: date | None = None

    @property
    def unit_price(self) -> Money:
        first = self.first_installment
        return self.price_once if first is None else self.price_once + first

    @property
    def subtotal(self) -> Money:
        return rounded(self.unit_price, self.line.quantity)

    @property
    def invoiced_elsewhere(self) -> bool:
        return self.line.term is not None and self.line.term.installment_period is None


@dataclass(frozen=True, slots=True)
class Quote:
    purchases: Sequence[Purchase]
    #: For each purchase, its share of `amounts`.
    shares: Sequence[Breakdown]
    amounts: Breakdown
    #: The total, less the lines that are invoiced elsewhere.
    due_now: Money


def quote_checkout(
    context: Context,
    lines: Sequence[CheckoutLine],
    ship_to: ContactAddress | None = None,
    bill_to: ContactAddress | None = None,
) -> Quote:
    """Raises `RefusedError` if a line cannot be bought."""
    if context.currency not in context.storefront.currencies:
        raise RefusedError("currency_not_offered", _("This shop does not sell in that currency."))
    if not 0 < len(lines) <= MAX_LINES:
        message = _("A cart holds from 1 to %(most)d lines.") % {"most": MAX_LINES}
        raise RefusedError("cart_size", message)
    purchases = _purchases(context, lines)
    billed = [BillLine(p.line.product, p.line.quantity, p.subtotal, p.ships) for p in purchases]
    bill = Bill(context.account, context.currency, billed, ship_to, bill_to, context.today)
    try:
        shares = price_bill(context.hooks, bill)
    except CycleError as error:
        raise RefusedError(error.code.value, str(error)) from error
    amounts = Breakdown.sum_of(shares, context.currency)
    due = (s.total for s, p in zip(shares, purchases, strict=True) if not p.invoiced_elsewhere)
    return Quote(purchases, shares, amounts, add_up(due, context.currency))


def _purchases(context: Context, lines: Sequence[CheckoutLine]) -> list[Purchase]:
    offered = subscription_options(context, list({line.product for line in lines}))
    terms = priced_terms(context, {line.term.pk for line in lines if line.term})
    had_trial = products_tried(context)
    purchases = []
    for line in lines:
        term_id = line.term.pk if line.term else None
        option = next((o for o in offered[line.product.pk] if o["id"] == term_id), None)
        if option and term_id:
            option = terms.get(term_id)
        if option is None:
            message = _("“%(product)s” can no longer be bought this way.")
            name = line.product.texts(context.locale)["name"]
            raise RefusedError("not_offered", message % {"product": name})
        if not 1 <= line.quantity <= MAX_QUANTITY:
            message = _("The quantity must be between 1 and %(most)d.") % {"most": MAX_QUANTITY}
            raise RefusedError("invalid_quantity", message)
        purchase = purchase_of(context, line, option, may_try=line.product.pk not in had_trial)
        if purchase.trial_end:
            had_trial.add(line.product.pk)
        purchases.append(purchase)
    return purchases


def products_tried(context: Context) -> set[int]:
    """The products of which this account has had its one trial."""
    if context.account is None:
        return set()
    trials = Subscription.objects.sold().filter(account=context.account, trial_end__isnull=False)
    # A swap changes the subscription's product, and not that of its checkout's line.
    bought = OrderItem.objects.filter(
        order=OuterRef("original_order"), subscription=OuterRef("pk"), line_type=LineType.MAJOR
    )
    tried = Coalesce(
        Subquery(bought.values("product")[:1]), "product", output_field=BigIntegerField()
    )
    return set(trials.values_list(tried, flat=True))


def purchase_of(context: Context, line: CheckoutLine, option: Map, *, may_try: bool) -> Purchase:
    term, today, price = line.term, context.today, option["price"]
    has_upfront = option["upfront_price"] is not None
    upfront = option["upfront_price"] if has_upfront else zero(context.currency)
    on_trial = bool(term and term.trial_days and may_try)
    if line.start_date and line.start_date != today:
        if not (term and term.may_start_later) or on_trial:
            raise RefusedError("start_not_offered", _("This can only start today."))
        if not today < line.start_date <= today + _LATEST_START:
            raise RefusedError("invalid_start", _("Choose a start within the next year."))
        return Purchase(line, option, line.start_date, upfront, ships=False)
    if term is None:
        return Purchase(line, option, today, price)
    if on_trial:
        trial_end = today + timedelta(days=term.trial_days)
        return Purchase(line, option, trial_end, upfront, trial_end=trial_end)
    if term.timing == Timing.ARREARS:
        return Purchase(line, option, today, upfront if has_upfront else price)
    if term.installment_period is None:
        return Purchase(line, option, today, upfront + price, is_first_delivery=True)
    first = next((phase["price"] for phase in option["modifiers"]), price)
    delivers = term.order_period is not None
    return Purchase(line, option, today, upfront, first, is_first_delivery=delivers)
