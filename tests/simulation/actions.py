"""What shoppers and staff do, between runs and in the middle of a call to the gateway.

To add one, write a function of the world under `@action`. It calls a service inside
`world.attempt()`, which may crash it, and changes nothing that is due: for that, see `changes.py`.
"""

from datetime import timedelta
from decimal import Decimal

from orders.money import Money
from subscriptions.services import changes, payments
from subscriptions.services.checkout import place_order
from tests.simulation.changes import make
from tests.simulation.model import UNIT

#: Each action, and how often it is picked.
ACTIONS = {}


def action(weight):
    def register(function):
        ACTIONS[function] = weight
        return function

    return register


@action(3)
def check_out(world):
    account, currency, checkout = world.customers.cart()
    for _ in range(world.random.randint(1, 3)):  # An impatient shopper sends the cart again.
        context = world.context(account=account, currency=currency)
        world.attempt("checkout", place_order, context, checkout)


@action(2)
def cancel(world):
    statuses = ("active", "paused", "past_due", "error")
    live = world.subscriptions.filter(status__in=statuses, cancel_on=None)
    being_charged = live.filter(installments__status="open")
    subscription = (world.random.random() < 0.7 and world.pick(being_charged)) or world.pick(live)
    if not subscription:
        return
    when = world.random.choice(list(changes.When))
    make(world, f"cancel {when}", subscription, changes.cancel, when, staff=True)


@action(4)
def new_card(world):
    stopped = world.subscriptions.filter(status="error")
    paying = world.subscriptions.filter(status="active", stored_payment__isnull=False)
    for _ in range(min(8, stopped.count()) or 1):
        if subscription := world.pick(stopped) or world.pick(paying):
            replace_card(world, subscription)


def replace_card(world, subscription):
    card = world.customers.card(subscription.account)
    sharing = world.subscriptions.filter(stored_payment=subscription.stored_payment_id or 0)
    for each in sharing.order_by("reference"):
        world.attempt("new card", changes.change_payment_method, world.context(), each, card)


@action(1)
def retry(world):
    if subscription := world.pick(world.subscriptions.filter(status__in=("past_due", "error"))):
        world.attempt("retry", changes.retry, world.context(), subscription)


@action(1)
def pay_now(world):
    if subscription := world.pick(world.subscriptions.filter(status__in=("past_due", "error"))):
        world.attempt("pay now", changes.pay_now, world.context(), subscription)


@action(3)
def refund(world):
    recent = world.storefront.payments.filter(date__gte=world.today - timedelta(days=7))
    if charge := world.pick(recent.filter(charge=None, status="succeeded")):
        for _ in range(world.random.randint(1, 3)):  # Together they often ask for too much.
            part = charge.amount.amount * Decimal(world.random.randint(20, 70)) / 100
            amount = Money(part.quantize(UNIT[charge.currency]), charge.currency)
            asked = world.random.choice([amount, amount, None])
            world.attempt("refund", payments.refund, world.context(), charge, asked)


@action(3)
def decide_a_doubt(world):
    """Staff read the truth in the gateway's dashboard, which works while its API is down."""
    payment = world.pick(world.storefront.payments.open().filter(status="unknown"))
    if not payment or payment.processor == "po":
        return
    truth = world.bank.void(payment).outcome
    if truth == "succeeded" and world.random.random() < 0.3 and not world.bank.down:
        with world.faults.suspended():  # A slip, which the gateway's own word must overrule.
            world.attempt("mistaken mark", payments.mark_not_taken, world.context(), payment)
    elif truth == "succeeded":
        world.attempt("mark paid", payments.mark_paid, world.context(), payment)
    elif truth != "pending":
        world.attempt("mark not taken", payments.mark_not_taken, world.context(), payment)


@action(1)
def run_again(world):
    """Inside a gateway call, this is a second run that may take over from a stalled first."""
    world.wait(world.random.choice([1, 20, 20]))
    world.run()
