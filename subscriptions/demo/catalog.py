"""What the roaster sells. The German is model-translated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from orders.models import PriceList, Product, ProductType, Storefront
from subscriptions.models import SubProdTerm

# SKU: its name, the same in German, and its one-time price.
_PRODUCTS = {
    "DEMO-HOUSE": ("House blend, 340 g", "Hausmischung, 340 g", "17.00"),
    "DEMO-ESPRESSO": ("Espresso roast, 1 kg", "Espressoröstung, 1 kg", "38.00"),
    "DEMO-ORIGIN": ("Single origin of the month", "Sortenreiner Kaffee des Monats", "23.00"),
    "DEMO-FILTERS": ("Paper filters, 100", "Papierfilter, 100 Stück", "6.50"),
    "DEMO-OFFICE": ("Office box", "Bürobox", "79.00"),
    "DEMO-GRINDER": ("Café grinder", "Gastro-Kaffeemühle", "1150.00"),
}
_KIT, _COMPONENTS = "DEMO-OFFICE", {"DEMO-HOUSE": 4, "DEMO-FILTERS": 2}


@dataclass(frozen=True)
class _Offer:
    sku: str
    name: str
    german: str
    price: str
    conditions: Mapping[str, object]
    upfront: str | None = None
    #: How many installments, at which price.
    phases: Sequence[tuple[int, str]] = ()


def _orders(every: int, unit: str, count: int | None = None) -> dict[str, object]:
    return {"order_frequency": every, "order_frequency_uom": unit, "order_count": count}


def _installments(every: int, unit: str, count: int) -> dict[str, object]:
    return {
        "installment_frequency": every,
        "installment_frequency_uom": unit,
        "installment_count": count,
    }


def _combined(every: int, unit: str, count: int | None = None) -> dict[str, object]:
    together = {"ignore_installment_frequency": True, "installment_count": count}
    return {**_orders(every, unit, count), **together}


_OFFERS = {
    "house-monthly": _Offer(
        "DEMO-HOUSE",
        "Every month, the first at half price",
        "Monatlich, beim ersten Mal zum halben Preis",
        "15.00",
        _combined(1, "month"),
        phases=[(1, "7.50")],
    ),
    "espresso-fortnightly": _Offer(
        "DEMO-ESPRESSO", "Every two weeks", "Alle zwei Wochen", "33.00", _combined(2, "week")
    ),
    "espresso-invoiced": _Offer(
        "DEMO-ESPRESSO",
        "Monthly, on invoice",
        "Monatlich auf Rechnung",
        "31.00",
        _orders(1, "month"),
    ),
    "origin-gift": _Offer(
        "DEMO-ORIGIN",
        "Three months, as a gift",
        "Drei Monate als Geschenk",
        "63.00",
        _orders(1, "month", 3) | _installments(3, "month", 1),
    ),
    "origin-club": _Offer(
        "DEMO-ORIGIN",
        "Monthly for half a year, paid quarterly",
        "Ein halbes Jahr monatlich, vierteljährlich bezahlt",
        "59.00",
        _orders(1, "month", 6) | _installments(3, "month", 2) | {"auto_renew": True},
    ),
    "filters-monthly": _Offer(
        "DEMO-FILTERS", "Every month", "Monatlich", "5.50", _combined(1, "month")
    ),
    "office-trial": _Offer(
        "DEMO-OFFICE",
        "Try it for two weeks, then monthly",
        "Zwei Wochen testen, danach monatlich",
        "69.00",
        _combined(1, "month", 6)
        | {"trial_days": 14, "auto_renew": True, "minimum_installments": 3},
    ),
    "grinder-12": _Offer(
        "DEMO-GRINDER",
        "A deposit and twelve monthly payments",
        "Anzahlung und zwölf Monatsraten",
        "85.00",
        _installments(1, "month", 12) | {"timing": "arrears", "minimum_installments": 12},
        upfront="190.00",
    ),
}


def stock(storefront: Storefront, opening: date) -> None:
    """Products, terms, prices, shipping and tax."""
    lists = [
        storefront.price_lists.create(name=f"Retail {code}", currency=code, effective_start=opening)
        for code in storefront.currencies
    ]
    products = {}
    for sku, (name, german, price) in _PRODUCTS.items():
        kind = ProductType.KIT if sku == _KIT else ProductType.PRODUCT
        product, _ = Product.objects.get_or_create(sku=sku, defaults={"name": name, "type": kind})
        product.translations.get_or_create(locale="de", defaults={"name": german})
        _price(lists, product=product, recurring_price=price)
        products[sku] = product
    for sku, quantity in _COMPONENTS.items():
        components = products[_KIT].components
        components.get_or_create(product=products[sku], defaults={"quantity": quantity})
    for code, offer in _OFFERS.items():
        _add_term(lists, products[offer.sku], code, offer)

    shipping = storefront.shipping_rates
    shipping.create(country="US", currency="USD", amount=Decimal("4.90"), free_above=Decimal(50))
    shipping.create(country="DE", currency="USD", amount=Decimal("12.00"))
    shipping.create(country="DE", currency="EUR", amount=Decimal("5.90"), free_above=Decimal(50))
    storefront.tax_rates.create(country="US", state="ME", percent="5.5")
    storefront.tax_rates.create(country="DE", percent="7", taxes_shipping=True)


def _add_term(lists: Sequence[PriceList], product: Product, code: str, offer: _Offer) -> None:
    of = {"storefront": lists[0].storefront, "product": product}
    term = SubProdTerm.objects.create(code=code, name=offer.name, **of, **offer.conditions)
    term.translations.create(locale="de", pdp_display_name=offer.german)
    _price(
        lists, product=product, term=term, recurring_price=offer.price, upfront_price=offer.upfront
    )
    for sequence, (count, price) in enumerate(offer.phases, 1):
        phase = term.modifiers.create(
            code=f"{code}-phase-{sequence}",
            name="Welcome price",
            sequence=sequence,
            installment_count=count,
            **of,
        )
        _price(lists, product=product, term=phase, recurring_price=price)


def _price(lists: Sequence[PriceList], **item: object) -> None:
    """The same figure in every currency."""
    for prices in lists:
        prices.items.create(**item)
