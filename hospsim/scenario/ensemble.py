"""Parameter sets that replicates take in turn, so that intervals carry parameter uncertainty."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from statistics import median_low
from typing import Any, Self, TypeVar

from pydantic import BaseModel, StrictFloat, StrictInt, model_validator

from .keys.distributions import Distribution
from .keys.fields import REQUIRED, Section, key
from .keys.pathogen import split_key, stored_names
from .keys.settings import Settings

_Section = TypeVar("_Section", bound=BaseModel)
_Settings = TypeVar("_Settings", bound=Settings)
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

    @property
    def columns(self) -> dict[str, tuple[float, ...]]:
        return dict(zip(self.keys, zip(*self.rows, strict=True), strict=True))


def extended(ensemble: Ensemble | None, columns: Mapping[str, Sequence[float]]) -> Ensemble | None:
    """With more keys, whose values are taken in turn for as many sets as it has."""
    if not columns:
        return ensemble
    sets = len(ensemble.rows) if ensemble else max(map(len, columns.values()))
    every = {**(ensemble.columns if ensemble else {}), **columns}
    rows = tuple(tuple(values[row % len(values)] for values in every.values()) for row in range(sets))
    return Ensemble.model_construct(keys=tuple(every), rows=rows)


@lru_cache(maxsize=64)
def _destinations(keys: tuple[str, ...], pathogens: tuple[str, ...]) -> dict[str, int]:
    """By stored name: the column that gives it. One pathogen's own prevails over one for all."""
    order = sorted(range(len(keys)), key=lambda column: split_key(keys[column])[0] is not None)
    return {name: column for column in order for name in stored_names(keys[column], pathogens)}


def as_stored(values: dict[str, Any], pathogens: tuple[str, ...]) -> dict[str, Any]:
    if not pathogens:
        return values
    row = tuple(values.values())
    return {name: row[column] for name, column in _destinations(tuple(values), pathogens).items()}


def value_at(section: Any, name: str) -> Any:
    """The value of a dotted key; None if a section on the way is unset."""
    if isinstance(section, Settings) and section.pathogen_names:
        name = next(iter(stored_names(name, section.pathogen_names)), name)
    for part in name.split("."):
        section = _part(section, part)
    return section


def _part(holder: Any, name: str) -> Any:
    if isinstance(holder, tuple):
        return holder[int(name)] if name.isdecimal() and int(name) < len(holder) else None
    return holder.get(name) if isinstance(holder, dict) else getattr(holder, name, None)


def with_values(section: _Section, values: dict[str, Any]) -> _Section:
    """A copy with other values for dotted keys, unchecked."""
    return _Setter(as_stored(values, getattr(section, "pathogen_names", ()))).applied(section)


def with_set(settings: _Settings, ensemble: Ensemble, replicate: int) -> _Settings:
    """A copy with a replicate's set. Scenarios that share a section share each set's copy of it too."""
    return _setter(Itself(ensemble), replicate % len(ensemble.rows), settings.pathogen_names).applied(
        settings
    )


class Itself:
    """Equal only for the very same object, which is quicker to tell than whether two are alike."""

    def __init__(self, held: Any) -> None:
        self.held = held

    def __hash__(self) -> int:
        return id(self.held)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Itself) and other.held is self.held


class _Setter:
    """Values for a section and for those within it. It keeps its latest copy, in case of the same again."""

    def __init__(self, values: dict[str, Any]) -> None:
        inner: dict[str, dict[str, Any]] = {}
        self._own = {}
        for name, value in values.items():
            head, _, rest = name.partition(".")
            if rest:
                inner.setdefault(head, {})[rest] = value
            else:
                self._own[head] = value
        self._inner = {head: _Setter(nested) for head, nested in inner.items()}
        self._latest: tuple[Any, Any] = (object(), None)  # what it was given, and the copy

    def applied(self, holder: Any) -> Any:
        given, copy = self._latest
        if holder is not given:
            copy = self._copy_of(holder)
            self._latest = holder, copy
        return copy

    def _copy_of(self, holder: Any) -> Any:
        if isinstance(holder, tuple):
            items = self._copy_of({str(index): item for index, item in enumerate(holder)})
            return tuple(items.values())[: len(holder)]
        part: Any = dict.get if isinstance(holder, dict) else getattr
        update = {name: _in_place_of(part(holder, name, None), value) for name, value in self._own.items()}
        update |= {name: setter.applied(part(holder, name, None)) for name, setter in self._inner.items()}
        return holder | update if isinstance(holder, dict) else holder.model_copy(update=update)


def _in_place_of(old: Any, value: Any) -> Any:
    if isinstance(old, Distribution) and isinstance(value, int | float):
        return type(old).model_construct(family="fixed", value=value)
    return value


@lru_cache(maxsize=512)  # One of `winter`'s takes about 100 kB.
def _setter(ensemble: Itself, row: int, pathogens: tuple[str, ...]) -> _Setter:
    return _Setter(as_stored(ensemble.held.row(row), pathogens))
