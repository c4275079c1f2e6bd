"""The columns that a catalogue's terms and subscriptions share: the shape of the schedules."""

from subscriptions.importing import cells, lists
from subscriptions.importing.records import Phase
from subscriptions.importing.rows import Row
from subscriptions.models.conditions import MAX_COUNT, Conditions
from subscriptions.schedule import Timing

WITH_ORDER = "with order"
PHASES_NEED_INSTALLMENTS = "Price phases need an installment schedule."
COLUMNS = (
    "timing",
    "auto_renew",
    "minimum_installments",
    "order_every",
    "order_count",
    "installment_every",
    "installment_count",
    "price_phases",
    "allow_skip",
    "allow_pause",
)
COUNT_COLUMNS = ("minimum_installments", "order_count", "installment_count")
PHASE_COLUMNS = ("price_phases",)

_WITH_ORDER = {WITH_ORDER, "with orders", "with each order", "with every order", "mit bestellung"}
_count = cells.whole(1, MAX_COUNT)
_minimum = cells.whole(0, MAX_COUNT)
_timing = cells.one_of({timing.value: timing.value for timing in Timing})


def spell_conditions(source: Conditions) -> dict[str, str]:
    """The cells that `read_conditions` takes, without the price phases."""
    return {
        "timing": source.timing,
        "auto_renew": cells.spell_yes_no(source.auto_renew),
        "minimum_installments": str(source.minimum_installments or ""),
        "order_every": cells.spell_period(source.order_period),
        "order_count": str(source.order_count or ""),
        "installment_every": (
            WITH_ORDER if source.combined else cells.spell_period(source.installment_period)
        ),
        "installment_count": str(source.installment_count or ""),
        "allow_skip": cells.spell_yes_no(source.allow_skip),
        "allow_pause": cells.spell_yes_no(source.allow_pause),
    }


def read_conditions(row: Row, target: Conditions) -> tuple[Phase, ...]:
    """Set the conditions of `target`, and return its price phases."""
    errors_before = len(row.errors)
    combined = cells.folded(row.cells.get("installment_every", "")) in _WITH_ORDER
    orders = row.read("order_every", cells.period)
    installments = None if combined else row.read("installment_every", cells.period)
    target.ignore_installment_frequency = combined
    target.order_frequency, target.order_frequency_uom = orders or (None, "")
    target.installment_frequency, target.installment_frequency_uom = installments or (None, "")
    target.order_count = row.read("order_count", _count)
    target.installment_count = row.read("installment_count", _count)
    if combined and target.installment_count is None:
        target.installment_count = target.order_count
    target.timing = row.read("timing", _timing, Timing.ADVANCE.value)
    target.auto_renew = row.read("auto_renew", cells.yes_no, False)
    target.minimum_installments = row.read("minimum_installments", _minimum, 0)
    target.allow_skip = row.read("allow_skip", cells.yes_no, True)
    target.allow_pause = row.read("allow_pause", cells.yes_no, True)
    phases = row.read("price_phases", lists.phases) or ()
    if len(row.errors) == errors_before:
        if problem := target.shape_problem():
            row.note("order_every/installment_every", problem)
        elif phases and not target.installment_period:
            row.note("price_phases", PHASES_NEED_INSTALLMENTS)
    return phases
