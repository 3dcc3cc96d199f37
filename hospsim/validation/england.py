"""Pople et al. 2022, and national figures that the calibration did not use."""

from collections.abc import Iterator
from datetime import date

import pandas as pd

from ..inference.hospital.criteria import english_criteria
from ..scenario.design import Measure
from ..scenario.scenario import BASELINE
from .checks import Check, Estimate, Trial, around, mean, ratio

_REPLICATES = 400
_MARGIN = 0.25  # for figures that come with no range of their own
_PAPER = "Pople et al. 2022"
_BEDS = 1008
_AUGUST_TO_MARCH = {"start_date": date(2020, 8, 1), "end_date": date(2021, 3, 21)}
_MEASURES = (
    Measure(name="before", column="staff_ever_infected_share", statistic="last", end_date=date(2020, 8, 31)),
    Measure.model_validate({"name": "cases", "column": "new_cases", **_AUGUST_TO_MARCH}),
    Measure.model_validate({"name": "late", "column": "hospital_onset_8plus", **_AUGUST_TO_MARCH}),
)


def _second_wave(runs: pd.DataFrame) -> pd.Series:
    return (runs["staff_ever_infected_share"] - runs["before"]) / (1 - runs["before"])


def checks(trial: Trial) -> Iterator[Check]:
    criteria = english_criteria()
    runs = trial.summaries("england", ("no-vaccine",), _REPLICATES, measures=criteria.measures + _MEASURES)
    baseline = runs[BASELINE]
    for each in criteria.criteria:
        yield Check(each.name, None, _PAPER, mean(baseline[each.label]), (each.low, each.high), True, ".2%")
    vaccine = ratio(_second_wave(runs["no-vaccine"]), _second_wave(baseline))
    independent = (
        ("susceptible staff infected, Sep-Apr", 0.129, f"SIREN, in {_PAPER}", mean(_second_wave(baseline))),
        ("rise in that without vaccines", 0.69, _PAPER, Estimate(vaccine.value - 1, vaccine.error)),
        (
            "cases found on day 8 or later, Aug-Mar",
            0.154,
            "NHS England",
            ratio(baseline["late"], baseline["cases"]),
        ),
        ("peak share of beds with COVID", 0.36, "NHS England", mean(baseline["peak_covid_beds"] / _BEDS)),
    )
    for quantity, reference, source, estimate in independent:
        yield Check(quantity, reference, source, estimate, around(reference, _MARGIN), style=".1%")
