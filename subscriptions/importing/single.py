"""Importing one subscription, such as one that an outside checkout has just sold."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.core.files.base import ContentFile

from subscriptions.context import Context
from subscriptions.errors import RefusedError
from subscriptions.importing.formats.perennial import PerennialFormat
from subscriptions.importing.permissions import TO_IMPORT_SUBSCRIPTIONS
from subscriptions.importing.problems import Problem
from subscriptions.importing.reader import Table
from subscriptions.importing.rows import Row
from subscriptions.importing.subscriptions import Import
from subscriptions.importing.transaction import all_or_nothing
from subscriptions.models import Subscription
from subscriptions.services import access


@dataclass(frozen=True, slots=True)
class Imported:
    subscription: Subscription
    #: About what will stop its first cycle.
    warnings: list[Problem]


def import_subscription(context: Context, cells: Mapping[str, str]) -> Imported:
    """For staff: `cells` are one row of Perennial's format. Nothing is charged or shipped.

    Raises `ImportRefusedError` for bad cells, and `RefusedError` if the reference is taken.
    """
    access.require(all(access.staff_may(context, needed) for needed in TO_IMPORT_SUBSCRIPTIONS))
    storefront, reference = context.storefront, cells.get("reference", "")
    header = Table(ContentFile(",".join(PerennialFormat.required_columns).encode()))
    row = Row(header.name, 1, {column: text for column, text in cells.items() if text})
    with all_or_nothing(storefront):
        job = Import(storefront, context.now, None, context.user, only=reference)
        job.take(row, PerennialFormat(header, job.context))
        report = job.finish()
        if report.existing:
            raise RefusedError("reference_taken", "A subscription has this reference already.")
        subscription = storefront.subscriptions.current().get(reference=reference)
    return Imported(subscription, report.warnings)
