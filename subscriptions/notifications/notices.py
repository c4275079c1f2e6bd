"""The wording of emails about what is coming. Each gives None if it no longer holds."""

from dataclasses import replace
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from orders.money import Money
from subscriptions import wording
from subscriptions.engine.billing import Breakdown
from subscriptions.models import Email, Subscription
from subscriptions.notifications import coming
from subscriptions.notifications.letters import Action, Letter, Line, line, link, manage, totals
from subscriptions.notifications.records import Records
from subscriptions.services.maps import conditions_map
from subscriptions.services.outlook import project
from subscriptions.wording import day, money


def _day_of(email: Email) -> date:
    return date.fromisoformat(email.about["on"])


def upcoming_delivery(records: Records, email: Email) -> Letter | None:
    """The recipient's deliveries of that day, and whatever is merged with them."""
    context, on = records.context, _day_of(email)
    if on <= context.today:
        return None

    def merges_by(s: Subscription) -> object:
        key = context.hooks.merge_key(s)
        return s.pk if key is None else (key, s.stored_payment_id)

    keys = {merges_by(s) for s in records.subscriptions(email)}
    everything = records.by_account.get(email.about["account"], [])
    live = {s.reference: s for s in everything if merges_by(s) in keys}
    due = [u for u in project(context, live.values(), on) if u.date == on and u.cycle.delivery]
    if not due:
        return None
    lines, sums = [], []
    for each in due:
        s, included = each.cycle.subscription, each.cycle.included_in_plan
        details = [_("Included in your plan")] if included else []
        shown = line(context, s, *details, amount=None if included else each.amounts.subtotal)
        lines.append(_linked_to(records, shown, live[s.reference]))
    priced = [each for each in due if not each.cycle.included_in_plan]
    for currency in sorted({each.cycle.subscription.currency for each in priced}):
        parts = [each.amounts for each in priced if each.cycle.subscription.currency == currency]
        sums += totals(Breakdown.sum_of(parts, currency))
    values = {"day": day(on, "long")}
    paragraphs = [_("We will place your next order on %(day)s.") % values]
    if any(each.cycle.installment and each.amounts.total for each in due):
        paragraphs = [_("We will place your next order and bill you for it on %(day)s.") % values]
    places = {a.value: a for each in due if (a := each.cycle.subscription.ship_to)}
    return Letter(
        subject=_("Your next order is on %(day)s") % values,
        paragraphs=[*paragraphs, _("If you want to change anything, please do so before then.")],
        lines=lines,
        totals=sums,
        ship_to=next(iter(places.values())).lines if len(places) == 1 else (),
        action=manage(context, [live[each.cycle.subscription.reference] for each in due]),
    )


def _linked_to(records: Records, shown: Line, saved: Subscription) -> Line:
    """A picture of the next term has no page yet."""
    return replace(shown, url=link(records.context, "subscription", id=saved.pk))


def phase_ending(records: Records, email: Email) -> Letter | None:
    context, on = records.context, _day_of(email)
    steps = [
        (s, cycle)
        for s in records.subscriptions(email)
        for when, cycle in coming.price_steps(context, s, on)
        if when == on > context.today
    ]
    if not steps:
        return None
    values = {"day": day(on, "long")}
    if all(coming.ends_trial(cycle) for _s, cycle in steps):
        subject = _("Your trial is ending")
        opening = _("Your trial is ending, and your first payment is on %(day)s.") % values
    else:
        subject = _("Your introductory price is ending")
        opening = _("From your payment on %(day)s, you pay the price below.") % values
    return Letter(
        subject=subject,
        paragraphs=[opening, _("To go on, you need not do anything. You can also cancel online.")],
        lines=[line(context, s, _each(cycle.unit_price)) for s, cycle in steps],
        action=manage(context, [s for s, _cycle in steps]),
    )


def _each(price: Money) -> str:
    return _("%(price)s each, plus any shipping and tax.") % {"price": money(price)}


def renewal_coming(records: Records, email: Email) -> Letter | None:
    context, on = records.context, _day_of(email)
    renewing = [
        (s, cycle)
        for s in records.subscriptions(email)
        if s.term_end == on > context.today and coming.renews_after_long_term(s)
        if (cycle := coming.first_of_next_term(context, s))
    ]
    if not renewing:
        return None
    subject = ngettext(
        "Your subscription renews on %(day)s", "Your subscriptions renew on %(day)s", len(renewing)
    )
    lines = []
    for s, cycle in renewing:
        plan = " ".join(wording.plan(conditions_map(cycle.subscription)))
        shown = line(context, cycle.subscription, plan, _each(cycle.unit_price))
        lines.append(_linked_to(records, shown, s))
    return Letter(
        subject=subject % {"day": day(on, "long")},
        paragraphs=[
            _("A new term begins on %(day)s, as described below.") % {"day": day(on, "long")},
            _("If you do not want it, cancel or turn off automatic renewal before then."),
        ],
        lines=lines,
        action=manage(context, [s for s, _cycle in renewing]),
    )


def card_expiring(records: Records, email: Email) -> Letter | None:
    context, on = records.context, _day_of(email)
    using = [
        (s, method)
        for s in records.subscriptions(email)
        if (method := s.stored_payment) and method.pk == email.about["method"]
        if coming.last_valid_day(method) == on >= context.today and coming.outlives(context, s, on)
    ]
    if not using:
        return None
    (first, method), *others = using
    values = {"method": method, "day": day(on, "long")}
    # Saving a new card moves no subscription to it. The list of methods leads to each of them.
    own_page = link(context, "subscription-payment-method", id=first.pk)
    url = link(context, "payment-methods") if others else own_page
    return Letter(
        subject=_("Your payment method expires soon"),
        paragraphs=[
            _("%(method)s is valid until %(day)s.") % values,
            _("Please replace it by then, so that the following is not interrupted."),
        ],
        lines=[line(context, s) for s, _method in using],
        action=Action(_("Update your payment method"), url),
    )


def price_change(records: Records, email: Email) -> Letter | None:
    context, on = records.context, _day_of(email)
    changing, lines = [], []
    for s in records.subscriptions(email):
        if s.is_final or s.reference not in email.about["prices"]:
            continue
        old, new = (Money(price, s.currency) for price in email.about["prices"][s.reference])
        made = s.new_price is None and s.recurring_price == new and on <= context.today
        gone_by_then = s.cancel_on and s.cancel_on <= on
        if (made or (s.new_price, s.new_price_on) == (new, on)) and not gone_by_then:
            values = {"old": money(old), "new": money(new)}
            changing.append(s)
            lines.append(line(context, s, _("%(new)s each, instead of %(old)s.") % values))
    if not changing:
        return None
    return Letter(
        subject=_("Your price changes on %(day)s") % {"day": day(on, "long")},
        paragraphs=[
            _("The price below applies from %(day)s.") % {"day": day(on, "long")},
            _("To go on, you need not do anything. You can also cancel online."),
        ],
        lines=lines,
        action=manage(context, changing),
    )
