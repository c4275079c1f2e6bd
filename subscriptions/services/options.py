"""The ways to buy a product, fetched, priced and filtered through the hooks."""

from collections.abc import Collection, Sequence

from django.db.models import QuerySet

from orders.models import Product, ProductStatus
from orders.pricing import Price, find_prices, offered_items
from subscriptions.context import Context
from subscriptions.drafts import Map
from subscriptions.services.maps import product_map

__all__ = ["subscription_options"]

_Prices = dict[tuple[int, int | None], Price]


def products_on_sale(context: Context) -> QuerySet[Product]:
    """Those that have a price for this buyer today."""
    prices = offered_items(context.storefront, context.currency, context.account, context.today)
    products = Product.objects.filter(status=ProductStatus.ENABLED, pk__in=prices.values("product"))
    return products.prefetch_related("translations")


def subscription_options(context: Context, products: Sequence[Product]) -> dict[int, list[Map]]:
    """By product id: its terms in sequence, then the one-time purchase, whose `id` is None."""
    fetched = context.hooks.fetch_subscription_options(context, products)
    prices = _prices(context, [product.pk for product in products])
    options = {}
    for product in products:
        one_time: Map = {"id": None, "code": None, "product": product.pk, "modifiers": []}
        offered = [*fetched.get(product.pk, []), one_time] if product.enabled else []
        options[product.pk] = _priced_and_filtered(context, offered, prices)
    return options


def offered_products(context: Context, products: Sequence[Product]) -> list[Map]:
    """Each with its `options`, and without those of which the hooks offer nothing."""
    options = subscription_options(context, products)
    return [
        product_map(product, context.locale) | {"options": options[product.pk]}
        for product in products
        if options[product.pk]
    ]


def priced_terms(context: Context, term_ids: Collection[int]) -> dict[int, Map]:
    """Terms that have been chosen, by id, as a cart shows them and a checkout sells them."""
    fetched = context.hooks.fetch_sub_prod_terms(context, term_ids)
    prices = _prices(context, [term["product"] for term in fetched.values()])
    return {
        term["id"]: term
        for chosen in fetched.values()
        for term in _priced_and_filtered(context, [chosen], prices)
    }


def _prices(context: Context, product_ids: Sequence[int]) -> _Prices:
    return find_prices(
        product_ids, context.storefront, context.currency, context.account, context.today
    )


def _priced_and_filtered(context: Context, options: Sequence[Map], prices: _Prices) -> list[Map]:
    def priced(option: Map, product_id: int) -> Map:
        price = prices.get((product_id, option["id"]))
        return option | {
            "price": price.recurring if price else None,
            "upfront_price": price.upfront if price else None,
        }

    return context.hooks.filter_subscription_options(
        context,
        [
            priced(option, option["product"])
            | {"modifiers": [priced(phase, option["product"]) for phase in option["modifiers"]]}
            for option in options
        ],
    )
