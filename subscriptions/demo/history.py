"""Living through the roaster's year. Every step can be repeated, so a build can be resumed."""

from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta

from django.contrib.auth.models import Group, User
from django.db import transaction
from django.db.models import Max
from django.utils.crypto import get_random_string
from django.utils.text import slugify

from orders.models import Storefront
from subscriptions.demo.catalog import stock
from subscriptions.demo.customers import DAYS, REGULARS, Customer
from subscriptions.demo.doings import act, deliver
from subscriptions.engine.run import run_storefront
from subscriptions.models import RunStatus
from subscriptions.roles import ROLES
from subscriptions.services import Context
from subscriptions.storefronts import open_storefront

SLUG = "demo"
NAME = "Example Coffee Roasters"
ADMIN = "demo-admin"
# A run catches up on the days before it, so fewer of them tell the same story sooner.
_DAYS_BETWEEN_OLD_RUNS = 7
_RECENT_DAYS = 6


@transaction.atomic
def open_shop() -> Storefront:
    """The demo storefront, opened a year ago if it is not there yet."""
    if storefront := Storefront.objects.filter(slug=SLUG).first():
        return storefront
    storefront = Storefront(
        slug=SLUG, name=NAME, currencies=["USD", "EUR"], time_zone="America/New_York", sandbox=True
    )
    open_storefront(storefront)
    stock(storefront, storefront.date_of(storefront.now()) - timedelta(days=DAYS))
    return storefront


def live_until(
    storefront: Storefront,
    now: datetime,
    customers: Sequence[Customer],
    progress: Callable[[int, int], None],
) -> None:
    """Play each day since the last finished run."""
    today = storefront.date_of(now)
    opening: date = storefront.price_lists.earliest("pk").effective_start or today
    last_run = storefront.runs.filter(status=RunStatus.FINISHED).aggregate(at=Max("as_of"))["at"]
    first = (storefront.date_of(last_run) - opening).days + 1 if last_run else 0
    last = (today - opening).days
    for day in range(first, last + 1):
        morning = datetime.combine(opening + timedelta(days=day), time(9), storefront.zone)
        moment = now if day == last else morning
        for customer in customers:
            act(storefront, moment, customer, day)
        if day > last - _RECENT_DAYS or day % _DAYS_BETWEEN_OLD_RUNS == 0:
            run_storefront(storefront, moment)
            deliver(Context(storefront, moment, staff=True))
        if day < last:  # History is not news.
            storefront.events.filter(awaits_email=True).update(awaits_email=False)
        progress(day, last)


def new_logins() -> list[tuple[str, str, str]]:
    """Role, username and a fresh password. The earlier passwords stop working."""
    admin, _ = User.objects.get_or_create(
        username=ADMIN, defaults={"is_staff": True, "is_superuser": True}
    )
    users = {"Owner": admin}
    for group in Group.objects.filter(name__in=ROLES).order_by("name"):
        users[group.name], _ = User.objects.get_or_create(
            username=f"demo-{slugify(group.name)}", defaults={"is_staff": True}
        )
        users[group.name].groups.add(group)
    for role, customer in zip(("Shopper, a company", "Shopper, a person"), REGULARS, strict=False):
        users[role] = User.objects.get(username=customer.email)
    logins = []
    for role, user in users.items():
        password = get_random_string(16)
        user.set_password(password)
        user.save(update_fields=["password"])
        logins.append((role, user.username, password))
    return logins
