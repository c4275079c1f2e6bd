"""The rows that a user may see, in every storefront. Anything else is a 404."""

from functools import cached_property
from typing import Any, TypeVar

from django.contrib.auth.models import User
from django.db.models import Model, QuerySet

from orders.models import Account, Order, Storefront
from payments.models import StoredPayment, TransactionPayment
from subscriptions.context import roles_of
from subscriptions.models import Subscription, SubscriptionQuerySet
from subscriptions.scope import scope_of

Rows = TypeVar("Rows", bound=QuerySet[Any])


class Visible:
    """Staff with a model's view permission see their storefronts' rows, others their accounts'."""

    def __init__(self, user: User) -> None:
        self.user = user

    def storefronts(self) -> QuerySet[Storefront]:
        return self.in_scope(Storefront.objects.all())

    def accounts(self) -> QuerySet[Account]:
        return self._own(Account.objects.all(), "pk")

    def subscriptions(self) -> SubscriptionQuerySet:
        """Every generation."""
        return self._own(Subscription.objects.sold())

    def orders(self) -> QuerySet[Order]:
        return self._own(Order.objects.all())

    def payments(self) -> QuerySet[TransactionPayment]:
        return self._own(TransactionPayment.objects.all())

    def stored_payments(self) -> QuerySet[StoredPayment]:
        return self._own(StoredPayment.objects.all())

    def in_scope(self, rows: Rows) -> Rows:
        return scope_of(self.user).narrow(rows) if self.user.is_staff else rows

    def for_staff(self, rows: Rows) -> Rows:
        """Of a model that belongs to no account."""
        return self.in_scope(rows) if self.all_of(rows.model) else rows.none()

    def all_of(self, model: type[Model]) -> bool:
        permission = f"{model._meta.app_label}.view_{model._meta.model_name}"
        return self.user.is_staff and self.user.has_perm(permission)

    @cached_property
    def account_ids(self) -> list[int]:
        """The accounts in which the user has a role."""
        return list(roles_of(self.user))

    def _own(self, rows: Rows, account: str = "account") -> Rows:
        if self.all_of(rows.model):
            return self.in_scope(rows)
        return rows.filter(**{f"{account}__in": self.account_ids})
