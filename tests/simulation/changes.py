"""The changes that shoppers and staff make to a subscription, each noted for the judge."""

from datetime import timedelta

from django.db.models import Q

from orders.money import Money
from subscriptions.models import Event, EventType
from subscriptions.services import changes
from tests.shop import address
from tests.simulation.model import Change

CHANGES = []
_EVENTS = {
    "cancel now": [EventType.CANCELLED],
    "cancel period_end": [EventType.CANCELLED, EventType.CANCEL_SCHEDULED],
    "uncancel": [EventType.UNCANCELLED],
    "pause": [EventType.PAUSED],
    "resume": [EventType.RESUMED],
    "skip": [EventType.SKIPPED],
    "unskip": [EventType.UNSKIPPED],
    "reschedule": [EventType.RESCHEDULED],
    "order now": [EventType.ORDERED_NOW],
    "quantity": [EventType.QUANTITY_CHANGED],
    "swap": [EventType.SWAPPED],
    "price": [EventType.PRICE_CHANGED],
    "address": [EventType.ADDRESS_CHANGED],
    "auto-renew": [EventType.AUTO_RENEW_CHANGED],
}
_DELIVERING = Q(order_next_date__isnull=False, paused_on=None)


def make(world, name, subscription, service, *args, value=None, staff=False):
    """Note it on the contract if it was committed, which after a crash only its event tells."""
    kind, was = name.partition(",")[0], subscription
    context = world.context() if staff else world.shopper(was.account)
    events = Event.objects.filter(subscription=was, type__in=_EVENTS[kind])
    before = events.count()
    with world.undisturbed():
        world.attempt(name, service, context, was, *args)
    if events.count() == before:
        return False
    world.report.actions[f"{name}, made"] += 1
    charging = was.installments.filter(status="open").values_list("pk", flat=True)
    world.contract(was).changes.append(
        Change(
            kind,
            world.today,
            was.generation,
            (was.orders_delivered, was.installments_settled),
            value,
            found_paused=bool(was.paused_on),
            found_waiting=bool(was.pending_quantity or was.pending_product_id),
            under_way=charging.first() if kind.startswith("cancel") else None,
        )
    )
    return True


def change(*conditions, **columns):
    """Register a change to a live subscription that meets the conditions."""

    def register(function):
        def act(world):
            live = world.subscriptions.filter(status__in=("active", "paused", "past_due", "error"))
            fit = live.filter(*conditions, **columns)
            aim = world.random.random()
            if aim < 0.15:
                likely = fit.filter(installments__status="open")
            else:  # Changes meet each other on a few subscriptions.
                likely = fit.filter(reference__in=world.changed_lately) if aim < 0.5 else fit
            if subscription := world.pick(likely) or world.pick(fit):
                world.changed_lately.append(subscription.reference)
                function(world, subscription)

        CHANGES.append(act)
        return function

    return register


def _soon(world, most):
    return world.today + timedelta(days=world.random.randint(1, most))


@change(cancel_on=None)
def pause(world, subscription):
    served = (subscription.orders_delivered, subscription.installments_settled)
    # The records do not tell whether an owed installment came before a pause ran out, or after.
    owes = world.terms(subscription).served_out(*served, 0)[1] > served[1]
    until = None if owes or world.random.random() < 0.5 else _soon(world, 20)
    name = "pause, dated" if until else "pause, open"
    make(world, name, subscription, changes.pause, until, value=until)


@change(paused_on__isnull=False)
def resume(world, subscription):
    make(world, "resume", subscription, changes.resume)


@change(cancel_on__isnull=False)
def uncancel(world, subscription):
    make(world, "uncancel", subscription, changes.uncancel)


@change(_DELIVERING)
def skip(world, subscription):
    make(world, "skip", subscription, changes.skip, subscription.order_next_date)


@change(_DELIVERING, ~Q(skipped_dates=[]))
def unskip(world, subscription):
    make(world, "unskip", subscription, changes.unskip, subscription.skipped[-1])


@change(paused_on=None)
def reschedule(world, subscription):
    day = _soon(world, 14)
    make(world, "reschedule", subscription, changes.reschedule, day, value=day)


@change(_DELIVERING)
def order_now(world, subscription):
    day = subscription.order_next_date
    if make(world, "order now", subscription, changes.order_now, day, value=day):
        context = world.shopper(subscription.account)
        with world.undisturbed():  # It is not noted, so the judge allows it no effect.
            world.attempt("order now, again", changes.order_now, context, subscription, day)


@change(order_anchor__isnull=False)
def quantity(world, subscription):
    number = world.random.randint(1, 9)
    make(world, "quantity", subscription, changes.change_quantity, number, value=number)


@change(order_anchor__isnull=False)
def swap_product(world, subscription):
    terms, term = world.customers.offer(world.terms(subscription), same_schedules=True)
    make(world, "swap, same schedules", subscription, changes.swap, term.product, value=terms)


@change(order_anchor__isnull=False)
def swap_schedules(world, subscription):
    terms, term = world.customers.offer(world.terms(subscription), same_schedules=False)
    make(world, "swap, other schedules", subscription, changes.swap, None, term, value=terms)


@change()
def move_house(world, subscription):
    street = world.unique("street")

    def service(context, live):
        return changes.change_addresses(context, live, ship_to=address(address1=street))

    make(world, "address", subscription, service, value=street)


@change(term_end__isnull=False)
def auto_renew(world, subscription):
    on = not subscription.auto_renew
    make(world, "auto-renew", subscription, changes.set_auto_renew, on, value=on)


@change(new_price_on=None)
def price(world, subscription):
    amount, on = world.customers.price(subscription.currency), _soon(world, 10)
    override = world.random.random() < 0.7  # Without it, a rise comes too soon.

    def service(context, live):
        money = Money(amount, live.currency)
        return changes.change_price(context, live, money, on, override=override)

    make(world, "price", subscription, service, value=(amount, on), staff=True)
