"""What the public functions take, and the one form in which each is passed on."""

import os
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeAlias, TypeVar

import pandas as pd

from ..errors import InputError
from ..inputs.formats.nested import check_document
from ..inputs.frames import hold, is_frame
from ..paths import user_path
from ..plain import plain
from ..scenario.scenario import Scenario

PathName: TypeAlias = str | os.PathLike[str]
ScenarioSource: TypeAlias = PathName | Scenario
Names: TypeAlias = str | Iterable[str]
Policies: TypeAlias = PathName | Mapping[str, Any] | Iterable[PathName | Mapping[str, Any]]
Table: TypeAlias = PathName | pd.DataFrame | pd.Series
Tables: TypeAlias = Table | Iterable[Table]
Admissions: TypeAlias = Table | Mapping[str, Table]
Conditions: TypeAlias = Names | Mapping[str, Any]

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def with_plain_values(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """A number taken from an array or a frame is NumPy's, and should serve wherever Python's does."""

    @wraps(function)
    def called(*arguments: _Arguments.args, **options: _Arguments.kwargs) -> _Result:
        check_document([arguments, options], f"An argument of {function.__name__}", depth=-2)
        return function(*plain(arguments), **plain(options))

    return called


def names(argument: str, given: Names) -> tuple[str, ...]:
    each = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(name, str | os.PathLike) for name in each):
        raise InputError(f"{argument} is a name or a list of names; not {given!r}.")
    return tuple(map(str, each))


def by_key(argument: str, given: Any) -> dict[str, Any]:
    """A row of a frame will do for a dictionary."""
    if isinstance(given, pd.Series):
        return plain(given.to_dict())
    if not isinstance(given, Mapping | None):
        raise InputError(
            f"{argument} is a dictionary of keys and their values; not a {type(given).__name__}."
        )
    return dict(given or {})


def table_name(argument: str, given: Any) -> str:
    """A file's own name, or that under which a frame is held."""
    if is_frame(given):
        return hold(given, argument)
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"{argument} is a file's name or a DataFrame; not a {type(given).__name__}.")
    return os.fspath(given)


def table_paths(argument: str, given: Tables | None) -> tuple[Path, ...]:
    several = isinstance(given, Iterable) and not (isinstance(given, str | Mapping) or is_frame(given))
    each: Any = () if given is None else given if several else [given]
    return tuple(user_path(table_name(argument, table)) for table in each)
