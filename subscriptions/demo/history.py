"""Living through the roaster's year. Every step can be repeated, so a build can be resumed."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max, Q
from django.utils.crypto import get_random_string

from orders.models import Account, Role, Storefront
from payments.models import PURCHASE_ORDER, StoredPayment
from subscriptions.demo.catalog import stock
from subscriptions.demo.customers import CUSTOMERS, Customer
from subscriptions.engine.run import run_storefront
from subscriptions.models import FINAL_STATUSES, RunStatus, Status, Subscription
from subscriptions.services import Context, When
from subscriptions.services.checkout import Checkout, CheckoutLine, place_order
from subscriptions.storefronts import open_storefront

SLUG = "demo"
NAME = "Example Coffee Roasters"
ADMIN = "demo-admin"
DAYS = 365


@transaction.atomic
def open_shop() -> Storefront:
    """The demo storefront, opened a year ago if it is not there yet."""
    if storefront := Storefront.objects.filter(slug=SLUG).first():
        return storefront
    storefront = Storefront(
        slug=SLUG, name=NAME, currencies=["USD"], time_zone="America/New_York", sandbox=True
    )
    open_storefront(storefront)
    stock(storefront, storefront.date_of(storefront.now()) - timedelta(days=DAYS))
    return storefront


def live_until(storefront: Storefront, now: datetime, progress: Callable[[int, int], None]) -> None:
    """Play each day since the last finished run."""
    today = storefront.date_of(now)
    opening: date = storefront.price_lists.earliest("pk").effective_start or today
    last_run = storefront.runs.filter(status=RunStatus.FINISHED).aggregate(at=Max("as_of"))["at"]
    first = (storefront.date_of(last_run) - opening).days + 1 if last_run else 0
    last = (today - opening).days
    for day in range(first, last + 1):
        morning = datetime.combine(opening + timedelta(days=day), time(9), storefront.zone)
        moment = min(morning, now)
        for customer in CUSTOMERS:
            _act(storefront, moment, customer, day)
        if day == last or not _is_quiet(storefront, morning.date()):
            run_storefront(storefront, moment)
        if day < last:  # History is not news.
            storefront.events.filter(awaits_email=True).update(awaits_email=False)
        progress(day, last)


def new_logins() -> list[tuple[str, str, str]]:
    """Role, username and a fresh password. The earlier passwords stop working."""
    admin, _ = User.objects.get_or_create(
        username=ADMIN, defaults={"is_staff": True, "is_superuser": True}
    )
    company, person = (User.objects.get(username=customer.email) for customer in CUSTOMERS[:2])
    logins = []
    for role, user in (("Staff", admin), ("Company", company), ("Person", person)):
        password = get_random_string(16)
        user.set_password(password)
        user.save(update_fields=["password"])
        logins.append((role, user.username, password))
    return logins


def _is_quiet(storefront: Storefront, today: date) -> bool:
    """Leaving out the runs that would find nothing shortens the wait."""
    dates = ("order_next_date", "installment_next_date", "term_end", "cancel_on")
    reached = Q(*((f"{name}__lte", today) for name in dates), _connector=Q.OR)
    work = (Q(status=Status.ACTIVE) & reached) | Q(retry_date__lte=today)
    return not Subscription.objects.top_level().filter(work, storefront=storefront).exists()


def _act(storefront: Storefront, now: datetime, customer: Customer, day: int) -> None:
    if day == customer.joins:
        _check_out(_sign_in(storefront, now, customer), customer)
    if customer.new_card and day == customer.new_card[0]:
        context = _sign_in(storefront, now, customer)
        card = _payment_method(context, "sandbox", customer.new_card[1], "Mastercard 4444")
        for subscription in _running(context):
            context.hooks.update_subscription_payment(context, subscription, card)
    if customer.cancels and day == customer.cancels[0]:
        context = _sign_in(storefront, now, customer)
        for subscription in _running(context):
            context.hooks.cancel_subscription(
                context, subscription, When.PERIOD_END, customer.cancels[1]
            )


@transaction.atomic
def _sign_in(storefront: Storefront, now: datetime, customer: Customer) -> Context:
    account, _ = Account.objects.get_or_create(
        number=customer.account_number,
        defaults={"name": customer.name, "may_pay_on_account": bool(customer.purchase_order)},
    )
    user = User.objects.filter(username=customer.email).first()
    user = user or User.objects.create_user(customer.email, customer.email)
    account.memberships.get_or_create(user=user, defaults={"role": Role.MANAGER})
    return Context(storefront, now, user, account, customer.locale)


def _check_out(context: Context, customer: Customer) -> None:
    terms = {term.code: term for term in context.storefront.terms.select_related("product")}
    lines = [
        CheckoutLine(terms[code].product, quantity, terms[code])
        for code, quantity in customer.cart.items()
    ]
    if customer.purchase_order:
        method = _payment_method(context, PURCHASE_ORDER, customer.purchase_order)
    else:
        method = _payment_method(context, "sandbox", "ok", "Visa 4242")
    checkout = Checkout(key="demo", lines=lines, ship_to=customer.address, stored_payment=method)
    place_order(context, checkout)


def _payment_method(context: Context, kind: str, token: str, name: str = "") -> StoredPayment:
    method, _ = context.storefront.stored_payments.get_or_create(
        account=context.account, payment_type=kind, token=token, display_name=name
    )
    return method


def _running(context: Context) -> list[Subscription]:
    own = Subscription.objects.current().filter(
        storefront=context.storefront, account=context.account
    )
    return list(own.filter(cancel_on=None).exclude(status__in=FINAL_STATUSES))
