"""From the rows of a catalogue file to offers, each checked on its own and against the others."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from subscriptions.importing import cells, conditions, lists
from subscriptions.importing.options import Options
from subscriptions.importing.reader import Table
from subscriptions.importing.records import MAX_NAME_LENGTH, MAX_SKU_LENGTH, Component, Phase
from subscriptions.importing.rows import Row
from subscriptions.importing.styles import ColumnKinds
from subscriptions.importing.survey import survey
from subscriptions.models import SubProdTerm
from subscriptions.models.terms import MAX_CODE_LENGTH, MAX_TRIAL_DAYS

_TERM_COLUMNS = ("term_name", "upfront_price", "trial_days", *conditions.COLUMNS)
COLUMNS = ("sku", "product_name", "components", "term", "currency", "price", *_TERM_COLUMNS)

_KINDS = ColumnKinds(
    amounts=("price", "upfront_price"),
    counts=("trial_days", *conditions.COUNT_COLUMNS),
    phases=conditions.PHASE_COLUMNS,
    keywords=("components", "term", "currency", *_TERM_COLUMNS),
    required=("sku",),
)
_trial_days = cells.whole(0, MAX_TRIAL_DAYS)


@dataclass(frozen=True, slots=True)
class Offer:
    """One row: a product, perhaps under a term, at a price in one currency."""

    line: int
    sku: str
    name: str
    components: tuple[Component, ...] | None  # None: as they are.
    term: SubProdTerm | None  # Unsaved; a blank name stays as it is.
    phases: tuple[Phase, ...] | None  # None: as they are.
    currency: str
    price: Decimal | None
    upfront_price: Decimal | None


class OfferReader:
    """A column that the file lacks keeps what is stored.

    `terms` are by SKU and code, and `phases` by their term's id.
    """

    def __init__(
        self,
        table: Table,
        options: Options,
        currency: str,
        terms: Mapping[tuple[str, str], SubProdTerm],
        phases: Mapping[int, Sequence[SubProdTerm]],
    ) -> None:
        table.require(_KINDS.required)
        if "reference" in table.columns:
            table.refuse("This file holds subscriptions. Use import_subscriptions.")
        self._columns, self._currency = set(table.columns), currency
        self._terms, self._phases = terms, phases
        self._said: dict[tuple[str, ...], tuple[object, int]] = {}
        self._table, self.styles = table, survey(table, _KINDS, options, currency)

    def rows(self) -> Iterator[Row]:
        return map(self.styles.apply, self._table.rows())

    def offer(self, row: Row) -> Offer:
        row.check()
        row.require("sku")
        sku = row.text("sku", MAX_SKU_LENGTH)
        term, phases = self._term(row, sku)
        offer = Offer(
            row.line,
            sku,
            row.text("product_name", MAX_NAME_LENGTH),
            row.read("components", lists.components),
            term,
            phases if "price_phases" in self._columns else None,
            row.read("currency", cells.currency, self._currency),
            row.read("price", cells.price),
            row.read("upfront_price", cells.price),
        )
        row.check()
        self._compare(row, offer)
        row.check()
        return offer

    def _term(self, row: Row, sku: str) -> tuple[SubProdTerm | None, tuple[Phase, ...]]:
        if not (code := row.text("term", MAX_CODE_LENGTH)):
            if column := next((column for column in _TERM_COLUMNS if column in row), None):
                row.note("term", f"A row with {column} is a way to subscribe, and needs a term.")
            return None, ()
        row.require("price")
        if stored := self._terms.get((sku, code)):
            kept = conditions.spell_conditions(stored) | {"trial_days": str(stored.trial_days)}
            if stored.combined and stored.installment_count == stored.order_count:
                del kept["installment_count"]
            row.cells |= {c: text for c, text in kept.items() if text and c not in self._columns}
        term = SubProdTerm(
            code=code,
            name=row.text("term_name", MAX_NAME_LENGTH),
            trial_days=row.read("trial_days", _trial_days, 0),
        )
        phases = conditions.read_conditions(row, term)
        if any(phase.remaining != phase.count for phase in phases):
            row.note("price_phases", "In a catalogue, “renews” takes no number.")
        counts = [phase.count for phase in phases]
        if stored and "price_phases" not in self._columns:
            staying = self._phases.get(stored.pk, ())
            counts = [phase.installment_count or 0 for phase in staying if phase.enabled]
            if counts and not term.installment_period and not row.errors:
                row.note("price_phases", conditions.PHASES_NEED_INSTALLMENTS)
        if problem := term.phases_problem(counts):
            row.note("price_phases", problem)
        return term, phases

    def _compare(self, row: Row, offer: Offer) -> None:
        """Rows may repeat a product, and a term in another currency, but must agree."""

        def agree(column: str, about: tuple[str, ...], value: object, message: str) -> None:
            said, line = self._said.setdefault((column, offer.sku, *about), (value, row.line))
            if said != value:
                row.note(column, message.format(line))

        code = offer.term.code if offer.term else ""
        if offer.name:
            agree("product_name", (), offer.name, "Line {} gives this product another name.")
        if offer.components is not None:
            agree("components", (), offer.components, "Line {} gives this kit other components.")
        if offer.price is not None:
            agree("price", (code, offer.currency), row.line, "Line {} already sets this price.")
        if term := offer.term:
            phases = [(phase.count, phase.auto_renew) for phase in offer.phases or ()]
            shape = (term.conditions(), term.trial_days, phases)
            agree("term", (code,), shape, "Line {} gives this term other conditions or phases.")
            if term.name:
                agree("term_name", (code,), term.name, "Line {} gives this term another name.")
