"""Which storefronts a member of staff works for, and so which rows they see."""

from dataclasses import dataclass
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser, User
from django.db.models import Exists, Model, OuterRef, Q, QuerySet

from orders.models import Order, Storefront
from payments.models import StoredPayment
from subscriptions.models import Subscription

Rows = TypeVar("Rows", bound=QuerySet[Any])

#: From models with no `storefront` of their own to the one that they belong to.
_TO_STOREFRONT = {
    "orders.Storefront": "pk",
    "orders.OrderItem": "order__storefront",
    "orders.PriceListItem": "price_list__storefront",
    "subscriptions.Consent": "order__storefront",
    "subscriptions.Installment": "subscription__storefront",
    "subscriptions.NoticeMark": "subscription__storefront",
    "subscriptions.SubProdTermI18n": "term__storefront",
    "subscriptions.SubscriptionComponent": "subscription__storefront",
    "subscriptions.WebhookAttempt": "delivery__endpoint__storefront",
    "subscriptions.WebhookDelivery": "endpoint__storefront",
}
_TO_ACCOUNT = {
    "orders.Account": "pk",
    "orders.Invitation": "account",
    "orders.Membership": "account",
    "orders.SavedAddress": "account",
}
#: Every storefront draws on these, and they tell nothing about a customer.
_SHARED = {"orders.AccountGroup", "orders.KitComponent", "orders.Product", "orders.ProductI18n"}


@dataclass(frozen=True, slots=True)
class Scope:
    #: None for every storefront.
    storefront_ids: frozenset[int] | None

    @property
    def limited(self) -> bool:
        return self.storefront_ids is not None

    def includes(self, storefront_id: int) -> bool:
        return self.storefront_ids is None or storefront_id in self.storefront_ids

    def storefronts(self) -> QuerySet[Storefront]:
        return self.narrow(Storefront.objects.all())

    def reaches(self, model: type[Model]) -> bool:
        """Users, tokens and schedules belong to no storefront, so limited staff see none."""
        return self._condition(model) is not None

    def narrow(self, rows: Rows) -> Rows:
        condition = self._condition(rows.model)
        return rows.none() if condition is None else rows.filter(condition)

    def _condition(self, model: type[Model]) -> Q | None:
        label = model._meta.label
        if self.storefront_ids is None or label in _SHARED:
            return Q()
        if label in _TO_ACCOUNT:
            return self._customers(OuterRef(_TO_ACCOUNT[label]))
        if label in _TO_STOREFRONT or any(f.name == "storefront" for f in model._meta.fields):
            return Q(**{f"{_TO_STOREFRONT.get(label, 'storefront')}__in": self.storefront_ids})
        return None

    def _customers(self, account: OuterRef) -> Q:
        """Accounts that deal with these storefronts, or with none yet, as a new one does."""
        ours, nobodys = Q(), Q()
        dealings: tuple[QuerySet[Any], ...] = (
            Subscription.objects.filter(account=account),
            Order.objects.filter(account=account),
            StoredPayment.objects.filter(account=account),
        )
        for rows in dealings:
            ours |= Q(Exists(rows.filter(storefront__in=self.storefront_ids)))
            nobodys &= ~Q(Exists(rows))
        return ours | nobodys


def scope_of(user: User | AnonymousUser | None) -> Scope:
    """No user is the shop's own code. Read once per user object, as Django does permissions."""
    if user is None or user.is_superuser:
        return Scope(None)
    if isinstance(user, AnonymousUser):
        return Scope(frozenset())
    if "_scope" not in vars(user):
        limits = frozenset(user.staff_limits.values_list("storefront", flat=True))
        vars(user)["_scope"] = Scope(limits or None)
    scope: Scope = vars(user)["_scope"]
    return scope
