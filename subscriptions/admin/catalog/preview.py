"""What a new buyer of a term would get and pay, by the checkout's and the run's own code."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from itertools import islice

from django.db import Error as DatabaseError

from orders.models import Account, PriceList
from orders.money import Money
from orders.pricing import Price, find_prices
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.errors import describe
from subscriptions.models import SubProdTerm
from subscriptions.services.outlook import as_bought, cycles_ahead
from subscriptions.services.quotes import CheckoutLine, purchase_of

STEPS_SHOWN = 14
_FURTHEST = timedelta(days=36_500)


@dataclass(frozen=True, slots=True)
class Step:
    date: date
    #: What ships and what is paid, in words.
    delivery: str
    payment: str
    #: For one unit, before shipping and tax. None if nothing is paid.
    amount: Money | None
    note: str = ""


@dataclass(frozen=True, slots=True)
class Preview:
    """For the buyers of one currency and account group. With no steps, they cannot buy it."""

    audience: str
    start: date
    steps: list[Step]
    goes_on: bool = False
    unpriced_phases: tuple[int, ...] = ()
    #: What a hook raised.
    problem: str = ""


def previews(context: Context, term: SubProdTerm) -> list[Preview]:
    """As bought today, or on the term's first day if that is still to come and not absurdly far."""
    if term.effective_start and context.today < term.effective_start < context.today + _FURTHEST:
        noon = datetime.combine(term.effective_start, time(12), context.storefront.zone)
        context = replace(context, now=noon)
    lists = PriceList.objects.filter(items__term=term).select_related("account_group")
    audiences = dict.fromkeys((each.currency, each.account_group) for each in lists.order_by("pk"))
    return [
        _preview(
            replace(context, currency=currency, account=Account(pk=0, group=group)),
            term,
            f"{group or 'Everyone'}, in {currency}",
        )
        for currency, group in audiences
    ]


def _preview(context: Context, term: SubProdTerm, audience: str) -> Preview:
    found = find_prices(
        [term.product_id], context.storefront, context.currency, context.account, context.today
    )
    prices = {term_id: price for (_product, term_id), price in found.items()}
    if term.pk not in prices:
        return Preview(audience, context.today, [])
    phases = list(term.modifiers.filter(enabled=True))
    option = _option(term, prices) | {
        "modifiers": [_option(phase, prices) for phase in phases if phase.pk in prices]
    }
    try:
        steps = list(islice(_steps(context, term, option), STEPS_SHOWN + 1))
    except DatabaseError:
        raise
    except Exception as error:  # noqa: BLE001 - The page where the term is put right must open.
        return Preview(audience, context.today, [], problem=describe(error))
    unpriced = tuple(phase.sequence for phase in phases if phase.pk not in prices)
    return Preview(audience, context.today, steps[:STEPS_SHOWN], len(steps) > STEPS_SHOWN, unpriced)


def _option(term: SubProdTerm, prices: Mapping[int | None, Price]) -> Map:
    price = prices[term.pk]
    return {"id": term.pk, "price": price.recurring, "upfront_price": price.upfront}


def _steps(context: Context, term: SubProdTerm, option: Map) -> Iterator[Step]:
    purchase = purchase_of(context, CheckoutLine(term.product, term=term), option, may_try=True)
    payments = {
        "Upfront price" if option["upfront_price"] else "At checkout": bool(purchase.price_once),
        "Installment 1": purchase.first_installment is not None,
    }
    payment = " + ".join(name for name, due in payments.items() if due)
    yield Step(
        context.today,
        "Delivery 1" if purchase.is_first_delivery else "Opening delivery",
        "Invoiced" if purchase.invoiced_elsewhere else payment,
        purchase.subtotal,
        "Checkout, trial starts" if purchase.trial_end else "Checkout",
    )
    generation = 1
    for day, cycle in cycles_ahead(context, as_bought(context, [purchase])[0]):
        paid = f"Installment {cycle.installment}" if cycle.installment else "Invoiced"
        yield Step(
            day,
            f"Delivery {cycle.delivery}" if cycle.delivery else "",
            "" if cycle.included_in_plan else paid,
            None if cycle.included_in_plan else cycle.subtotal,
            "Renewed" if cycle.subscription.generation > generation else "",
        )
        generation = cycle.subscription.generation
