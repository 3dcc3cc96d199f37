"""What a calibration is asked for, and what it gives back."""

import hashlib
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError, unknown
from ..experiments.designs import MAX_POINTS, read_range
from ..inputs.choices import OBSERVED_CHOICES, Choices
from ..inputs.frames import is_held
from ..paths import user_path
from ..scenario.design import Range
from ..scenario.loading import scenario_to_json
from ..scenario.scenario import Scenario
from ..scenario.sources.named_policies import NamedPolicy
from .workspace import Workspace


@dataclass(frozen=True)
class Request:
    """None, or nothing, leaves a choice to the method."""

    scenario: Scenario
    seed: int
    vary: dict[str, Range] = field(default_factory=dict)
    criteria: Path | None = None
    observed: tuple[Path, ...] = ()
    area: str | None = None
    date_column: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    where: tuple[str, ...] = ()
    week_dates: str | None = None
    fit_from: date | None = None
    fit_to: date | None = None
    method: str | None = None
    samples: int | None = None
    iterations: int | None = None
    chains: int | None = None
    particles: int | None = None
    beds: float | None = None  # those that the observed series belong to

    @property
    def choices(self) -> Choices:
        return Choices(**{name: getattr(self, name) for name in OBSERVED_CHOICES})

    def choose_method(self, *methods: str) -> str:
        """The first is the default."""
        if self.method is not None and self.method not in methods:
            raise unknown("method", self.method, methods)
        return self.method or methods[0]

    def refuse(self, method: str, *options: str) -> None:
        """Options that a method has no use for are errors, not ignored."""
        for option in options:
            if getattr(self, option):
                raise InputError(f"--{option.replace('_', '-')} does not apply to the {method} method.")

    def identity(self) -> dict[str, Any]:
        """Files stand here by their contents, so that a folder is not resumed with other data."""
        unused = [
            name for name in ("where", "week_dates", "beds") if not getattr(self, name)
        ]  # as in format 2
        return {
            each.name: stored(getattr(self, each.name)) for each in fields(self) if each.name not in unused
        }


def new_request(
    scenario: Scenario,
    seed: int,
    vary: Mapping[str, str],
    criteria: str | os.PathLike[str] | None,
    observed: tuple[Path, ...],
    dates: Mapping[str, date | str | None],
    sizes: Mapping[str, int | None],
    names: Mapping[str, Any],
) -> Request:
    for name, size in sizes.items():
        if size is not None and not (isinstance(size, int) and 1 <= size <= MAX_POINTS):
            raise InputError(f"--{name} must be a whole number from 1 to {MAX_POINTS:,}; not {size!r}.")
    ranges = {name: read_range(scenario, name, text) for name, text in vary.items()}
    others: dict[str, Any] = {**sizes, **names, **{name: read_date(name, day) for name, day in dates.items()}}
    criteria_file = user_path(criteria) if criteria else None
    return Request(scenario, seed, ranges, criteria_file, observed, **others)


def read_date(name: str, given: date | str | None) -> date | None:
    try:
        return None if given is None else date.fromisoformat(str(given)[:10])
    except ValueError:
        raise InputError(
            f"--{name.replace('_', '-')} takes a date such as 2020-12-31, not '{given}'."
        ) from None


def stored(value: Any) -> Any:
    if isinstance(value, Scenario):
        return scenario_to_json(value)
    if isinstance(value, NamedPolicy):
        return {value.name: [part.model_dump(mode="json") for part in value.parts]}
    if isinstance(value, Path) and is_held(value.as_posix()):
        return {"file": value.as_posix()}  # It is named after its contents.
    if isinstance(value, Path):
        return {"file": value.name, "sha256": hashlib.sha256(value.read_bytes()).hexdigest()}
    if isinstance(value, tuple):
        return list(map(stored, value))
    if isinstance(value, dict):
        return [[name, str(each)] for name, each in value.items()]
    return str(value) if isinstance(value, date) else value


@dataclass(frozen=True)
class Fit:
    """`scenario` is None if nothing was accepted; the notes then say why."""

    method: str
    scenario: Scenario | None
    accepted: pd.DataFrame  # a row for each set, a column for each free parameter
    parameters: pd.DataFrame  # key, low, median, high (of 90%), constrained
    notes: list[str]
    observed: pd.DataFrame | None = None  # stream, date, observed, and the fit's low, median, high (of 90%)
    diagnostics: dict[str, Any] = field(default_factory=dict)  # as JSON


# A model's `plan(request)` checks the request and reads its files; what it returns does the work.
Method = Callable[[Workspace], Fit]
