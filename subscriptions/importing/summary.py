"""An import's report in words, for the commands and the back office alike."""

import re
from collections.abc import Sequence
from dataclasses import astuple, dataclass

from orders.models import CatchUp, Storefront
from orders.money import with_code
from subscriptions.importing.catalog import CatalogReport
from subscriptions.importing.due import Due
from subscriptions.importing.problems import Problem
from subscriptions.importing.subscriptions import ImportReport
from subscriptions.models import Status

_MOST_LINES = 100
_EXAMPLES_OF_A_KIND = 3
_PARTICULARS = re.compile(r"“[^”]*”|\d[\d.,]*")
_LATENESS = (
    ("today", range(1)),
    ("1 to 7 days ago", range(1, 8)),
    ("8 to 31 days ago", range(8, 32)),
    ("over 31 days ago", range(32, 1_000_000)),
)


@dataclass(frozen=True, slots=True)
class Section:
    """A table; without `columns`, pairs of a label and a figure."""

    title: str
    rows: Sequence[Sequence[str]]
    columns: Sequence[str] = ()


def sections(report: ImportReport | CatalogReport) -> list[Section]:
    """The figures, without the problems."""
    if isinstance(report, CatalogReport):
        return [_catalog(report)]
    return [each for each in (_counts(report), _payments(report), _due(report)) if each.rows]


def outcome(*, dry_run: bool) -> str:
    return "This is a dry run: nothing was saved." if dry_run else "The import is done."


def conclusion(report: ImportReport, storefront: Storefront) -> list[str]:
    """What the next run will do. The last sentence has the sum."""
    due, sentences = report.due_at_once, []
    if due.missed_cycles and storefront.catch_up == CatchUp.ALL:
        sentences.append(
            "This storefront serves every missed cycle, so the next run bills at least "
            f"{_several(due.missed_cycles, 'cycle')} on top of the sum given here."
        )
    elif due.missed_cycles:
        sentences.append(
            f"The next run passes over {_several(due.missed_cycles, 'missed cycle')}, "
            "as this storefront serves only one."
        )
    verb = "is" if due.subscriptions == 1 else "are"
    amounts = f", for {' and '.join(_amounts(due))}" if due.amounts else ""
    return [
        *sentences,
        f"{_several(due.subscriptions, 'subscription')} {verb} already due{amounts}.",
    ]


def would_be_refused(report: ImportReport) -> str:
    return (
        f"The import would be refused for {_several(report.invalid_rows, 'bad row')}, which the "
        "figures leave out. Put them right, or have them left out (--skip-invalid)."
    )


def digest(problems: Sequence[Problem]) -> list[Problem]:
    """All of a few problems. Of many, examples of each kind, so that none hides the others."""
    if len(problems) <= _MOST_LINES:
        return list(problems)
    kinds: dict[tuple[str, str, str], list[Problem]] = {}
    for problem in problems:
        kind = problem.file, problem.column, _PARTICULARS.sub("", problem.message)
        kinds.setdefault(kind, []).append(problem)
    lines: list[Problem] = []
    left = len(problems)
    # What is about a whole file comes first, so that it is never cut off.
    for alike in sorted(kinds.values(), key=lambda alike: alike[0].line is not None):
        first, last = alike[0], alike[-1]
        if len(lines) >= _MOST_LINES:
            return [*lines, Problem(first.file, f"And {left:,} more of other kinds.")]
        lines += alike[:_EXAMPLES_OF_A_KIND]
        if more := len(alike[_EXAMPLES_OF_A_KIND:]):
            reach = f", up to line {last.line}" if last.line else ""
            message = f"And {more:,} more like this{reach}."
            lines.append(Problem(first.file, message, None, first.column))
        left -= len(alike)
    return lines


def _counts(report: ImportReport) -> Section:
    by_status = report.imported.most_common()
    left_out = {
        "Earlier generations, left out": report.earlier_generations,
        "Bad rows, left out": report.invalid_rows,
    }
    figures = [
        ("New", report.imported.total()),
        *((f"… {Status(status).label.lower()}", count) for status, count in by_status),
        ("Already there, left as they are", report.existing),
        *((label, count) for label, count in left_out.items() if count),
    ]
    return Section("Subscriptions", [(label, f"{count:,}") for label, count in figures])


def _payments(report: ImportReport) -> Section:
    rows = [
        (
            payment_type or "(none)",
            f"{count:,}",
            processor or "No processor: these will stop unpaid",
        )
        for (payment_type, processor), count in report.payment_types.most_common(_MOST_LINES)
    ]
    columns = ("Payment type", "Subscriptions", "Goes to")
    return Section("How those that go on will pay", rows, columns)


def _due(report: ImportReport) -> Section:
    due = report.due_at_once
    figures = [
        ("Subscriptions", due.subscriptions),
        *(
            (f"… due {label}", sum(n for days, n in due.days_overdue.items() if days in span))
            for label, span in _LATENESS
        ),
        ("Not counted, as pricing them failed", due.unpriced),
    ]
    rows = [(label, f"{count:,}") for label, count in figures if count]
    rows += [("One cycle of each, with shipping and tax", amount) for amount in _amounts(due)]
    return Section("Due at once", rows)


def _catalog(report: CatalogReport) -> Section:
    tallies = {
        "Products": report.products,
        "Terms": report.terms,
        "Price phases": report.phases,
        "Prices": report.prices,
    }
    rows = [(label, *(f"{n:,}" for n in astuple(tally))) for label, tally in tallies.items()]
    return Section("Catalogue", rows, ("What", "New", "Updated", "Unchanged"))


def _amounts(due: Due) -> list[str]:
    return [with_code(money) for _code, money in sorted(due.amounts.items())]


def _several(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
