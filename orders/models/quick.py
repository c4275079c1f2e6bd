"""Making rows in a fraction of Django's time, for the models that a run makes by the thousand.

Django sets each of a row's fields through its descriptor, which costs a run a third of its time.
Stored values and defaults need none of that. Anything unusual takes Django's own way.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from django.db import models
from django.db.models.base import ModelState
from django.db.models.signals import post_init, pre_init

from orders.fields import AmountField


@dataclass(frozen=True, slots=True)
class _Layout:
    fixed_defaults: dict[str, object]
    made_defaults: dict[str, Callable[[], object]]
    #: Amounts and related rows, which their descriptors check.
    checked: frozenset[str]
    keywords: frozenset[str]


@cache
def _layout(model: type[models.Model]) -> _Layout:
    fields = model._meta.concrete_fields
    made = {f.attname: f.get_default for f in fields if f.has_default() and callable(f.default)}
    fixed = {field.attname: field.get_default() for field in fields if field.attname not in made}
    checked = {f.name for f in fields if f.is_relation or isinstance(f, AmountField)}
    return _Layout(fixed, made, frozenset(checked), frozenset({*fixed, *made, *checked}))


def _is_watched(model: type[models.Model]) -> bool:
    return bool(pre_init.receivers or post_init.receivers) and (
        pre_init.has_listeners(model) or post_init.has_listeners(model)
    )


class QuickModel(models.Model):
    class Meta:
        abstract = True

    def __init__(self, *args: Any, **values: Any) -> None:
        layout = _layout(type(self))
        if args or not values.keys() <= layout.keywords or _is_watched(type(self)):
            super().__init__(*args, **values)
            return
        checked = {name: values.pop(name) for name in tuple(values) if name in layout.checked}
        self.__dict__ = {**layout.fixed_defaults, **values, "_state": ModelState()}
        for name, make in layout.made_defaults.items():
            if name not in values:
                self.__dict__[name] = make()
        for name, value in checked.items():
            setattr(self, name, value)

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any]) -> Self:
        if _is_watched(cls):
            return super().from_db(db, field_names, values)
        row, state = cls.__new__(cls), ModelState()
        state.adding, state.db = False, db
        row.__dict__ = dict(zip(field_names, values, strict=True), _state=state)
        return row
