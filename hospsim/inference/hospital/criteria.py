"""Ranges that a calibrated hospital's outcomes must fall in."""

import tomllib
from datetime import date
from pathlib import Path
from typing import Any, Self

import pandas as pd
from pydantic import model_validator

from ...errors import InputError, missing_file
from ...experiments.plans import check_outcomes
from ...results.manifest import Experiment
from ...scenario.design import Measure, Statistic
from ...scenario.keys.checking import validate
from ...scenario.keys.fields import REQUIRED, Count, Section, key
from ...scenario.scenario import Scenario
from ...scenario.sources.documents import read_document, shipped_text


class Criterion(Section):
    name: str = key(REQUIRED, "What it is called in messages")
    column: str = key(REQUIRED, "A column of the summary; with a statistic, of the daily table")
    statistic: Statistic | None = key(None, "Taken between the dates")
    start_date: date | None = key(None, "Unset, from the start")
    end_date: date | None = key(None, "Included; unset, to the end")
    low: float = key(REQUIRED, "Least value that passes")
    high: float = key(REQUIRED, "Greatest value that passes")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.low > self.high:
            raise ValueError("low must not be above high")
        if self.statistic is None and (self.start_date or self.end_date):
            raise ValueError("dates need a statistic: sum, mean, max, last or change")
        return self

    @property
    def label(self) -> str:
        """Its column in the summary of a run with its measure."""
        return f"criterion: {self.name}" if self.statistic else self.column


class Criteria(Section):
    sets_wanted: Count = key(100, "Calibration stops once this many sets pass", ge=1)
    criteria: tuple[Criterion, ...] = key(REQUIRED, "All must be met", min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len({each.name for each in self.criteria}) < len(self.criteria):
            raise ValueError("each criterion needs a name of its own")
        return self

    @property
    def measures(self) -> tuple[Measure, ...]:
        shared = set(Measure.model_fields) - {"name"}
        return tuple(
            Measure(name=c.label, **c.model_dump(include=shared)) for c in self.criteria if c.statistic
        )

    def values(self, summary: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({each.name: summary[each.label] for each in self.criteria})

    def passed(self, values: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({c.name: values[c.name].between(c.low, c.high) for c in self.criteria})


def english_criteria() -> Criteria:
    return validate(Criteria, tomllib.loads(shipped_text("criteria", "england")))


def read_criteria(path: Path | None, scenario: Scenario) -> Criteria:
    criteria = english_criteria() if path is None else _from_file(path)
    first, last = scenario.settings.start_date, scenario.settings.last_date
    for each in criteria.criteria:
        if not first <= (each.start_date or first) <= (each.end_date or last) <= last:
            advice = "" if path else " Give your own with --criteria, or series to fit with --observed."
            raise InputError(f"The criterion '{each.name}' lies outside the run, {first} to {last}.{advice}")
    if path is not None:
        trial = Experiment("run", (scenario,), 0, 1, measures=criteria.measures)
        check_outcomes(trial, tuple(each.label for each in criteria.criteria))
    return criteria


def _from_file(path: Path) -> Criteria:
    if not path.exists():
        raise missing_file(path)
    document: Any = read_document(path)
    try:
        return validate(Criteria, document)
    except InputError as error:
        raise InputError(f"'{path}': {error}") from None
