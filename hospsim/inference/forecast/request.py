"""What a forecast is asked for."""

import math
from dataclasses import dataclass, fields
from datetime import date
from numbers import Real
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...inputs.choices import Choices
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.scenario import Scenario
from ...scenario.sources.named_policies import GivenPolicy
from ..own_hospital import settings_of
from ..request import stored

DRAWS = 4000  # paths, of which the engine runs the first
_LIMITS = {"weeks": (1, 8), "backtest": (0, 52), "replicates": (1, DRAWS), "seed": (0, 2**63 - 1)}


@dataclass(frozen=True)
class Source:
    path: Path
    choices: Choices


@dataclass(frozen=True)
class Request:
    scenario: Scenario
    admissions: dict[str, Source]  # by pathogen
    observed: tuple[Path, ...]
    choices: Choices  # for the observed files
    beds: float
    from_date: date | None
    weeks: int
    given_admissions: bool
    backtest: int
    threshold: float | None
    policies: tuple[GivenPolicy, ...]
    replicates: int
    seed: int

    def __post_init__(self) -> None:
        for name, (least, most) in _LIMITS.items():
            value = getattr(self, name)
            if not (isinstance(value, int) and least <= value <= most):
                raise InputError(f"--{name} must be a whole number from {least} to {most:,}; not {value!r}.")
        if not (self.admissions or self.observed):
            raise InputError("Give the hospital's --admissions, its occupied beds with --observed, or both.")
        if self.beds is None:
            raise InputError("Give the number of beds that the hospital has, with --beds.")
        if not (isinstance(self.beds, Real) and 1 <= self.beds < math.inf):
            raise InputError(f"--beds must be a number, at least 1; not {self.beds!r}.")
        if self.threshold is not None and not (
            isinstance(self.threshold, Real) and 0 <= self.threshold < self.beds
        ):
            raise InputError(f"--threshold must be a number from 0 to below --beds; not {self.threshold!r}.")
        if self.given_admissions and not self.admissions:
            raise InputError("--given-admissions takes the coming weeks from a file: give --admissions too.")
        if self.given_admissions and not (self.observed or self.from_date):
            raise InputError("With --given-admissions, give --from: the last day that has already happened.")

    @property
    def settings(self) -> HospitalSettings:
        return settings_of(self.scenario)

    def identity(self) -> dict[str, Any]:
        """Files stand here by their contents, so that a folder is not taken for one of other data."""
        own = {each.name: getattr(self, each.name) for each in fields(self)}
        sources = tuple((name, each.path, repr(each.choices)) for name, each in self.admissions.items())
        return {
            name: stored(each)
            for name, each in (own | {"admissions": sources, "choices": repr(self.choices)}).items()
        }
