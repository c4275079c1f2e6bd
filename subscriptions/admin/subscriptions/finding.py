"""The list's search box and filters."""

from collections.abc import Mapping
from datetime import timedelta
from functools import reduce
from operator import or_
from typing import Any

from django.contrib import admin
from django.contrib.admin.options import IncorrectLookupParameters
from django.db.models import Q, QuerySet
from django.http import HttpRequest

from orders.models import Account, Membership, OrderItem, Product, ProductStatus
from payments.models import PURCHASE_ORDER
from subscriptions.admin.failures import FAILURES
from subscriptions.models import Status, Subscription
from subscriptions.models.pending import WAITS_FOR_BALANCE
from subscriptions.models.statuses import LIVE
from subscriptions.scope import Scope, scope_of

_FEW = 500
_MOST_WORDS = 6


def matching(scope: Scope, text: str) -> Q:
    """Each table is searched by itself, since an OR across joins would read their product."""
    rows = scope.narrow(Subscription.objects.top_level()).values_list("pk", flat=True)
    people = Membership.objects.filter(
        _has_words(text, "user__email", "user__first_name", "user__last_name")
    )
    found = rows.filter(Q(reference__icontains=text) | _in_order(text)).union(
        rows.filter(account__in=Account.objects.filter(_has_words(text, "name", "number"))),
        rows.filter(account__in=people.values("account")),
        rows.filter(product__in=Product.objects.filter(_has_words(text, "sku", "name"))),
        all=True,
    )
    ids = list(found[: _FEW + 1])
    if not ids:  # Last, because every order has addresses too, which makes this the largest table.
        field = "ship_to__email" if "@" in text else "ship_to__name"
        found = rows.filter(_has_words(text, field))
        ids = list(found[: _FEW + 1])
    return Q(pk__in=ids if len(ids) <= _FEW else found)


def _has_words(text: str, *fields: str) -> Q:
    return Q(
        *(
            reduce(or_, (Q((f"{field}__icontains", word)) for field in fields))
            for word in text.split()[:_MOST_WORDS]
        )
    )


def _in_order(number: str) -> Q:
    """Every generation of what that order was for."""
    items = OrderItem.objects.filter(order__number__in={number, number.upper()})
    owners = items.values_list("subscription__storefront", "subscription__reference")
    return reduce(or_, (Q(storefront=s, reference=r) for s, r in set(owners) if r), Q())


class _Choices(admin.SimpleListFilter):
    unfiltered = Q()

    def options(self, request: HttpRequest) -> Mapping[str, tuple[str, Q]]:
        """By value in the address: its label, and what it selects."""
        raise NotImplementedError

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        self._options = self.options(request)
        return [(value, label) for value, (label, _selects) in self._options.items()]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not (value := self.value()):
            return queryset.filter(self.unfiltered)
        if value not in self._options:
            raise IncorrectLookupParameters
        return queryset.filter(self._options[value][1])


class StatusFilter(_Choices):
    title = "status"
    parameter_name = "status__exact"
    unfiltered = ~Q(status=Status.RENEWED)

    def options(self, request: HttpRequest) -> Mapping[str, tuple[str, Q]]:
        labels = dict(Status.choices) | {Status.RENEWED.value: "Past generations"}
        return {"live": ("Not ended", LIVE)} | {
            status: (str(label), Q(status=status)) for status, label in labels.items()
        }


class FailureFilter(_Choices):
    title = "why it fails"
    parameter_name = "failure"

    def options(self, request: HttpRequest) -> Mapping[str, tuple[str, Q]]:
        failing = Q(status__in=(Status.PAST_DUE, Status.ERROR))
        return {"any": ("Any reason", failing)} | {
            code: (failure.name, failing & Q(failure_code=code))
            for code, failure in FAILURES.items()
        }


class ComingFilter(_Choices):
    title = "what is coming"
    parameter_name = "coming"

    def options(self, request: HttpRequest) -> Mapping[str, tuple[str, Q]]:
        storefronts = list(scope_of(request.user).storefronts())

        def within(days: int, *columns: str) -> Q:
            """By each storefront's own clock."""
            reached = Q(pk=None)
            for storefront in storefronts:
                last = storefront.date_of(storefront.now()) + timedelta(days=days)
                for column in columns:
                    reached |= Q((f"{column}__lte", last), storefront=storefront)
            return reached

        going = Q(status=Status.ACTIVE, cancel_on=None)
        dates = ("order_next_date", "installment_next_date")
        changing = WAITS_FOR_BALANCE | Q(new_price_on__isnull=False)
        return {
            "today": ("Due by today", going & within(0, *dates)),
            "week": ("Due within 7 days", going & within(7, *dates)),
            "term_end": ("Term ends within 30 days", going & within(30, "term_end")),
            "cancelling": ("Cancelling", LIVE & Q(cancel_on__isnull=False)),
            "change": ("A change is pending", LIVE & changing),
        }


class ProductFilter(_Choices):
    title = "product"
    parameter_name = "product_is"

    def options(self, request: HttpRequest) -> Mapping[str, tuple[str, Q]]:
        return {"discontinued": ("Discontinued", LIVE & ~Q(product__status=ProductStatus.ENABLED))}


class PaymentFilter(_Choices):
    title = "payment"
    parameter_name = "payment"

    def options(self, request: HttpRequest) -> Mapping[str, tuple[str, Q]]:
        by_order = Q(stored_payment__payment_type=PURCHASE_ORDER)
        return {
            "card": ("Card", Q(stored_payment__isnull=False) & ~by_order),
            "po": ("Purchase order", by_order),
            "none": ("On account, or none", Q(stored_payment=None)),
        }
