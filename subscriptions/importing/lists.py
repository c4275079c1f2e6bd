"""The cells that hold a list, in both directions: price phases and a kit's components."""

import re
from collections.abc import Callable, Iterable

from orders.money import plain
from subscriptions.importing import cells
from subscriptions.importing.problems import CellError
from subscriptions.importing.records import MAX_SKU_LENGTH, Component, Phase
from subscriptions.models import Subscription, SubscriptionComponent
from subscriptions.models.conditions import MAX_COUNT

MAX_ENTRIES = 100
MAX_PER_KIT = 10_000  # Times the largest quantity, it still fits an order line.
NO_COMPONENTS = "none"

_SEPARATOR = re.compile(r"(?<!\\)\|")
_PHASE = re.compile(
    r"([0-9]{1,9})\s{0,9}[x\u00d7*]\s{0,9}(\S.{0,59}?)(\s{1,9}renews(?:\s{1,9}([0-9]{1,9}))?)?",
    re.IGNORECASE,
)
# An x needs a space before it, or BOX2 would be two of BO.
_COMPONENT = re.compile(
    rf"(.{{0,{MAX_SKU_LENGTH - 1}}}\S)(?:\s{{1,9}}[xX]|\s{{0,9}}[\u00d7*])\s{{0,9}}([0-9]{{1,9}})",
    re.DOTALL,
)


def phases(text: str) -> tuple[Phase, ...]:
    """`3 x 5.00 | 1 x 8.00 renews 2`: the second has one of its two left, and survives renewal."""
    return tuple(map(_phase, _entries(text)))


def components(text: str) -> tuple[Component, ...]:
    """`BEANS x 2 | FILTER x 1`."""
    if text.lower() == NO_COMPONENTS:
        return ()
    found = tuple(map(_component, _entries(text)))
    if len({component.sku for component in found}) < len(found):
        raise CellError("A product is listed twice. List it once, with its whole quantity.")
    return found


def prices(text: str) -> list[str]:
    """The prices of the phases in `text`, as they are written."""
    entries = text.split("|", MAX_ENTRIES)
    return [parts[2] for entry in entries if (parts := _PHASE.fullmatch(entry.strip()))]


def respell_prices(text: str, respell: Callable[[str], str]) -> str:
    def phase(entry: str) -> str:
        parts = _PHASE.fullmatch(entry)
        return f"{parts[1]} x {respell(parts[2])}{parts[3] or ''}" if parts else entry

    return " | ".join(map(phase, _entries(text)))


def spell_phases(modifiers: Iterable[Subscription]) -> str:
    return " | ".join(
        f"{phase.installment_count_remaining} x {plain(phase.recurring_price)}"
        + (f" renews {phase.installment_count}" if phase.auto_renew else "")
        for phase in modifiers
        if phase.installment_count_remaining or phase.auto_renew
    )


def spell_components(kit: Iterable[SubscriptionComponent]) -> str:
    return " | ".join(part.product.sku.replace("|", r"\|") + f" x {part.quantity}" for part in kit)


def _entries(text: str) -> list[str]:
    entries = _SEPARATOR.split(text)
    if len(entries) > MAX_ENTRIES:
        raise CellError(f"This lists more than {MAX_ENTRIES} entries.")
    return [entry.strip().replace(r"\|", "|") for entry in entries]


def _phase(text: str) -> Phase:
    if not (parts := _PHASE.fullmatch(text)):
        raise CellError(f"{cells.quoted(text)} is not a price phase such as 3 x 5.00.")
    count = cells.whole(1, MAX_COUNT)(parts[4] or parts[1])
    remaining = cells.whole(0, count)(parts[1])
    return Phase(count, remaining, cells.price(parts[2]), auto_renew=bool(parts[3]))


def _component(text: str) -> Component:
    if not (parts := _COMPONENT.fullmatch(text)):
        raise CellError(f"{cells.quoted(text)} is not a component such as BEANS-1KG x 2.")
    return Component(parts[1], cells.whole(1, MAX_PER_KIT)(parts[2]))
