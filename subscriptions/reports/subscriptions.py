"""The export of subscriptions, which holds all that an import needs to carry them on."""

import json
from collections.abc import Iterator

from django.db.models import Exists, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from orders.models import ContactAddress, Membership, ProductType, Role
from payments.models import StoredPayment
from subscriptions.importing import lists
from subscriptions.importing.conditions import spell_conditions
from subscriptions.importing.formats.perennial import BILL_COLUMNS, COLUMNS, SHIP_COLUMNS
from subscriptions.models import Installment, Subscription
from subscriptions.reports.sheets import Cell, Sheet
from subscriptions.snapshot import snapshot

_CHUNK_SIZE = 1000
_UNDER_THEIR_OWN_NAMES = (
    *("email", "role", "payment_in_progress"),  # Annotations.
    *("id", "reference", "generation", "status", "bundle", "locale", "quantity", "currency"),
    *("upfront_price", "agreed_shipping", "agreed_tax", "agreed_adjustment"),
    *("start_date", "trial_end", "paused_on", "paused_until", "cancel_on", "cancel_reason"),
    *("ended_on", "failure_code", "last_recurring_failure", "declines", "first_declined_on"),
    *("retry_date", "pending_quantity", "pending_price", "new_price", "new_price_on"),
    "expires_on",
)


def export_subscriptions(subscriptions: QuerySet[Subscription]) -> Sheet:
    """The top-level ones among `subscriptions`, as they all stood at one moment."""
    members = Membership.objects.filter(account=OuterRef("account")).exclude(user__email="")
    buyer = members.filter(user=OuterRef("user"))
    manager = members.filter(role=Role.MANAGER).order_by("pk")
    chosen = (
        Subscription.objects.top_level()
        .filter(pk__in=subscriptions.values("pk"))
        .for_serving()
        .prefetch_related("storefront", "pending_product")
        .annotate(
            email=Coalesce(*(Subquery(m.values("user__email")[:1]) for m in (buyer, manager))),
            role=Coalesce(*(Subquery(m.values("role")[:1]) for m in (buyer, manager))),
            payment_in_progress=Exists(
                Installment.objects.holding().filter(subscription=OuterRef("pk"))
            ),
        )
        .order_by("created_at", "reference", "generation")
    )

    def rows() -> Iterator[list[Cell]]:
        with snapshot():  # Or a run could move the price phases on between two queries.
            for subscription in chosen.iterator(_CHUNK_SIZE):
                cells = _cells(subscription)
                yield [cells.get(column) for column in COLUMNS]

    return Sheet(COLUMNS, rows())


def _cells(subscription: Subscription) -> dict[str, Cell]:
    account, product = subscription.account, subscription.product
    no_components = lists.NO_COMPONENTS if product.type == ProductType.KIT else ""
    return {
        **{column: getattr(subscription, column) for column in _UNDER_THEIR_OWN_NAMES},
        "storefront": subscription.storefront.slug,
        "account": account.number,
        "account_name": account.name,
        "may_pay_on_account": account.may_pay_on_account,
        "tax_exempt": account.tax_exempt,
        "sku": product.sku,
        "product_name": product.name,
        "product_status": product.status,
        "components": lists.spell_components(subscription.kit) or no_components,
        "term": subscription.term.code if subscription.term else None,
        "unit_price": subscription.recurring_price,
        "price_phases": lists.spell_phases(subscription.phases),
        "pending_sku": swap_to.sku if (swap_to := subscription.pending_product) else None,
        "pending_conditions": subscription.pending_conditions
        and json.dumps(subscription.pending_conditions),
        **spell_conditions(subscription),
        **_schedule_cells(subscription, "order", "orders_delivered"),
        **_schedule_cells(subscription, "installment", "installments_settled"),
        **_payment_cells(subscription.stored_payment),
        "fill_in_address": bool(subscription.ship_to) == bool(subscription.bill_to),
        **_address_cells(subscription.ship_to, SHIP_COLUMNS),
        **_address_cells(subscription.bill_to, BILL_COLUMNS),
    }


def _schedule_cells(subscription: Subscription, name: str, served: str) -> dict[str, Cell]:
    if not getattr(subscription, f"{name}_period"):
        return {}
    same = (served, *(f"{name}_{part}" for part in ("anchor", "anchor_day", "slot", "limit")))
    return {
        f"{name}s_remaining": getattr(subscription, f"{name}_count_remaining"),
        f"next_{name}_date": getattr(subscription, f"{name}_next_date"),
        **{column: getattr(subscription, column) for column in same},
    }


def _payment_cells(payment: StoredPayment | None) -> dict[str, Cell]:
    if payment is None:
        return {}
    return {
        "payment_type": payment.payment_type,
        "payment_token": payment.token,
        "payment_name": payment.display_name,
        "payment_is_default": payment.is_default,
        "payment_expiry_month": payment.expiry_month,
        "payment_expiry_year": payment.expiry_year,
        "payment_end_date": payment.end_date,
        "payment_enabled": payment.enabled,
        "payment_hard_declined": payment.hard_declined,
    }


def _address_cells(address: ContactAddress | None, columns: dict[str, str]) -> dict[str, Cell]:
    return {column: getattr(address, field) for field, column in columns.items()} if address else {}
