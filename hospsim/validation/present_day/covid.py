"""Present-day COVID-19: its criteria, and four studies."""

from collections.abc import Iterator
from datetime import date
from functools import partial

import pandas as pd

from ...scenario.scenario import BASELINE
from ..checks import Check, Trial, ratio, ratio_of_ratios
from . import logs
from .targets import LOGGED, REPLICATES, criteria_checks, criteria_runs, generation_time

# The admissions of 2022-23, spread evenly over the year, and every arrival swabbed
_STEADY = {"admissions.bell": {"per_100k": 247, "peak": date(2023, 1, 1), "spread_days": 365}}
_ALL_SWABBED = _STEADY | {"testing.admission_other_prob": 1, "testing.admission_symptomatic_prob": 1}
_WARD = {"bays": 2, "beds_per_bay": 6, "small_bays": 2, "single_rooms": 8}
_COHORT_WARDS = {
    "season": "hard",
    "wards": [_WARD | {"name": "Red", "kind": "covid-ward", "count": 3}, _WARD | {"count": 33}],
    "admissions.occupancy": 0.88,  # The red wards take nobody else.
}


def checks(trial: Trial) -> Iterator[Check]:
    yield from criteria_checks("covid", criteria_runs(trial, "covid"))
    yield generation_time(trial, "covid", 4.5, (3, 6.8))
    yield from _admission_tests(trial)
    yield from _masks(trial)
    yield from _ffp3(trial)
    two_wards = trial.from_events(
        "covid", ("air-cleaning@wards:ward 1,ward 2",), LOGGED, {}, partial(logs.on_wards, (0, 1))
    )
    estimate = ratio_of_ratios(pd.concat(two_wards[::-1], axis=1, ignore_index=True))
    yield Check(
        "cases on two wards with air cleaners, over without",
        0.78,
        "Brock et al. 2024; recalled",
        estimate,
        (0.53, 1.18),
        style=".2f",
    )


def _admission_tests(trial: Trial) -> Iterator[Check]:
    stopped = "testing.admission_other_prob=0"
    runs = trial.summaries("covid", (stopped,), REPLICATES, _ALL_SWABBED)
    estimate = ratio(runs[stopped]["hospital_onset"], runs[BASELINE]["hospital_onset"])
    for nation, reference, limits in (("England", 1.26, (1.08, 1.45)), ("Scotland", 1.41, (1.06, 1.76))):
        yield Check(
            f"cases once only the ill are swabbed on arrival, {nation}",
            reference,
            "Pak et al. 2023",
            estimate,
            limits,
            style=".2f",
        )


def _masks(trial: Trial) -> Iterator[Check]:
    runs = trial.summaries("covid", ("masks-universal",), REPLICATES, _ALL_SWABBED | {"days": 98})
    estimate = ratio(runs[BASELINE]["hospital_onset"], runs["masks-universal"]["hospital_onset"])
    yield Check(
        "cases without masks, over with", 1.11, "Mehra et al. 2024", estimate, (0.52, 2.33), style=".2f"
    )


def _ffp3(trial: Trial) -> Iterator[Check]:
    surgical, ffp3 = trial.from_events(
        "covid", ("ffp3@wards:Red",), LOGGED // 2, _COHORT_WARDS, partial(logs.staff_on_wards, (0, 1, 2))
    )
    for column, quantity, source, limits in (
        ("from_patients", "red wards' staff infected by patients", "Ferris et al. 2021", (0, 0.48)),
        ("all", "all staff infected", "Loeb et al. 2022; range assumed", (0.9, 1.1)),
    ):
        yield Check(
            f"{quantity}, FFP3 over surgical",
            None,
            source,
            ratio(ffp3[column], surgical[column]),
            limits,
            style=".2f",
        )
