"""What is coming, if every payment succeeds. It uses the run's own code, and writes nothing."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date
from itertools import islice, takewhile

from orders.models import Account, CatchUp, ContactAddress, Order, OrderItem
from orders.money import Money
from subscriptions.amending import amend, take_product
from subscriptions.context import Context
from subscriptions.drafts import Cycle
from subscriptions.engine.billing import Breakdown
from subscriptions.engine.drafting import Member, draft_member, next_cycle, price_members
from subscriptions.engine.renewal import check_successor
from subscriptions.engine.serving import move_past
from subscriptions.models import Stage, Status, Subscription
from subscriptions.services.quotes import Purchase

__all__ = ["Upcoming", "upcoming"]

#: In any other status, nothing comes until someone acts.
GOING = (Status.ACTIVE, Status.PAUSED, Status.PAST_DUE)


@dataclass(frozen=True, slots=True)
class Upcoming:
    """One cycle that a run is going to serve."""

    #: The day on which it is served: its due date, unless that has passed.
    date: date
    #: Its `subscription` is an unsaved picture of how things will stand just before.
    cycle: Cycle
    #: Its share of the order or the charge. The total is zero for a delivery included in the plan.
    amounts: Breakdown
    #: The whole of that order or charge, with what is merged into it.
    merged_total: Money
    #: The unsaved order lines of what it ships: the product, then a kit's components.
    items: Sequence[OrderItem] = ()

    @property
    def opens_new_term(self) -> bool:
        """Whether it is the first cycle of a generation that is still to come."""
        s = self.cycle.subscription
        served = s.orders_delivered or s.installments_settled
        return s.generation > 1 and s._state.adding and not served


def upcoming(context: Context, subscription: Subscription, count: int = 12) -> list[Upcoming]:
    """Its next cycles, through renewals, priced along with what they will be merged with."""
    own = Subscription.objects.for_serving().get(pk=subscription.pk)
    days = [day for day, _ in islice(cycles_ahead(context, own), count)]
    if not days:
        return []
    others = context.storefront.subscriptions.top_level().filter(
        account=own.account_id, stored_payment=own.stored_payment_id, status__in=GOING
    )
    key = context.hooks.merge_key(own)
    merging = [
        other
        for other in (() if key is None else others.exclude(pk=own.pk).for_serving())
        if context.hooks.merge_key(other) == key
    ]
    expected = project(context, [own, *merging], days[-1])
    return [each for each in expected if each.cycle.subscription.reference == own.reference][:count]


def project(context: Context, subscriptions: Iterable[Subscription], until: date) -> list[Upcoming]:
    """Every cycle through `until`, by date. Pass whole accounts, loaded with `for_serving()`."""
    hooks = context.hooks
    merged: dict[Hashable, tuple[date, list[Member]]] = {}
    for subscription in subscriptions:
        turns: dict[Hashable, int] = defaultdict(int)  # Catching up serves several in a day.
        for day, cycle in takewhile(lambda c: c[0] <= until, cycles_ahead(context, subscription)):
            member = draft_member(hooks, cycle, hooks.draft_order)
            stage = (day, bool(cycle.delivery), bool(cycle.installment))
            turns[stage] += 1
            merged.setdefault((stage, turns[stage], member.merges_by), (day, []))[1].append(member)
    expected = []
    for day, members in merged.values():
        shares = price_members(hooks, members, day)
        total = Breakdown.sum_of(shares, members[0].cycle.subscription.currency).total
        for member, share in zip(members, shares, strict=True):
            items = (member.draft.item, *member.draft.minor_items) if member.draft else ()
            expected.append(Upcoming(day, member.cycle, share, total, items))
    return sorted(expected, key=lambda each: (each.date, not each.cycle.installment))


def cycles_ahead(context: Context, subscription: Subscription) -> Iterator[tuple[date, Cycle]]:
    """Each cycle with the day on which a run will serve it. It may never end."""
    if subscription.status not in GOING:
        return
    calendar = context.hooks.calculate_target_date
    at_once = context.storefront.catch_up == CatchUp.ONE
    s, day = _picture(subscription), max(context.today, subscription.retry_date or date.min)
    while True:
        s = amend(s, day, calendar)
        order_due, installment_due = _due_dates(s)
        due = min(filter(None, (order_due, installment_due)), default=None)
        if s.paused_until and (due is None or s.paused_until <= max(day, due)):
            day = max(day, s.paused_until)
            s.resume(s.paused_until, calendar)
        elif due is None:
            if s.cancel_on or s.paused_on or not s.auto_renew:
                return
            s, day = _successor(context, s), max(day, s.term_end or day)
        elif due > day:
            day = due
        else:
            if s.combined and order_due and installment_due:
                stage = Stage.COMBINED
            else:
                charges = installment_due and installment_due <= day
                stage = Stage.INSTALLMENTS if charges else Stage.ORDERS
            cycle = next_cycle(s, stage)
            yield day, cycle
            s = _after(context, cycle, day if at_once else None)


def as_bought(
    context: Context, purchases: Sequence[Purchase], ship_to: ContactAddress | None = None
) -> list[Subscription]:
    """Unsaved pictures of a checkout's subscriptions once it is paid, for `project()`."""
    account = context.account or Account(pk=0)
    order = Order(number="new", account=account, order_date=context.today)
    create, pictures = context.hooks.create_subscription, []
    for purchase in purchases:
        if (term := purchase.line.term) is None:
            continue
        s = create(order, purchase, term, purchase.option["price"], None)
        s.status, s.account, s.ship_to, s.bill_to = Status.ACTIVE, account, ship_to, ship_to
        modifiers = term.modifiers.in_bulk()
        s.phases = [
            create(order, purchase, modifiers[phase["id"]], phase["price"], None, parent=s)
            for phase in purchase.option["modifiers"]
        ]
        take_product(s, purchase.line.product)
        delivery = 1 if purchase.is_first_delivery else None
        installment = None if purchase.first_installment is None else 1
        cycle = Cycle(s, context.today, delivery, installment, purchase.unit_price, s.quantity)
        pictures.append(_after(context, cycle, None))
    return pictures


def _due_dates(s: Subscription) -> tuple[date | None, date | None]:
    plan = s.plan()
    return (
        s.order_next_date if plan.orders and plan.orders.running else None,
        s.installment_next_date if plan.installments and plan.installments.running else None,
    )


def _picture(subscription: Subscription) -> Subscription:
    picture = copy(subscription)
    picture.phases = [copy(phase) for phase in subscription.phases]
    return picture


def _after(context: Context, cycle: Cycle, catching_up_to: date | None) -> Subscription:
    s = _picture(cycle.subscription)
    move_past(s, cycle, context.hooks.calculate_target_date, catching_up_to)
    return s


def _successor(context: Context, old: Subscription) -> Subscription:
    draft = context.hooks.draft_successor(old)
    new = draft.subscription
    check_successor(old, new)
    new.reference, new.generation, new.account = old.reference, old.generation + 1, old.account
    new.ship_to, new.bill_to = draft.addresses.ship_to, draft.addresses.bill_to
    new.phases, new.kit = list(draft.phases), []
    for phase in new.phases:
        phase.parent_id = new.pk
    if new.product_id == old.product_id:
        new.product, new.kit = old.product, old.kit
    return new
