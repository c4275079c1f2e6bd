"""The one transaction that makes an import all or nothing."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import IntegrityError, transaction

from orders.models import Storefront
from subscriptions.importing.problems import ImportRefusedError, Problem


@contextmanager
def all_or_nothing(storefront: Storefront, *, dry_run: bool = False) -> Iterator[None]:
    """A storefront's imports take turns. A dry run does all the work, and then undoes it."""
    try:
        with transaction.atomic():
            Storefront.objects.select_for_update(no_key=True).get(pk=storefront.pk)
            yield
            if dry_run:
                transaction.set_rollback(True)
    except IntegrityError as error:
        cause = str(error).partition("\n")[0]
        message = (
            f"The database refused a row ({cause}). "
            "If someone was adding the same data at the same time, try again."
        )
        raise ImportRefusedError(Problem(storefront.slug, message)) from error
