"""Storing a batch of records in a fixed number of statements."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import TypeVar

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User
from django.db import models

from orders.models import Account, KitComponent, Membership, Product, Storefront
from payments.models import StoredPayment
from subscriptions.engine import bulk
from subscriptions.importing.records import Phase, SubscriptionRecord
from subscriptions.models import Event, EventType, SubProdTerm, Subscription, SubscriptionComponent

_Row = TypeVar("_Row", bound=models.Model)
_Records = Sequence[SubscriptionRecord]


class Writer:
    """Call `write` inside a transaction. It leaves each subscription linked, as a run sees it."""

    def __init__(self, storefront: Storefront, now: datetime, actor: User | None) -> None:
        self.storefront, self.now, self.actor = storefront, now, actor
        self._no_password = make_password(None)

    def write(self, records: _Records) -> None:
        self._link_accounts(records)
        self._link_users(records)
        self._link_payments(records)
        self._link_products(records)
        self._link_terms(records)
        self._link_addresses(records)
        subscriptions = [record.subscription for record in records]
        for record in records:
            subscription = record.subscription
            subscription.storefront = self.storefront
            subscription.phases = [
                _modifier(subscription, phase, sequence)
                for sequence, phase in enumerate(record.phases, start=1)
            ]
        bulk.insert([*subscriptions, *(phase for s in subscriptions for phase in s.phases)])
        bulk.insert([component for s in subscriptions for component in s.kit])
        bulk.insert([self._event(subscription) for subscription in subscriptions])

    def _link_accounts(self, records: _Records) -> None:
        accounts = _stored(Account, "number", (record.account for record in records))
        granted = set()
        for record in records:
            account = record.subscription.account = accounts[record.account.number]
            if record.account.may_pay_on_account and not account.may_pay_on_account:
                account.may_pay_on_account = True
                granted.add(account.pk)
        Account.objects.filter(pk__in=granted).update(may_pay_on_account=True)

    def _link_users(self, records: _Records) -> None:
        records = [record for record in records if record.email]
        users = _stored(
            User,
            "username",
            (User(username=r.email, email=r.email, password=self._no_password) for r in records),
        )
        known = Membership.objects.filter(user__in=users.values())
        members = set(known.values_list("account", "user"))
        joining = []
        for record in records:
            user = record.subscription.user = users[record.email]
            account_id = record.subscription.account_id
            if (account_id, user.pk) not in members:
                members.add((account_id, user.pk))
                joining.append(Membership(account_id=account_id, user_id=user.pk, role=record.role))
        bulk.insert(joining)

    def _link_payments(self, records: _Records) -> None:
        """One stored payment per account and token, since cycles merge only if they share it."""
        stored = defaultdict(list)
        accounts = {record.subscription.account_id for record in records if record.payment}
        for known in StoredPayment.objects.filter(account__in=accounts).order_by("-enabled", "pk"):
            if known.storefront_id == self.storefront.pk:
                stored[known.account_id, known.payment_type, known.token].append(known)
        new = []
        for record in records:
            if not (wanted := record.payment):
                continue
            account_id = record.subscription.account_id
            alike = stored[account_id, wanted.payment_type, wanted.token]
            fitting = (
                known
                for known in alike
                if not record.payment_state_known or _state(known) == _state(wanted)
            )
            if not (payment := next(fitting, None)):
                payment = wanted
                payment.storefront_id, payment.account_id = self.storefront.pk, account_id
                alike.append(payment)
                new.append(payment)
            record.subscription.stored_payment = payment
        bulk.insert(new)

    def _link_products(self, records: _Records) -> None:
        parts = {component.sku for record in records for component in record.components or ()}
        wanted = [record.product for record in records]
        wanted += [record.pending_product for record in records if record.pending_product]
        wanted += [Product(sku=sku, name=sku) for sku in sorted(parts)]
        products = _stored(Product, "sku", wanted)
        kits = defaultdict(list)
        for part in KitComponent.objects.filter(kit__in=products.values()).select_related(
            "product"
        ):
            kits[part.kit_id].append((part.product, part.quantity))
        for record in records:
            subscription = record.subscription
            subscription.product = products[record.product.sku]
            if record.pending_product:
                subscription.pending_product = products[record.pending_product.sku]
            kit = kits[subscription.product_id]
            if record.components is not None:
                kit = [(products[each.sku], each.quantity) for each in record.components]
            subscription.kit = [
                SubscriptionComponent(subscription=subscription, product=product, quantity=quantity)
                for product, quantity in kit
            ]

    def _link_terms(self, records: _Records) -> None:
        """A term only lends its display names, so one that the catalogue lacks is left out."""
        codes = {record.term_code for record in records if record.term_code}
        offered = SubProdTerm.objects.filter(
            storefront=self.storefront, parent=None, code__in=codes
        )
        terms = {(term.product_id, term.code): term for term in offered}
        for record in records:
            record.subscription.term = terms.get((record.subscription.product_id, record.term_code))

    def _link_addresses(self, records: _Records) -> None:
        addresses = []
        for record in records:
            subscription = record.subscription
            subscription.ship_to = record.ship_to and record.ship_to.copy()
            subscription.bill_to = record.bill_to and record.bill_to.copy()
            addresses += [subscription.ship_to, subscription.bill_to]
        bulk.insert(list(filter(None, addresses)))

    def _event(self, subscription: Subscription) -> Event:
        return Event(
            storefront_id=self.storefront.pk,
            type=EventType.IMPORTED,
            occurred_at=self.now,
            actor=self.actor,
            subscription_id=subscription.pk,
            # The audit needs the counts, as what was served elsewhere has no records here.
            data={
                "status": subscription.status,
                "orders_delivered": subscription.orders_delivered,
                "installments_settled": subscription.installments_settled,
                "phases": [phase.installments_settled for phase in subscription.phases],
            },
        )


def _stored(model: type[_Row], key: str, wanted: Iterable[_Row]) -> dict[str, _Row]:
    """Rows by their unique `key`: those that exist, and else the first one wanted, inserted."""
    first: dict[str, _Row] = {}
    for row in wanted:
        first.setdefault(getattr(row, key), row)
    found = model._default_manager.filter(**{f"{key}__in": list(first)})
    existing = {getattr(row, key): row for row in found}
    bulk.insert([row for value, row in first.items() if value not in existing])
    return first | existing


def _state(payment: StoredPayment) -> tuple[object, ...]:
    expiry = payment.expiry_month, payment.expiry_year, payment.end_date
    return payment.enabled, payment.hard_declined, expiry


def _modifier(parent: Subscription, phase: Phase, sequence: int) -> Subscription:
    return Subscription(
        parent_id=parent.pk,
        reference=parent.reference,
        generation=parent.generation,
        storefront_id=parent.storefront_id,
        account_id=parent.account_id,
        product_id=parent.product_id,
        start_date=parent.start_date,
        sequence=sequence,
        installment_count=phase.count,
        installments_settled=phase.count - phase.remaining,
        auto_renew=phase.auto_renew,
        currency=parent.currency,
        recurring_price=phase.price,
    )
