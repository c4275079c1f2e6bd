from collections.abc import Collection, Sequence

from django.db.models import Prefetch, QuerySet

from orders.models import Product
from orders.models.effective import in_effect
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.models import SubProdTerm
from subscriptions.services.hooks.presentation import PresentationHooks


class OptionHooks(PresentationHooks):
    def fetch_subscription_options(
        self, context: Context, products: Sequence[Product]
    ) -> dict[int, list[Map]]:
        """The terms on offer for each product, by product id, not yet priced.

        Called once for all the products that a page, the API or a checkout shows or sells; during
        a checkout, in its transaction. A term that is left out cannot be bought. By default: those
        enabled and in effect today, in sequence.
        """
        options: dict[int, list[Map]] = {product.pk: [] for product in products}
        for term in self._terms_in_effect(context).filter(product__in=products):
            options[term.product_id].append(self.convert_sub_prod_term_to_map(context, term))
        return options

    def fetch_sub_prod_terms(self, context: Context, term_ids: Collection[int]) -> dict[int, Map]:
        """Terms that a shopper has chosen, by id, with their modifiers, not yet priced.

        Called once for a cart, and in a checkout's transaction, which sells what this returns. By
        default: those enabled and in effect today, in sequence.
        """
        terms = self._terms_in_effect(context).filter(pk__in=term_ids)
        return {term.pk: self.convert_sub_prod_term_to_map(context, term) for term in terms}

    def filter_subscription_options(self, context: Context, options: Sequence[Map]) -> list[Map]:
        """Which of one product's priced options are offered, and in what order.

        Called per product with all its options, and per chosen term with that term alone, so judge
        each on its own and run no queries. Each option and modifier now has `price` and
        `upfront_price`, which a checkout charges as they are returned.
        The one-time purchase has the `id` None. By default, whatever has no price is dropped, and
        the first option is `checked`.
        """
        priced = [option for option in options if option["price"] is not None]
        return [
            option
            | {
                "checked": position == 0,
                "modifiers": [phase for phase in option["modifiers"] if phase["price"] is not None],
            }
            for position, option in enumerate(priced)
        ]

    def _terms_in_effect(self, context: Context) -> QuerySet[SubProdTerm]:
        current = SubProdTerm.objects.filter(in_effect(context.today))
        return current.filter(storefront=self.storefront, parent=None).prefetch_related(
            "translations", Prefetch("modifiers", current)
        )
