"""An import's result as a report: the only place where the back office reads one."""

from collections.abc import Sequence
from dataclasses import astuple

from orders.money import plain
from subscriptions.admin.books.cards import Card, facts
from subscriptions.admin.jobs.background import Report
from subscriptions.importing import CatalogReport, ImportRefusedError, ImportReport, Problem
from subscriptions.models import Status

_MOST_PROBLEMS = 500


def report_on(result: ImportReport | CatalogReport, *, preview: bool) -> Report:
    cards = _subscriptions(result) if isinstance(result, ImportReport) else _catalog(result)
    summary = "This is a preview: nothing is saved yet." if preview else "The import is done."
    return Report(summary, [*cards, _problems("Warnings", result.warnings)], confirmable=preview)


def refusal(error: ImportRefusedError) -> Report:
    summary = "Nothing was imported. Put right what is listed here, and upload it again."
    return Report(summary, [_problems("Errors", error.problems)])


def _subscriptions(result: ImportReport) -> list[Card]:
    by_status = result.imported.most_common()
    return [
        facts(
            "Subscriptions",
            ("New", result.imported.total()),
            *((f"… {Status(status).label}", count) for status, count in by_status),
            ("Already there, left as they are", result.existing),
            ("Earlier generations, left out", result.earlier_generations or None),
            ("Bad rows, left out", result.invalid_rows or None),
        ),
        facts(
            "Due at once: the next run serves these",
            ("Subscriptions", result.due),
            *((f"One cycle each, in {c}", plain(m)) for c, m in sorted(result.due_amounts.items())),
        ),
        _problems("Bad rows", result.errors),
    ]


def _catalog(result: CatalogReport) -> list[Card]:
    tallies = {
        "Products": result.products,
        "Terms": result.terms,
        "Price phases": result.phases,
        "Prices": result.prices,
    }
    rows = [(label, *astuple(tally)) for label, tally in tallies.items()]
    return [Card("Catalogue", rows, ("What", "New", "Updated", "Unchanged"))]


def _problems(title: str, problems: Sequence[Problem]) -> Card:
    rows = [(p.file, p.line or "", p.column, p.message) for p in problems[:_MOST_PROBLEMS]]
    if len(problems) > len(rows):
        title += f": the first {len(rows)} of {len(problems):,}"
    return Card(title, rows, ("File", "Line", "Column", "What is wrong"))
