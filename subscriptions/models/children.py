"""A row's children as a plain list, which is cheap to prefetch."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, Generic, Self, TypeVar, overload

from django.db.models import Model, QuerySet

_Child = TypeVar("_Child", bound=Model)


class Children(Generic[_Child]):
    """A cached property that `Prefetch(name, to_attr=name)` can fill for many parents.

    Prefetching the reverse relation instead would prepare a parameter for each parent.
    """

    def __init__(self, rows: Callable[[], QuerySet[_Child]], link: str) -> None:
        self._rows, self._link, self._parent_id = rows, link, attrgetter(f"{link}_id")

    def __set_name__(self, _owner: type[Model], name: str) -> None:
        self._name = name

    @overload
    def __get__(self, parent: None, owner: type[Model]) -> Self: ...
    @overload
    def __get__(self, parent: Model, owner: type[Model]) -> list[_Child]: ...
    def __get__(self, parent: Model | None, owner: type[Model]) -> Self | list[_Child]:
        if parent is None:
            return self
        children = parent.__dict__[self._name] = self._of([parent])
        return children

    # These two are what `prefetch_related` asks of a relation.
    def is_cached(self, parent: Model) -> bool:
        return self._name in parent.__dict__

    def get_prefetch_querysets(self, parents: Sequence[Model], _querysets: None) -> tuple[Any, ...]:
        return self._of(parents), self._parent_id, attrgetter("pk"), False, self._name, False

    def _of(self, parents: Sequence[Model]) -> list[_Child]:
        by_id = {parent.pk: parent for parent in parents}
        children = list(self._rows().filter(**{f"{self._link}__among": by_id}))
        for child in children:
            setattr(child, self._link, by_id[self._parent_id(child)])
        return children
