"""What every present-day pathogen is held to."""

from collections.abc import Iterator

import pandas as pd

from ...inference.hospital.criteria import shipped_criteria
from ...scenario.design import Measure
from ...scenario.keys.hospital import HospitalSettings
from ...scenario.loading import load_scenario
from ...scenario.scenario import BASELINE
from ..checks import Check, Trial, ratio
from . import logs

REPLICATES = 400
LOGGED = 200  # replicates of a check that needs the events


def beds_of(preset: str) -> int:
    settings = load_scenario(preset, {}).settings
    assert isinstance(settings, HospitalSettings)
    return settings.bed_count


def criteria_runs(trial: Trial, pathogen: str, measures: tuple[Measure, ...] = ()) -> pd.DataFrame:
    measures += shipped_criteria(pathogen).measures
    return trial.summaries(pathogen, (), REPLICATES, measures=measures)[BASELINE]


def criteria_checks(pathogen: str, runs: pd.DataFrame) -> Iterator[Check]:
    for each in shipped_criteria(pathogen).criteria:
        estimate = ratio(*each.parts(runs, beds_of(pathogen)))
        style = ".1f" if each.high > 1 else ".3f" if each.high > 0.01 else ".4f"
        yield Check(
            each.name, each.observed, each.source, estimate, (each.low, each.high), bool(each.fits), style
        )


def generation_time(trial: Trial, pathogen: str, stated: float, limits: tuple[float, float]) -> Check:
    """Discharge, isolation and the two ends of the infectious spell all cut the stated profile."""
    (runs,) = trial.from_events(pathogen, (), LOGGED // 2, {}, logs.generations)
    estimate = ratio(runs["days"], runs["pairs"])
    return Check(
        "mean generation time in hospital, days", stated, "the stated profile", estimate, limits, True, ".1f"
    )
