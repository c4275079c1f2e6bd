"""Where the data of one account is held."""

import re
from functools import cached_property
from typing import Any

from django.apps import apps
from django.contrib.admin.models import LogEntry
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import User
from django.contrib.contenttypes.models import ContentType
from django.contrib.sessions.models import Session
from django.db.models import Q, QuerySet
from django.db.models.functions import Lower

from orders.models import Account, ContactAddress, Membership, Order, Storefront
from subscriptions.models import (
    ApiToken,
    Consent,
    Email,
    Event,
    EventType,
    IdempotentRequest,
    Installment,
    Subscription,
    WebhookAttempt,
    WebhookDelivery,
)
from subscriptions.scope import scope_of

Rows = QuerySet[Any]  # Of any model.

_ADDRESSES = ("ship_to", "bill_to")
_LOGIN_RECORDS = ("axes.AccessAttempt", "axes.AccessFailureLog", "axes.AccessLog")


class Holdings:
    """Its rows in every storefront. Some are found by what erasing removes, so ask first."""

    def __init__(self, account: Account) -> None:
        self.account = account
        self.subscriptions = account.subscriptions.all()
        self.orders = account.orders.all()
        self.payments = account.payments.all()
        self.stored_payments = account.stored_payments.all()
        self.installments = Installment.objects.filter(subscription__account=account)
        self.consents = Consent.objects.filter(order__account=account)

    def storefronts(self) -> QuerySet[Storefront]:
        dealings: tuple[Rows, ...] = (self.subscriptions, self.orders, self.stored_payments)
        ids = {pk for rows in dealings for pk in _column(rows, "storefront")}
        return Storefront.objects.filter(pk__in=ids)

    def are_open_to(self, user: User | None, permission: str) -> bool:
        """Staff must work for each of its storefronts. No user is the shop's own code."""
        if user is None:
            return True
        works_there = all(scope_of(user).includes(each.pk) for each in self.storefronts())
        return user.is_staff and user.has_perm(permission) and works_there

    @cached_property
    def events(self) -> QuerySet[Event]:
        owners: dict[str, Rows] = {
            "subscription": self.subscriptions,
            "order": self.orders,
            "payment": self.payments,
        }
        # One query each, since a database uses no index for an OR of subqueries.
        found = (Event.objects.filter(Q((f"{name}__in", rows))) for name, rows in owners.items())
        return Event.objects.filter(pk__among={pk for rows in found for pk in _column(rows)})

    @cached_property
    def addresses(self) -> QuerySet[ContactAddress]:
        """With those that were replaced, which only an event still names."""
        ids = _column(self.account.saved_addresses.all(), "address")
        for name in _ADDRESSES:
            ids |= _column(self.subscriptions, name) | _column(self.orders, name)
        for event in self.events.filter(type=EventType.ADDRESS_CHANGED):
            ids |= {pk for side in ("old", "new") for pk in event.data[side].values() if pk}
        return ContactAddress.objects.filter(pk__among=ids)

    @cached_property
    def users(self) -> QuerySet[User]:
        """Members and former members who are not staff, and whom no other account has."""
        former = _column(self.events, "actor") | _column(self._emails_about_it, "user")
        for model in (Subscription, Order):
            former |= _column(model.objects.filter(account=self.account), "user")
        for model in (Subscription, Order):
            elsewhere = model.objects.filter(user__in=former).exclude(account=self.account)
            former -= _column(elsewhere, "user")
        ids = former | _column(self.account.memberships.all(), "user")
        others = Membership.objects.filter(user__in=ids).exclude(account=self.account)
        ids -= _column(others, "user")
        return User.objects.filter(pk__in=ids, is_staff=False, is_superuser=False)

    @property
    def emails(self) -> QuerySet[Email]:
        return self._emails_about_it | Email.objects.filter(user__in=self.users)

    @property
    def _emails_about_it(self) -> QuerySet[Email]:
        return Email.objects.filter(about__account=self.account.pk)

    @property
    def webhook_deliveries(self) -> QuerySet[WebhookDelivery]:
        return WebhookDelivery.objects.filter(event__in=self.events)

    @property
    def webhook_attempts(self) -> QuerySet[WebhookAttempt]:
        return WebhookAttempt.objects.filter(delivery__in=self.webhook_deliveries)

    @property
    def api_tokens(self) -> Rows:
        tokens: Rows = ApiToken.objects.filter(user__in=self.users)
        return tokens

    @property
    def api_requests(self) -> QuerySet[IdempotentRequest]:
        """Those of its users, and anyone's whose answer shows the account or a record of it."""
        pk, quoted = self.account.pk, r'"([^"\\]|\\.)*"'
        shapes = [
            rf'"account":(\{{"id":)?{pk}[,}}]',
            rf'^\{{"id":{pk},"number":{quoted},"name":',
        ]
        if checkouts := _column(self.orders.filter(recurring=False), "number"):
            numbers = "|".join(map(re.escape, sorted(checkouts)))
            shapes.append(rf'"order":\{{"id":[0-9]+,"number":"({numbers})"')
        shown = Q(answer__regex="|".join(shapes))
        return IdempotentRequest.objects.filter(shown | Q(user__in=self.users))

    @property
    def admin_log(self) -> QuerySet[LogEntry]:
        subjects: tuple[Rows, ...] = (
            Account.objects.filter(pk=self.account.pk),
            *(self.subscriptions, self.orders, self.payments, self.stored_payments),
            *(self.users, self.emails),
        )
        about = Q()
        for rows in subjects:
            kind = ContentType.objects.get_for_model(rows.model)
            about |= Q(content_type=kind, object_id__in=[str(pk) for pk in _column(rows)])
        return LogEntry.objects.filter(about)

    @property
    def login_attempts(self) -> list[Rows]:
        """They name what was typed, not a user."""
        names = _column(self.users, "username") | _column(self.users, "email")
        return [
            apps.get_model(label)
            .objects.alias(typed=Lower("username"))
            .filter(typed__in=[name.lower() for name in names])
            for label in _LOGIN_RECORDS
        ]

    @property
    def sessions(self) -> QuerySet[Session]:
        """Only its encoded data says whose a session is, so all are read."""
        ids = {str(pk) for pk in _column(self.users)}
        every = Session.objects.iterator() if ids else ()
        keys = [each.pk for each in every if each.get_decoded().get(SESSION_KEY) in ids]
        return Session.objects.filter(pk__in=keys)


def _column(rows: Rows, name: str = "pk") -> set[Any]:
    """Its values, without blanks."""
    return set(filter(None, rows.values_list(name, flat=True)))
