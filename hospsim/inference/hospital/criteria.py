"""Ranges that a calibrated hospital's outcomes must fall in."""

import tomllib
from datetime import date
from operator import truediv
from pathlib import Path
from typing import Any, Self

import pandas as pd
from pydantic import model_validator

from ...errors import InputError, missing_file, unknown, warn
from ...experiments.designs import read_range
from ...experiments.plans import check_outcomes
from ...regions.england import regions
from ...results.manifest import Experiment
from ...scenario.design import Measure, Range, Statistic
from ...scenario.keys.checking import validate
from ...scenario.keys.fields import REQUIRED, Count, Section, Switch, key
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.keys.settings import Settings
from ...scenario.named_waves import is_seasonal
from ...scenario.origin import key_of
from ...scenario.scenario import Scenario
from ...scenario.sources.documents import (
    DEFAULT_PRESET,
    PUBLISHED_PRESET,
    read_document,
    shipped_names,
    shipped_text,
)
from ..request import Request


class Criterion(Section):
    name: str = key(REQUIRED, "What it is called in messages")
    column: str = key(REQUIRED, "A column of the summary; with a statistic, of the daily table")
    statistic: Statistic | None = key(None, "Taken between the dates")
    per: str | None = key(None, "Divided by the same of another column, or by the hospital's 'beds'")
    observed: float | None = key(None, "The figure that the range is set around")
    source: str = key("", "Where it comes from")
    start_date: date | None = key(None, "Unset, from the start")
    end_date: date | None = key(None, "Included; unset, to the end")
    any_year: Switch = key(False, "The dates move to the run's year; a run that lacks them goes without it")
    low: float = key(REQUIRED, "Least value that passes")
    high: float = key(REQUIRED, "Greatest value that passes")
    fits: tuple[str, ...] = key((), "Free keys that raise it, and are scaled together to meet it, set by set")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low > self.high:
            raise ValueError("low must not be above high")
        if self.fits and (self.observed is None or not 0 <= self.low <= self.observed <= self.high):
            raise ValueError("fits needs observed, between low and high, and none below 0")
        if self.statistic is None and (self.start_date or self.end_date):
            raise ValueError("dates need a statistic: sum, mean, max, last, change or incidence")
        return self

    def is_within(self, settings: Settings) -> bool:
        first, last = settings.start_date, settings.last_date
        return first <= (self.start_date or first) <= (self.end_date or last) <= last

    def moved_to(self, settings: Settings) -> Self | None:
        """To the first year in which the run covers its dates."""
        given = {name: day for name in ("start_date", "end_date") if (day := getattr(self, name))}
        for year in range(settings.start_date.year, settings.last_date.year + 1):
            shift = pd.DateOffset(years=year - min(given.values(), default=settings.start_date).year)
            moved = self.model_copy(update={name: (day + shift).date() for name, day in given.items()})
            if moved.is_within(settings):
                return moved
        return None

    @property
    def labels(self) -> dict[str, str]:
        """For the column, and any that divides it: its name in the summary of a run with the measures."""
        columns = [self.column, *([self.per] if self.per and self.per != "beds" else [])]
        return {
            column: f"criterion: {self.name}: {column}" if self.statistic else column for column in columns
        }

    def parts(self, summary: pd.DataFrame, beds: int) -> tuple[pd.Series, pd.Series]:
        """In each run: the value, and what it is divided by."""
        top, *bottom = (summary[label] for label in self.labels.values())
        return top, bottom[0] if bottom else pd.Series(beds if self.per == "beds" else 1, top.index)


class Criteria(Section):
    sets_wanted: Count = key(100, "Calibration stops once this many sets pass", ge=1)
    vary: dict[str, str] = key({}, "The free keys, with ranges to be kept as their priors")
    criteria: tuple[Criterion, ...] = key(REQUIRED, "All must be met", min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len({each.name for each in self.criteria}) < len(self.criteria):
            raise ValueError("each criterion needs a name of its own")
        if unlisted := [name for each in self.criteria for name in each.fits if name not in self.vary]:
            raise ValueError(f"a criterion fits {unlisted[0]}, so [vary] must give its range")
        return self

    @property
    def measures(self) -> tuple[Measure, ...]:
        shared = set(Measure.model_fields) - {"name", "column"}
        return tuple(
            Measure(name=label, column=column, **each.model_dump(include=shared))
            for each in self.criteria
            for column, label in each.labels.items()
            if each.statistic
        )

    def values(self, summary: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
        assert isinstance(scenario.settings, HospitalSettings)
        beds = scenario.settings.bed_count
        return pd.DataFrame({each.name: truediv(*each.parts(summary, beds)) for each in self.criteria})

    def priors(self, request: Request) -> dict[str, Range]:
        """Those of --vary, if any. Shipped criteria leave alone a key that the user has fixed."""
        scenario = request.scenario
        drawn = scenario.ensemble.keys if scenario.ensemble else ()
        fixed = () if request.criteria else [n for n in self.vary if key_of(n) in scenario.origin.chosen]
        free = [name for name in self.vary if name in drawn or name not in fixed]
        return request.vary or {name: read_range(scenario, name, self.vary[name]) for name in free}

    def outside(self, scenario: Scenario) -> list[str]:
        """Those whose dates the run does not cover."""
        return [each.name for each in self.criteria if not each.is_within(scenario.settings)]

    def in_year_of(self, scenario: Scenario) -> Self:
        moved = {c.name: c.moved_to(scenario.settings) if c.any_year else c for c in self.criteria}
        if not any(moved.values()):
            raise InputError("The run covers the dates of no criterion, in any year.")
        for name in (name for name, each in moved.items() if each is None):
            warn(f"The criterion '{name}' is left out, because the run does not cover its dates.")
        return self.model_copy(update={"criteria": tuple(filter(None, moved.values()))})

    def passed(self, values: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({c.name: values[c.name].between(c.low, c.high) for c in self.criteria})


def shipped_criteria(name: str) -> Criteria:
    if name not in shipped_names("criteria"):
        raise unknown("set of criteria", name, shipped_names("criteria"))
    return _checked(tomllib.loads(shipped_text("criteria", name)))


def _checked(document: Any) -> Criteria:
    if (name := document.pop("include", None)) is not None and isinstance(document.get("criteria", []), list):
        included, own = shipped_criteria(str(name)), document.get("criteria", [])
        if any(each.fits for each in included.criteria) and isinstance(document.get("vary", {}), dict):
            names = {each.get("name") for each in own if isinstance(each, dict)}
            kept = tuple(each for each in included.criteria if each.name not in names)
            included = included.model_copy(update={"criteria": kept})
            document["vary"] = included.vary | document.get("vary", {})
        document["criteria"] = [*included.criteria, *own]
    return validate(Criteria, document)


def read_criteria(request: Request) -> Criteria:
    path, scenario = request.criteria, request.scenario
    criteria = (_usual(request) if path is None else _from_file(path)).in_year_of(scenario)
    first, last = scenario.settings.start_date, scenario.settings.last_date
    if outside := criteria.outside(scenario):
        advice = "" if path else " Give your own with --criteria, or series to fit with --observed."
        raise InputError(f"The criterion '{outside[0]}' lies outside the run, {first} to {last}.{advice}")
    if path is not None:
        trial = Experiment("run", (scenario,), 0, 1, measures=criteria.measures)
        check_outcomes(trial, tuple(label for each in criteria.criteria for label in each.labels.values()))
    return criteria


def _usual(request: Request) -> Criteria:
    """England's observed figures are national, so only the default preset's own fit is held to them."""
    scenario, national = request.scenario, shipped_criteria(DEFAULT_PRESET)
    if is_seasonal(scenario.settings):
        return _of_pathogen(scenario.settings.pathogen_names)
    whole = len(scenario.catchments) == len(regions()) and not national.outside(scenario)
    own = scenario.origin.preset == DEFAULT_PRESET and not request.vary and request.method != "calipro"
    resized = any(name.startswith(("wards", "staff.count")) for name in scenario.origin.chosen)
    return national if whole and own and not resized else shipped_criteria(PUBLISHED_PRESET)


def _of_pathogen(names: tuple[str, ...]) -> Criteria:
    if len(names) > 1:
        raise InputError(f"Pathogens are fitted one at a time, as in: hospsim calibrate {names[0]}.")
    if names[0] not in shipped_names("criteria"):
        raise InputError(
            f'No criteria are shipped for {names[0]}. Give --criteria, a file such as include = "rsv".'
        )
    return shipped_criteria(names[0])


def _from_file(path: Path) -> Criteria:
    if not path.exists():
        raise missing_file(path)
    document = read_document(path)
    try:
        return _checked(document)
    except InputError as error:
        raise InputError(f"'{path}': {error}") from None
