"""Parameter sets that replicates take in turn, so that intervals carry parameter uncertainty."""

from collections.abc import Callable, Collection, Iterable
from statistics import median_low
from typing import Any, Self, TypeVar

from pydantic import BaseModel, StrictFloat, StrictInt, model_validator

from .keys.fields import REQUIRED, Section, key

_Section = TypeVar("_Section", bound=BaseModel)
_Value = StrictInt | StrictFloat


class Ensemble(Section):
    keys: tuple[str, ...] = key(REQUIRED, "Scenario keys", min_length=1)
    rows: tuple[tuple[_Value, ...], ...] = key(REQUIRED, "Their values in each set", min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _read_columns(cls, given: Any) -> Any:
        """With many keys, `values` is easier to read: a list for each key."""
        if not (isinstance(given, dict) and set(given) == {"values"}):
            return given
        columns = given["values"]
        lists = isinstance(columns, dict) and all(isinstance(column, list) for column in columns.values())
        if not lists or len(set(map(len, columns.values()))) != 1:
            raise ValueError('values must give each "quoted.key" a list, and all of one length')
        return {"keys": list(columns), "rows": list(zip(*columns.values(), strict=True))}

    @model_validator(mode="after")
    def _check(self) -> Self:
        for number, row in enumerate(self.rows, 1):
            if len(row) != len(self.keys):
                raise ValueError(f"ensemble row {number} has {len(row)} values for {len(self.keys)} keys")
        return self

    def row(self, replicate: int) -> dict[str, float]:
        return dict(zip(self.keys, self.rows[replicate % len(self.rows)], strict=True))

    def each_column(self, statistic: Callable[[Iterable[Any]], Any] = median_low) -> dict[str, float]:
        return dict(zip(self.keys, map(statistic, zip(*self.rows, strict=True)), strict=True))

    def scaled(self, name: str, factor: float) -> Self:
        if name not in self.keys:
            return self
        column = self.keys.index(name)
        rows = tuple((*row[:column], row[column] * factor, *row[column + 1 :]) for row in self.rows)
        return self.model_construct(keys=self.keys, rows=rows)

    def without(self, fixed: Collection[str]) -> Self | None:
        kept = [column for column, name in enumerate(self.keys) if name not in fixed]
        if len(kept) == len(self.keys):
            return self
        keys = tuple(self.keys[column] for column in kept)
        rows = tuple(tuple(row[column] for column in kept) for row in self.rows)
        return self.model_construct(keys=keys, rows=rows) if kept else None


def value_at(section: Any, name: str) -> Any:
    """The value of a dotted key; None if a section on the way is unset."""
    for part in name.split("."):
        if isinstance(section, tuple):
            section = section[int(part)] if part.isdecimal() and int(part) < len(section) else None
        else:
            section = section.get(part) if isinstance(section, dict) else getattr(section, part, None)
    return section


def with_values(section: _Section, values: dict[str, Any]) -> _Section:
    """A copy with other values for dotted keys, unchecked, and so quick enough for every replicate."""
    return _put(section, values)


def _put(holder: Any, values: dict[str, Any]) -> Any:
    inner: dict[str, dict[str, Any]] = {}
    update = {}
    for name, value in values.items():
        head, _, rest = name.partition(".")
        if rest:
            inner.setdefault(head, {})[rest] = value
        else:
            update[head] = value
    update |= {head: _put(value_at(holder, head), nested) for head, nested in inner.items()}
    if isinstance(holder, tuple):
        return tuple(update.get(str(index), item) for index, item in enumerate(holder))
    return holder | update if isinstance(holder, dict) else holder.model_copy(update=update)
