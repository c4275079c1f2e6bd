"""An import's result as a report: the only place where the back office reads one."""

from collections.abc import Sequence

from orders.models import Storefront
from subscriptions.admin.cards import Card
from subscriptions.admin.jobs.background import Report
from subscriptions.importing import (
    CatalogReport,
    ImportRefusedError,
    ImportReport,
    Problem,
    summary,
)


def report_on(
    result: ImportReport | CatalogReport,
    storefront: Storefront,
    *,
    preview: bool,
    refused: bool = False,
) -> Report:
    sentences = [summary.outcome(dry_run=preview)]
    cards = [Card(each.title, each.rows, each.columns) for each in summary.sections(result)]
    if isinstance(result, ImportReport):
        sentences += [summary.would_be_refused(result)] if refused else []
        sentences += summary.conclusion(result, storefront)
        cards.insert(0, _problems("Bad rows", result.errors))
    cards.append(_problems("Warnings", result.warnings))
    return Report(" ".join(sentences), cards, confirmable=preview and not refused)


def refusal(error: ImportRefusedError) -> Report:
    advice = "Nothing was imported. Put right what is listed here, and upload it again."
    return Report(advice, [_problems("Errors", error.problems)])


def _problems(title: str, problems: Sequence[Problem]) -> Card:
    rows = [(p.file, p.line or "", p.column, p.message) for p in summary.digest(problems)]
    return Card(title, rows, ("File", "Line", "Column", "What is wrong"))
