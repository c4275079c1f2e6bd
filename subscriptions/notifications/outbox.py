"""Turning occasions into one waiting email for each person who should hear of them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.conf import settings
from django.contrib.auth.models import User

from orders.models import Account, Membership, Order, Role
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.models import Email, EmailKind, Subscription
from subscriptions.scope import scope_of
from subscriptions.services.payments import DECIDE


@dataclass(frozen=True, slots=True)
class Occasion:
    """Occasions of one kind and key make one email per recipient."""

    kind: EmailKind
    key: str
    #: Gives the account, the buyer and the language. None for staff.
    bought: Subscription | Order | None
    #: What the email's wording starts from. Of several occasions, dicts in here are joined.
    about: Map
    due_at: datetime


class Recipients:
    """Who hears about an account's purchases. One query per level of the hierarchy, and one."""

    def __init__(self, accounts: Iterable[int]) -> None:
        self._parents: dict[int, int | None] = {}
        level = set(accounts)
        while level:
            self._parents |= dict(
                Account.objects.filter(pk__among=level).values_list("pk", "parent")
            )
            level = {pk for pk in self._parents.values() if pk and pk not in self._parents}
        self._roles: dict[int, dict[int, str]] = defaultdict(dict)
        members = Membership.objects.filter(account__among=self._parents, user__is_active=True)
        reachable = members.exclude(user__email="").order_by("pk")
        for account, user, role in reachable.values_list("account", "user", "role"):
            self._roles[account][user] = role

    def of(self, bought: Subscription | Order) -> list[int]:
        return self.in_place_of(bought.user_id, bought.account_id)

    def in_place_of(self, user: int | None, account: int) -> list[int]:
        """The user, while they may make changes; else the nearest managers; else, as a viewer."""
        managers = self._managers(account)
        role = self._roles[account].get(user) if user else None
        if user and (role == Role.BUYER or any(user in level for level in managers)):
            return [user]
        return next(filter(None, managers), [user] if user and role else [])

    def _managers(self, account: int) -> list[list[int]]:
        """Its own, then its parent's, and so on."""
        chain = [account]
        while (parent := self._parents.get(chain[-1])) and parent not in chain:
            chain.append(parent)
        return [[u for u, role in self._roles[pk].items() if role == Role.MANAGER] for pk in chain]


def notice_time(context: Context, notice: str, day: date) -> datetime:
    """When the notice of something on `day` goes out: its period before, or else now."""
    first = day - timedelta(days=settings.PERENNIAL_NOTICE_DAYS[notice])
    return max(datetime.combine(first, time.min, context.storefront.zone), context.now)


def queue(context: Context, occasions: Sequence[Occasion], staff_permission: str = DECIDE) -> None:
    """An email that is already there, waiting or not, stays as it is."""
    recipients = Recipients(o.bought.account_id for o in occasions if o.bought)
    staff = _staff(context, staff_permission) if any(o.bought is None for o in occasions) else []
    emails: dict[tuple[str, int], Email] = {}
    for occasion in occasions:
        bought, key = occasion.bought, f"{occasion.kind}:{occasion.key}"
        for user in recipients.of(bought) if bought else staff:
            if (key, user) not in emails:
                emails[key, user] = Email(
                    storefront=context.storefront,
                    key=key,
                    user_id=user,
                    kind=occasion.kind,
                    locale=bought.locale if bought else "",
                    about={"account": bought.account_id} if bought else {},
                    due_at=occasion.due_at,
                    next_attempt_at=occasion.due_at,
                )
            about = emails[key, user].about
            for name, value in occasion.about.items():
                about[name] = about.get(name, {}) | value if isinstance(value, dict) else value
    Email.objects.bulk_create(emails.values(), ignore_conflicts=True)


def pass_on(email: Email, recipients: Recipients) -> None:
    """Queue it for those who have taken its recipient's place since it was queued."""
    account = email.about.get("account")
    users = recipients.in_place_of(email.user_id, account) if account else []
    same = ("storefront_id", "key", "kind", "locale", "about", "due_at", "next_attempt_at")
    values = {name: getattr(email, name) for name in same}
    copies = [Email(user_id=user, **values) for user in users if user != email.user_id]
    Email.objects.bulk_create(copies, ignore_conflicts=True)


def _staff(context: Context, permission: str) -> list[int]:
    able = User.objects.with_perm(permission, backend="django.contrib.auth.backends.ModelBackend")
    staff = able.filter(is_staff=True).exclude(email="")
    return [user.pk for user in staff if scope_of(user).includes(context.storefront.pk)]
