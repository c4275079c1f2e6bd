from collections.abc import Iterable

from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.models import SubProdTerm, Subscription
from subscriptions.services import maps
from subscriptions.services.hooks.base import BaseHooks


class PresentationHooks(BaseHooks):
    def convert_sub_prod_term_to_map(self, context: Context, term: SubProdTerm) -> Map:
        """A term as pages and the API show it, with its names in `context.locale`.

        Called per term by both fetch hooks. Its translations and modifiers are loaded; run no
        queries. Add keys freely, and keep those that are there.
        """
        return {
            "id": term.pk,
            "code": term.code,
            "name": term.name,
            **term.display_names(context.locale),
            "storefront": self.storefront.slug,
            "product": term.product_id,
            "parent": term.parent_id,
            "enabled": term.enabled,
            "effective_start": term.effective_start,
            "effective_end": term.effective_end,
            "trial_days": term.trial_days,
            **maps.conditions_map(term),
            "modifiers": self.convert_modifier_sub_prod_terms_to_map(context, term.modifiers.all()),
        }

    def convert_modifier_sub_prod_terms_to_map(
        self, context: Context, modifiers: Iterable[SubProdTerm]
    ) -> list[Map]:
        """A term's price phases, in sequence.

        Called per term by `convert_sub_prod_term_to_map`; run no queries. A checkout gives the
        subscription the phases that are listed here.
        """
        return [
            {
                "id": modifier.pk,
                "sequence": modifier.sequence,
                "order_count": modifier.order_count,
                "installment_count": modifier.installment_count,
                "ignore_installment_frequency": modifier.ignore_installment_frequency,
                "auto_renew": modifier.auto_renew,
            }
            for modifier in modifiers
        ]

    def convert_subscription_to_map(self, context: Context, subscription: Subscription) -> Map:
        """A subscription as My Account and the API show it.

        Called per subscription, in no transaction but a preview's. Its account, product, term,
        addresses, stored payment, `phases` and `kit` are loaded; run no queries. Add keys freely,
        and keep those that are there.
        """
        s = subscription
        names = s.term.display_names(context.locale) if s.term else {}
        return {
            "id": s.pk,
            "reference": s.reference,
            "generation": s.generation,
            "storefront": self.storefront.slug,
            "account": s.account_id,
            "account_details": maps.account_map(s.account),
            "status": s.status,
            "parent": s.parent_id,
            "term": s.term.code if s.term else None,
            "display_name": names.get("display_name") or names.get("pdp_display_name", ""),
            "product": s.product_id,
            "product_details": maps.product_map(s.product, context.locale),
            "sku": s.product.sku,
            "quantity": s.quantity,
            "currency": s.currency,
            "recurring_price": s.recurring_price,
            "recurring_subtotal": maps.subtotal(s),
            "current_price": s.current_price,
            "modifiers": [maps.phase_map(phase) for phase in s.phases],
            **maps.conditions_map(s),
            **maps.progress_map(s),
            "pending": maps.pending_map(s, context.locale),
            "ship_to": maps.address_map(s.ship_to, context.locale),
            "bill_to": maps.address_map(s.bill_to, context.locale),
            "stored_payment": s.stored_payment_id,
            "stored_payment_details": maps.stored_payment_map(s.stored_payment),
        }
