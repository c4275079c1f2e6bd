"""`field__among=ids`: like `in`, but PostgreSQL gets one array instead of a parameter for each.

It takes the ids themselves. For a subquery, use `in`.
"""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.db import models
from django.db.models.lookups import In


@models.Field.register_lookup
@models.ForeignObject.register_lookup
class Among(models.Lookup[Any]):
    lookup_name = "among"
    rhs: list[int | UUID]

    def get_prep_lookup(self) -> list[int | UUID]:
        ids: Iterable[int | UUID] = self.rhs
        return list(ids)

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return In(self.lhs, self.rhs).as_sql(compiler, connection)

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        column, params = self.process_lhs(compiler, connection)
        array_type = self.lhs.output_field.rel_db_type(connection)
        return f"{column} = ANY(%s::{array_type}[])", (*params, array_of(self.rhs))


def array_of(values: Iterable[object]) -> str:
    """PostgreSQL's spelling of an array of numbers, ids, dates or truths. Not for text."""
    return "{" + ",".join(["NULL" if value is None else str(value) for value in values]) + "}"
