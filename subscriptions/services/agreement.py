"""What a shopper agrees to at a checkout, in plain words and in the active language."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from hashlib import sha256
from itertools import groupby, islice

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from orders.models import Account, ContactAddress
from orders.money import Money, add_up
from payments.models import StoredPayment
from subscriptions import wording
from subscriptions.context import Context
from subscriptions.models import Subscription
from subscriptions.services.outlook import Upcoming, as_bought, cycles_ahead, project
from subscriptions.services.quotes import Purchase, Quote
from subscriptions.wording import day, money


@dataclass(frozen=True, slots=True)
class Clause:
    """One line of the cart."""

    product: str
    quantity: int
    option: str
    #: Each topic, such as “Payments”, with its sentences.
    topics: Sequence[tuple[str, Sequence[str]]]


@dataclass(frozen=True, slots=True)
class Agreement:
    account: Account | None
    clauses: Sequence[Clause]
    #: The order's amounts by label, ending with what is due now.
    totals: Sequence[tuple[str, str]]
    ship_to: ContactAddress
    bill_to: ContactAddress
    payment: str
    #: The words beside the box that the shopper ticks.
    declaration: str

    @property
    def text(self) -> str:
        lines = []
        for clause in self.clauses:
            lines.append(f"{clause.quantity} × {clause.product} ({clause.option})")
            lines += [f"{topic}: {' '.join(sentences)}" for topic, sentences in clause.topics]
            lines.append("")
        facts = (
            *self.totals,
            (_("Shipping address"), self.ship_to),
            (_("Billing address"), self.bill_to),
            (_("Payment method"), self.payment),
        )
        lines += [f"{label}: {value}" for label, value in facts]
        return "\n".join((*lines, "", self.declaration))

    @property
    def fingerprint(self) -> str:
        """A page carries it, to prove that these are the words that it showed, and to whom."""
        return sha256(f"{self.account and self.account.pk}\n{self.text}".encode()).hexdigest()


def draw_up(
    context: Context,
    quote: Quote,
    ship_to: ContactAddress,
    bill_to: ContactAddress,
    method: StoredPayment | None,
) -> Agreement:
    pictures = as_bought(context, quote.purchases, ship_to)
    until = max((_horizon(context, picture) for picture in pictures), default=context.today)
    ahead: dict[str, list[Upcoming]] = defaultdict(list)
    for each in project(context, pictures, until):
        ahead[each.cycle.subscription.reference].append(each)

    clauses, subscriptions = [], iter(pictures)
    for purchase, share in zip(quote.purchases, quote.shares, strict=True):
        if purchase.line.term is None:
            topics = [
                (_("Deliveries"), [_("It ships with this order.")]),
                (_("Payments"), [_("%(amount)s today.") % {"amount": money(share.total)}]),
            ]
        else:
            s = next(subscriptions)
            alone = project(context, [s], until) if len(pictures) > 1 else []
            topics = _Term(purchase, s, share.total, ahead[s.reference], alone).topics()
        name = purchase.line.product.texts(context.locale)["name"]
        option = purchase.option.get("cart_display_name") or _("One-time purchase")
        clauses.append(Clause(name, purchase.line.quantity, option, topics))

    declaration = _("I agree to this order and its price.")
    if pictures:
        declaration = _(
            "I agree to the deliveries, payments and renewals described here, and to being "
            "charged for them automatically. Later amounts include shipping and tax at today's "
            "rates. I can cancel in My Account."
        )
    payment = str(method) if method else _("On account")
    return Agreement(
        context.account, clauses, _totals(quote), ship_to, bill_to, payment, declaration
    )


def _totals(quote: Quote) -> list[tuple[str, str]]:
    amounts = quote.amounts
    rows = [
        (_("Subtotal"), amounts.subtotal),
        (_("Shipping"), amounts.shipping),
        (_("Tax"), amounts.tax),
    ]
    if amounts.adjustment:
        rows.append((_("Adjustment"), amounts.adjustment))
    if invoiced := amounts.total - quote.due_now:
        rows.append((_("Invoiced separately"), invoiced))
    return [(label, money(amount)) for label, amount in (*rows, (_("Due today"), quote.due_now))]


def _horizon(context: Context, s: Subscription) -> date:
    """Far enough to see the whole term and its renewal, or every phase and the minimum."""
    phases = sum(phase.installment_count or 0 for phase in s.phases)
    counted = (s.order_count or 0) + (s.installment_count or 0)
    last = context.today
    most = max(counted, phases, s.minimum_installments) + 2
    for last, cycle in islice(cycles_ahead(context, s), most):
        if cycle.subscription.generation > s.generation:
            return last
    return last


@dataclass(frozen=True, slots=True)
class _Term:
    purchase: Purchase
    subscription: Subscription
    today: Money
    ahead: Sequence[Upcoming]
    #: The same cycles with no other line to share the shipping. Empty if there is none.
    alone: Sequence[Upcoming]

    def topics(self) -> list[tuple[str, list[str]]]:
        return [
            (_("Deliveries"), list(self._deliveries())),
            (_("Payments"), list(self._payments())),
            (_("Commitment"), list(self._commitment())),
            (_("Renewal"), list(self._renewal())),
        ]

    @property
    def _counted(self) -> bool:
        return bool(self.subscription.order_count or self.subscription.installment_count)

    @property
    def _first_term(self) -> list[Upcoming]:
        generation = self.subscription.generation
        return [each for each in self.ahead if each.cycle.subscription.generation == generation]

    def _deliveries(self) -> Iterator[str]:
        purchase, s = self.purchase, self.subscription
        dates = [day(each.date) for each in self._first_term if each.cycle.delivery]
        if s.order_period is None:
            yield _("It ships with this order.")
            return
        if purchase.ships and not purchase.is_first_delivery:
            yield _("An opening delivery ships with this order, ahead of the schedule.")
        yield wording.deliveries(purchase.option)
        if purchase.is_first_delivery:
            yield _("The first ships with this order.")
            if dates:
                yield _("The next ships on %(date)s.") % {"date": dates[0]}
        elif dates:
            yield _("The first of these ships on %(date)s.") % {"date": dates[0]}
        if self._counted and len(dates) > 1:
            yield _("The last ships on %(date)s.") % {"date": dates[-1]}

    def _payments(self) -> Iterator[str]:
        s = self.subscription
        if self.purchase.invoiced_elsewhere:
            yield _("Each delivery is invoiced.")
        yield _("%(amount)s today.") % {"amount": money(self.today)}
        if self.purchase.trial_end:
            yield _("Your trial ends on %(date)s.") % {"date": day(self.purchase.trial_end)}
        charges = [e for e in self._first_term if e.cycle.installment or e.amounts.total]
        period = s.installment_period or s.order_period
        for amount, alike in groupby(charges, lambda each: each.amounts.total):
            run = list(alike)
            values = {
                "amount": money(amount),
                "count": len(run),
                "every": wording.every(*period) if period else "",
                "first": day(run[0].date),
                "last": day(run[-1].date),
            }
            if not self._counted and run[-1] is charges[-1]:
                yield _("Then %(amount)s %(every)s, from %(first)s.") % values
            elif len(run) == 1:
                yield _("Then %(amount)s on %(first)s.") % values
            else:
                sentence = _(
                    "Then %(count)d payments of %(amount)s, %(every)s from %(first)s to %(last)s."
                )
                yield sentence % values
        if not self._counted and self.alone:
            steady = self.alone[-1].amounts.total
            if steady != self.ahead[-1].amounts.total:
                yield _(
                    "When it is not billed with the rest of this order, a payment is %(amount)s."
                ) % {"amount": money(steady)}

    def _commitment(self) -> Iterator[str]:
        s, cycles = self.subscription, self._first_term
        if self._counted:
            yield _("The whole term costs %(amount)s.") % {"amount": self._with_today(cycles)}
        if least := s.minimum_installments:
            owed = [each for each in cycles if 0 < (each.cycle.installment or 0) <= least]
            yield ngettext(
                "You commit to at least %(count)d payment, %(amount)s in all.",
                "You commit to at least %(count)d payments, %(amount)s in all.",
                least,
            ) % {"count": least, "amount": self._with_today(owed)}
        else:
            yield _("You can cancel at any time.")
        in_step = s.combined and s.order_count == s.installment_count
        if s.installment_count and not in_step:
            yield _(
                "If you cancel, you still pay for what was delivered, and get what you paid for."
            )

    def _renewal(self) -> Iterator[str]:
        s = self.subscription
        renewed = [e for e in self.ahead if e.cycle.subscription.generation > s.generation]
        if not renewed:
            yield wording.renewal(self.purchase.option)
            return
        first = renewed[0]
        yield _(
            "It renews automatically on %(date)s, and again after each term until you cancel."
        ) % {"date": day(s.term_end or first.date)}
        if first.amounts.total:
            values = {"amount": money(first.amounts.total), "date": day(first.date)}
            yield _("The new term's first payment is %(amount)s, on %(date)s.") % values

    def _with_today(self, cycles: Sequence[Upcoming]) -> str:
        amounts = [self.today, *(each.amounts.total for each in cycles)]
        return money(add_up(amounts, self.subscription.currency))
