"""Writing many rows of one model in a fixed number of statements.

`bulk_update` builds a CASE per row and column, and `bulk_create` compiles every value; both cost
more than the rest of a run together. PostgreSQL gets COPY and one UPDATE from arrays, SQLite
`executemany`. Call these inside a transaction. Like Django's own, they skip `save()` and signals.
"""

import json
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any

from django.db import DEFAULT_DB_ALIAS, DataError, connection, connections, models
from django.utils import timezone

from orders.fields import AMOUNT_LIMIT
from orders.lookups import array_of
from orders.money import Money

Column = models.Field[Any, Any]
_Values = dict[Column, list[Any]]


def assign_ids(rows: Sequence[models.Model]) -> None:
    """Give unsaved rows their ids. On SQLite, insert them before asking for more."""
    waiting = [row for row in rows if row.pk is None]
    if not waiting:
        return
    table = waiting[0]._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id')::regclass))"
                " FROM generate_series(1, %s)",
                [table, len(waiting)],
            )
            ids: Iterable[int] = [value for (value,) in cursor.fetchall()]
        else:
            # Nobody else can insert meanwhile: a transaction holds SQLite's only write lock.
            cursor.execute(
                "SELECT COALESCE(MAX(seq), 0) FROM sqlite_sequence WHERE name = %s", [table]
            )
            last = cursor.fetchone()[0]
            ids = range(last + 1, last + 1 + len(waiting))
    for row, value in zip(waiting, ids, strict=True):
        row.pk = value


def insert(rows: Sequence[models.Model]) -> None:
    """Insert rows and set their ids. A row may refer to one that got its id after the fact."""
    if not rows:
        return
    assign_ids(rows)
    columns = list(rows[0]._meta.concrete_fields)
    values = zip(*_values_by_column(rows, columns, adding=True), strict=True)
    target = f"{_table(rows)} ({', '.join(map(_name, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row_values in values:
                    copy.write_row(row_values)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", list(values))  # noqa: S608
    for row in rows:
        row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS


def update(rows: Sequence[models.Model], fields: Iterable[str]) -> None:
    """Write the named fields of saved rows, and their `updated_at` if they have one."""
    if not rows:
        return
    meta, wanted = rows[0]._meta, set(fields)
    columns = [c for c in meta.concrete_fields if c.name in wanted or getattr(c, "auto_now", False)]
    *by_column, ids = _values_by_column(rows, [*columns, meta.pk], adding=False)
    write = _update_from_arrays if connection.vendor == "postgresql" else _update_one_by_one
    write(_table(rows), dict(zip(columns, by_column, strict=True)), meta.pk, ids)


def _update_from_arrays(table: str, values: _Values, key: Column, ids: list[Any]) -> None:
    """Most columns get the same value in every row, which is then sent once."""
    same = {c: each[0] for c, each in values.items() if each.count(each[0]) == len(each)}
    arrays = {c: each for c, each in values.items() if c not in same} | {key: ids}
    assignments = [f"{_name(c)} = %s::{_type(c)}" for c in same]
    assignments += [f"{_name(c)} = new.{_name(c)}" for c in values if c not in same]
    with connection.cursor() as cursor:
        cursor.execute(
            f"UPDATE {table} SET {', '.join(assignments)}"  # noqa: S608
            f" FROM unnest({', '.join(f'%s::{_type(c)}[]' for c in arrays)})"
            f" AS new ({', '.join(map(_name, arrays))})"
            f" WHERE {table}.{_name(key)} = new.{_name(key)}",
            [*same.values(), *(_array(c, each) for c, each in arrays.items())],
        )


def _update_one_by_one(table: str, values: _Values, key: Column, ids: list[Any]) -> None:
    assignments = ", ".join(f"{_name(column)} = %s" for column in values)
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {table} SET {assignments} WHERE {_name(key)} = %s",  # noqa: S608
            list(zip(*values.values(), ids, strict=True)),
        )


def _values_by_column(
    rows: Sequence[models.Model], columns: Sequence[Column], *, adding: bool
) -> list[list[Any]]:
    now = timezone.now()
    table = []
    for column in columns:
        name = column.attname
        if getattr(column, "auto_now", False) or (
            adding and getattr(column, "auto_now_add", False)
        ):
            for row in rows:
                row.__dict__[name] = now
        elif isinstance(column, models.ForeignKey):
            _take_late_ids(rows, column)
        values = [row.__dict__[name] for row in rows]
        if adapt := _adapter(column):
            values = [None if value is None else adapt(value) for value in values]
        table.append(values)
    return table


def _take_late_ids(rows: Sequence[models.Model], column: "models.ForeignKey[Any, Any]") -> None:
    for row in rows:
        if row.__dict__[column.attname] is None and (
            related := row._state.fields_cache.get(column.name)
        ):
            if related.pk is None:
                raise ValueError(f"{column} refers to a row that has not been saved.")
            row.__dict__[column.attname] = related.pk


def _adapter(column: Column) -> Callable[[Any], Any] | None:
    """What turns a column's values into what the driver takes, where anything has to."""
    if isinstance(column, models.DecimalField):
        return _decimal_text
    if isinstance(column, models.JSONField):
        return (column.encoder or json.JSONEncoder)().encode
    if isinstance(column, models.CharField | models.TextField):
        return str
    if connection.vendor == "postgresql" or isinstance(
        column, models.IntegerField | models.BooleanField
    ):
        return None
    database = connections[DEFAULT_DB_ALIAS]
    return lambda value: column.get_db_prep_save(value, database)


def _decimal_text(value: Money | Decimal) -> str:
    amount = value.amount if isinstance(value, Money) else value
    if not -AMOUNT_LIMIT < amount < AMOUNT_LIMIT:  # SQLite would store it, and fail to read it.
        raise DataError(f"{amount} is more than a column can hold.")
    return str(amount)


def _array(column: Column, values: list[Any]) -> list[Any] | str:
    """The driver spells an array value by value, in Python. Only text needs that care."""
    is_text = isinstance(column, models.CharField | models.TextField | models.JSONField)
    return values if is_text else array_of(values)


def _type(column: Column) -> str:
    # A cast to varchar(n) would cut a long text short where an assignment refuses it.
    return "text" if isinstance(column, models.CharField) else str(column.db_type(connection))


def _table(rows: Sequence[models.Model]) -> str:
    return connection.ops.quote_name(rows[0]._meta.db_table)


def _name(column: Column) -> str:
    return connection.ops.quote_name(str(column.column))
