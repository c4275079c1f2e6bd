"""Erasing an account's personal data, while its money records stay."""

import json
import re
import secrets
from collections import Counter
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Model, Q
from django.utils import timezone

from orders.locks import lock_accounts
from orders.models import Account, ContactAddress, OrderStatus, Storefront
from subscriptions.context import Context
from subscriptions.errors import RefusedError
from subscriptions.models import Email, EmailKind, EventType, Run
from subscriptions.models.statuses import FINAL_STATUSES
from subscriptions.privacy.fields import OVERWRITTEN
from subscriptions.privacy.holdings import Holdings, Rows
from subscriptions.privacy.mentions import Mentions
from subscriptions.privacy.references import erased_reference
from subscriptions.scope import scope_of
from subscriptions.services import access

ERASE = "orders.erase_account"

_STAND_IN = re.compile(r"erased-[0-9a-f]{16}")
#: Wherever they are in an event's data. Its other values are ids, dates, amounts and codes.
_FREE_TEXT = ("reason", "tracking")
_MOST_NAMED = 5


@transaction.atomic
def erase_account(
    account: Account, actor: User | None = None, *, dry_run: bool = False
) -> dict[str, int]:
    """How many rows of each kind were changed or deleted. With none, no event is recorded."""
    lock_accounts([account.pk])
    held = Holdings(Account.objects.get(pk=account.pk))
    access.require(held.are_open_to(actor, ERASE))
    _require_nothing_open(held)
    if counts := _Erasure(held).carry_out():
        _announce(held, actor)
    if dry_run:
        transaction.set_rollback(True)
    return counts


def _require_nothing_open(held: Holdings) -> None:
    live = held.subscriptions.current().exclude(status__in=FINAL_STATUSES)
    paid_for = held.installments.holding().values("payment")
    unfinished = held.payments.filter(Q(closed_at=None) | Q(needs_staff=True) | Q(pk__in=paid_for))
    unshipped = held.orders.filter(status__in=(OrderStatus.PENDING, OrderStatus.SUBMITTED))
    obstacles: tuple[tuple[Rows, str], ...] = (
        (live, "Subscriptions are live ({}): cancel them, and wait until they have ended."),
        (unfinished, "Payments are open ({}): let a run finish them, or decide them."),
        (unshipped, "Orders are unshipped ({}): mark them as shipped or cancelled."),
        (held.account.children.all(), "Accounts belong to it ({}): take them off this parent."),
    )
    if reasons := [text.format(_named(rows)) for rows, text in obstacles if rows.exists()]:
        raise RefusedError("account_in_use", " ".join(["It cannot be erased yet.", *reasons]))


def _named(rows: Rows) -> str:
    names = [str(row) for row in rows.order_by("pk")[: _MOST_NAMED + 1]]
    return ", ".join(names[:_MOST_NAMED] + ["…"] * len(names[_MOST_NAMED:]))


def _announce(held: Holdings, actor: User | None) -> None:
    """To the systems that keep copies. An account that never bought is every storefront's."""
    for rows in (held.subscriptions, held.orders, held.payments):
        rows.update(updated_at=timezone.now())
    storefronts = held.storefronts() or scope_of(actor).narrow(Storefront.objects.all())
    for storefront in storefronts:
        context = Context(storefront, storefront.now(), actor, staff=True)
        context.event(EventType.ACCOUNT_ERASED, data={"account": held.account.pk}).save()


class _Erasure:
    def __init__(self, held: Holdings) -> None:
        self.held = held
        self.touched: set[tuple[type[Model], object]] = set()

    def carry_out(self) -> dict[str, int]:
        """Each step comes before those that remove what it finds its rows by."""
        held, account = self.held, Account.objects.filter(pk=self.held.account.pk)
        self._remove_mentions(Mentions(held))
        self._edit_staff_alerts()
        self._overwrite(held.admin_log, held.api_requests.exclude(answer=""))
        self._delete(held.api_requests.filter(user__in=held.users), held.api_tokens)
        self._delete(held.emails, held.sessions, *held.login_attempts)
        self._overwrite(account, held.users, held.addresses, held.subscriptions, held.orders)
        self._overwrite(held.stored_payments, held.payments, held.webhook_attempts)
        book = held.account.saved_addresses.values("address")
        self._delete(ContactAddress.objects.filter(pk__in=book))
        self._delete(held.account.invitations.all(), held.account.memberships.all())
        self._stand_in(account, "number")
        self._stand_in(held.users, "username")
        self._edit_references()
        self._stand_in(held.subscriptions, "bundle")
        self._edit_payments()
        self._edit_events()
        kinds = Counter(str(model._meta.verbose_name_plural) for model, _pk in self.touched)
        return dict(sorted(kinds.items()))

    def _remove_mentions(self, mentions: Mentions) -> None:
        for consent in self.held.consents:
            self._edit(consent, text=mentions.removed_from(consent.text))
        # A run's problems quote exceptions, and so anything.
        troubled = Run.objects.filter(Q(figures__problems__0__isnull=False) | ~Q(failure=""))
        for run in troubled.filter(storefront__in=self.held.storefronts()).select_for_update():
            if problems := [mentions.removed_from(p) for p in run.figures.get("problems", ())]:
                self._edit(run, figures=run.figures | {"problems": problems})
            self._edit(run, failure=mentions.removed_from(run.failure))

    def _edit_staff_alerts(self) -> None:
        """One alert tells of many accounts."""
        references = set(self.held.subscriptions.values_list("storefront", "reference"))
        payments = {(p.storefront_id, str(p.pk)) for p in self.held.payments.all()}
        ours = {"subscriptions": references, "payments": payments}
        for alert in Email.objects.filter(kind=EmailKind.STAFF_ALERT):
            left = {
                kind: {k: v for k, v in told.items() if (alert.storefront_id, k) not in ours[kind]}
                for kind, told in alert.about.items()
                if kind in ours
            }
            self._edit(alert, about=alert.about | left)

    def _edit_references(self) -> None:
        for each in self.held.subscriptions.select_related("storefront"):
            if not _STAND_IN.fullmatch(each.reference):
                self._edit(each, reference=erased_reference(each.storefront, each.reference))

    def _edit_payments(self) -> None:
        """A refund keeps the key of its request, which stops that from refunding again."""
        for payment in self.held.payments.exclude(metadata={}):
            request = payment.charge_id and payment.metadata.get("request")
            self._edit(payment, metadata={"request": request} if request else {})

    def _edit_events(self) -> None:
        # The lock waits for whoever is making deliveries of them.
        for event in self.held.events.order_by("pk").select_for_update(no_key=True):
            self._edit(event, data=_without_free_text(event.data))
        for delivery in self.held.webhook_deliveries.select_related("event__subscription"):
            body, event = json.loads(delivery.body), delivery.event
            reference = event.subscription.reference if event.subscription else None
            body["data"] = _without_free_text(body["data"]) | {"reference": reference}
            self._edit(delivery, body=json.dumps(body, separators=(",", ":")))

    def _stand_in(self, rows: Rows, name: str) -> None:
        """For values that tell rows apart. Rows that shared one still do."""
        for value in set(rows.values_list(name, flat=True)):
            if value and not _STAND_IN.fullmatch(value):
                self._update(rows.filter(**{name: value}), {name: f"erased-{secrets.token_hex(8)}"})

    def _overwrite(self, *kinds: Rows) -> None:
        for rows in kinds:
            values = dict(OVERWRITTEN[rows.model])
            self._update(rows.exclude(**values), values)

    def _edit(self, row: Model, **values: object) -> None:
        """Not by `save`, which an event refuses."""
        if any(getattr(row, name) != value for name, value in values.items()):
            self._update(type(row)._default_manager.filter(pk=row.pk), values)

    def _update(self, rows: Rows, values: dict[str, object]) -> None:
        self._count(rows)
        rows.update(**values)

    def _delete(self, *kinds: Rows) -> None:
        for rows in kinds:
            self._count(rows)
            rows.delete()

    def _count(self, rows: Rows) -> None:
        self.touched.update((rows.model, pk) for pk in rows.values_list("pk", flat=True))


def _without_free_text(data: dict[str, Any]) -> dict[str, Any]:
    """The keys stay, since readers of events expect them."""
    nested = {k: _without_free_text(v) for k, v in data.items() if isinstance(v, dict)}
    return data | nested | {key: "" for key in _FREE_TEXT if key in data}
