"""How a subscription stands, in a clerk's words."""

import logging
from dataclasses import dataclass

from django.db import transaction
from django.template.defaultfilters import pluralize

from subscriptions import balance
from subscriptions.admin.cards import badge
from subscriptions.context import Context
from subscriptions.errors import describe
from subscriptions.models import Subscription
from subscriptions.services import outlook
from subscriptions.wording import day, money

logger = logging.getLogger(__name__)


def status_badge(s: Subscription) -> str:
    """Without a colour once it has ended: unlike a card's, its expiry is no warning."""
    return badge("" if s.is_final else s.status, s.get_status_display())


def counted(count: int, noun: str, endings: str = "s") -> str:
    return f"{count:,} {noun}{pluralize(count, endings)}"


def standing(s: Subscription) -> list[str]:
    """What is out of the ordinary: its end, a pause, and changes that wait."""
    reason = f" Reason: “{s.cancel_reason}”" if s.cancel_reason else ""
    if s.ended_on:
        return [f"It ended on {day(s.ended_on)}.{reason}"]
    sentences = []
    if s.cancel_on:
        held_up = s.cancel_on < s.storefront.date_of(s.storefront.now())
        when = "once what is still due is settled" if held_up else f"on {day(s.cancel_on)}"
        sentences.append(f"It is cancelled, and ends {when}.{reason}")
    elif s.paused_on:
        until = day(s.paused_until) if s.paused_until else "someone resumes it"
        sentences.append(f"It is paused until {until}.")
    even = "once deliveries and payments are even"
    if s.pending_quantity:
        sentences.append(f"The quantity becomes {s.pending_quantity} {even}.")
    if s.pending_product and s.pending_price is not None:
        sentences.append(f"It changes to {s.pending_product} at {money(s.pending_price)} {even}.")
    if s.new_price_on and s.new_price is not None:
        sentences.append(f"From {day(s.new_price_on)}, the price is {money(s.new_price)} each.")
    return sentences


def owed(s: Subscription) -> str:
    """The balance, and the minimum: goods on a payment plan have only the latter."""
    plan, sentences = s.plan(), []
    if payments := balance.installments_owed(plan):
        sentences.append(
            f"The customer owes {counted(payments, 'payment')} for what was delivered."
        )
    elif deliveries := balance.deliveries_prepaid(plan):
        sentences.append(
            f"The shop owes {counted(deliveries, 'deliver', 'y,ies')}, paid in advance."
        )
    if not s.minimum_met:
        agreed = counted(s.minimum_installments, "payment")
        short = s.minimum_installments - s.installments_settled
        sentences.append(f"The customer is {short} short of the agreed minimum of {agreed}.")
    return " ".join(sentences) or "Nothing is owed either way."


@dataclass(frozen=True, slots=True)
class Coming:
    cycles: list[outlook.Upcoming]
    #: Why the cycles could not be worked out.
    problem: str = ""

    def __str__(self) -> str:
        return self.problem or "; ".join(map(_cycle, self.cycles)) or "nothing"


def coming(context: Context, s: Subscription, count: int) -> Coming:
    try:
        with transaction.atomic():
            return Coming(outlook.upcoming(context, s, count))
    except Exception as error:  # A hook that fails is just when staff need this subscription.
        logger.exception("The next cycles of %s cannot be worked out.", s.reference)
        return Coming([], f"cannot be worked out ({describe(error)})")


def _cycle(each: outlook.Upcoming) -> str:
    if each.cycle.included_in_plan:
        return f"{day(each.date)}, a delivery"
    what = "a delivery for" if each.cycle.delivery else "a payment of"
    return f"{day(each.date)}, {what} {money(each.amounts.total)}"
