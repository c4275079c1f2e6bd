from typing import Any, NoReturn, TypeVar

from django.db import IntegrityError, models

from orders.models.quick import QuickModel

_Row = TypeVar("_Row", bound=models.Model)


class LedgerQuerySet(models.QuerySet[_Row]):
    def delete(self) -> NoReturn:
        raise IntegrityError(f"{self.model.__name__} rows are never deleted.")


class LedgerRow(QuickModel):
    """A record of money, which is never deleted."""

    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise IntegrityError(f"{type(self).__name__} rows are never deleted.")
