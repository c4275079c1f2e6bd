"""Importing a catalogue: products, kits, terms and prices. Subscriptions are never touched."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Generic, TypeVar

from django.core.files import File
from django.db import models

from orders.models import KitComponent, PriceList, PriceListItem, Product, ProductType, Storefront
from subscriptions.engine import bulk
from subscriptions.importing.catalog_rows import COLUMNS, Offer, OfferReader
from subscriptions.importing.cells import quoted
from subscriptions.importing.options import Options
from subscriptions.importing.problems import BadRowError, ImportRefusedError, Problem
from subscriptions.importing.reader import Progress, Table
from subscriptions.importing.transaction import all_or_nothing
from subscriptions.models import SubProdTerm

_Row = TypeVar("_Row", bound=models.Model)


@dataclass(frozen=True, slots=True)
class Tally:
    created: int
    updated: int
    unchanged: int


@dataclass(frozen=True, slots=True)
class CatalogReport:
    products: Tally
    terms: Tally
    phases: Tally
    prices: Tally
    warnings: list[Problem]


def import_catalog(
    file: "File[bytes]",
    storefront: Storefront,
    *,
    dry_run: bool = False,
    options: Options | None = None,
    progress: Progress | None = None,
) -> CatalogReport:
    """Add and update what `file` lists, or raise `ImportRefusedError` and change nothing."""
    with all_or_nothing(storefront, dry_run=dry_run):
        options = options or Options()
        table = Table(file, progress, encoding=options.encoding, known=COLUMNS)
        catalog = _Catalog(storefront, table)
        reader = OfferReader(
            table, options, storefront.default_currency, catalog.terms, catalog.phases
        )
        catalog.warnings += reader.styles.warnings
        offers: list[Offer] = []
        errors: list[Problem] = []
        for row in reader.rows():
            try:
                offers.append(reader.offer(row))
            except BadRowError as error:
                errors += error.problems
        if errors:
            raise ImportRefusedError(*errors)
        return catalog.write(offers)


@dataclass(slots=True)
class _Changes(Generic[_Row]):
    """The rows of one model that a file mentions, written together."""

    rows: dict[int, _Row] = field(default_factory=dict)  # By identity: a new row has no key.
    changed: set[int] = field(default_factory=set)
    fields: set[str] = field(default_factory=set)

    def assign(self, row: _Row, **values: object) -> None:
        self.rows[id(row)] = row
        for name, value in values.items():
            if getattr(row, name) != value:
                setattr(row, name, value)
                self.changed.add(id(row))
                self.fields.add(name)

    def write(self) -> Tally:
        new = [row for row in self.rows.values() if row.pk is None]
        changed = [row for key, row in self.rows.items() if row.pk and key in self.changed]
        bulk.insert(new)
        if self.fields:
            bulk.update(changed, self.fields)
        return Tally(len(new), len(changed), len(self.rows) - len(new) - len(changed))


class _Catalog:
    def __init__(self, storefront: Storefront, table: Table) -> None:
        self.storefront, self.table = storefront, table
        self.warnings = [*table.warnings, *table.unknown_columns(COLUMNS)]
        self.products = {product.sku: product for product in Product.objects.all()}
        self.terms: dict[tuple[str, str], SubProdTerm] = {}
        self.phases: dict[int, list[SubProdTerm]] = defaultdict(list)
        stored = SubProdTerm.objects.filter(storefront=storefront).select_related("product")
        for term in stored.order_by("-enabled", "sequence", "pk"):
            if term.parent_id:
                self.phases[term.parent_id].append(term)
            else:
                self.terms[term.product.sku, term.code] = term

    def write(self, offers: Sequence[Offer]) -> CatalogReport:
        products = self._write_products(offers)
        terms = self._write_terms(offers)
        phases = self._write_phases(offers)
        return CatalogReport(products, terms, phases, self._write_prices(offers), self.warnings)

    def _write_products(self, offers: Sequence[Offer]) -> Tally:
        changes = _Changes[Product]()
        kits: dict[int, list[tuple[str, int]]] = defaultdict(list)
        for kit, sku, quantity in KitComponent.objects.values_list(
            "kit", "product__sku", "quantity"
        ):
            kits[kit].append((sku, quantity))
        repacked = {}
        for offer in offers:
            product = self.products.setdefault(offer.sku, Product(sku=offer.sku, name=offer.sku))
            changes.assign(product, name=offer.name or product.name)
            if offer.components is not None:
                parts = [(part.sku, part.quantity) for part in offer.components]
                changes.assign(product, type=ProductType.KIT if parts else ProductType.PRODUCT)
                if parts != kits.get(product.pk, []):
                    repacked[offer.sku] = parts
                    changes.changed.add(id(product))
        contents = {sku: kits.get(product.pk, []) for sku, product in self.products.items()}
        self._check_kits(offers, {sku for kit in (contents | repacked).values() for sku, _ in kit})
        tally = changes.write()
        KitComponent.objects.filter(kit__sku__in=repacked).delete()
        bulk.insert(
            [
                KitComponent(kit=self.products[kit], product=self.products[sku], quantity=quantity)
                for kit, parts in repacked.items()
                for sku, quantity in parts
            ]
        )
        return tally

    def _check_kits(self, offers: Sequence[Offer], in_kits: set[str]) -> None:
        errors = []
        for offer in offers:
            messages = []
            if offer.components and offer.sku in in_kits:
                messages.append("It is a component of a kit, so it cannot be a kit itself.")
            for part in offer.components or ():
                if part.sku not in self.products:
                    messages.append(f"There is no product {quoted(part.sku)}. Give it a row.")
                elif self.products[part.sku].type == ProductType.KIT:
                    messages.append(f"{quoted(part.sku)} is a kit. List its components instead.")
            errors += [Problem(self.table.name, m, offer.line, "components") for m in messages]
        if errors:
            raise ImportRefusedError(*errors)

    def _write_terms(self, offers: Sequence[Offer]) -> Tally:
        changes = _Changes[SubProdTerm]()
        for offer in offers:
            if not (read := offer.term):
                continue
            term = self.terms.setdefault((offer.sku, read.code), read)
            if term is read:
                term.storefront, term.product = self.storefront, self.products[offer.sku]
            changes.assign(
                term,
                name=read.name or term.name or read.code,
                trial_days=read.trial_days,
                **read.conditions() | {"sequence": term.sequence},
            )
        return changes.write()

    def _write_phases(self, offers: Sequence[Offer]) -> Tally:
        changes = _Changes[SubProdTerm]()
        for offer in offers:
            if not offer.term or offer.phases is None:
                continue
            term = self.terms[offer.sku, offer.term.code]
            children = self.phases[term.pk]
            while len(children) < len(offer.phases):
                children.append(term.adopt(SubProdTerm(), children))
            for number, (child, phase) in enumerate(zip(children, offer.phases, strict=False), 1):
                changes.assign(
                    child,
                    enabled=True,
                    sequence=number,
                    installment_count=phase.count,
                    auto_renew=phase.auto_renew,
                )
            for dropped in children[len(offer.phases) :]:
                if dropped.enabled:  # A subscription may refer to it, so it is not deleted.
                    changes.assign(dropped, enabled=False)
        return changes.write()

    def _write_prices(self, offers: Sequence[Offer]) -> Tally:
        offers = [offer for offer in offers if offer.price is not None]
        lists = {code: self._price_list(code) for code in sorted({o.currency for o in offers})}
        undated = PriceListItem.objects.filter(
            price_list__in=lists.values(), effective_start=None, effective_end=None
        ).order_by("enabled", "pk")
        items = {(item.price_list_id, item.product_id, item.term_id): item for item in undated}
        changes = _Changes[PriceListItem]()

        def set_price(offer: Offer, term: SubProdTerm | None, **prices: Decimal | None) -> None:
            key = (lists[offer.currency].pk, self.products[offer.sku].pk, term.pk if term else None)
            item = items.get(key) or PriceListItem(
                price_list_id=key[0], product_id=key[1], term=term
            )
            changes.assign(item, **prices)

        for offer in offers:
            term = offer.term and self.terms[offer.sku, offer.term.code]
            prices = {"recurring_price": offer.price}
            if "upfront_price" in self.table.columns:
                prices["upfront_price"] = offer.upfront_price
            set_price(offer, term, **prices)
            if term and offer.phases:
                for child, phase in zip(self.phases[term.pk], offer.phases, strict=False):
                    set_price(offer, child, recurring_price=phase.price)
        return changes.write()

    def _price_list(self, currency: str) -> PriceList:
        """The storefront's standing list for everyone."""
        if currency not in self.storefront.currencies:
            message = f"The storefront does not sell in {currency} until that is added to it."
            self.warnings.append(Problem(self.table.name, message, None, "currency"))
        general = self.storefront.price_lists.filter(
            currency=currency,
            account_group=None,
            enabled=True,
            effective_start=None,
            effective_end=None,
        )
        return general.order_by("pk").first() or self.storefront.price_lists.create(
            name=f"General {currency}", currency=currency
        )
