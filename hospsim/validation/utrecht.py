"""Pham, Tahir et al. 2021: the means of the authors' stored results."""

from collections.abc import Iterator

import pandas as pd

from ..models.peaks import on_last_day
from ..results.summaries import by_scenario
from ..scenario.scenario import BASELINE
from .checks import Check, Estimate, Trial, around, mean, ratio

_REPLICATES = 200
_SOURCE = "Pham et al. 2021"
_STAFF = 870
_MARGIN = 0.15
# R_E, infections in hospital, and the peak of mean absence
_PUBLISHED = {
    "wild-type": (0.372, 173, 0.031),
    BASELINE: (0.653, 526, 0.054),
    "ppe-all-wards": (0.101, 33, 0.023),
    "screen-3d-perfect": (0.236, 91, 0.051),
    "screen-3d": (0.594, 419, 0.086),
    "trace-7d": (0.393, 189, 0.039),
}
_ROUTES = {"staff_from_patient": 0.43, "patient_from_staff": 0.49, "staff_from_staff": 0.09}
# The authors count a test for every pair of index case and contact, contacts already ill included.
_TESTS = {"trace-7d": ("traced_contacts", 1400, 0.052), "screen-3d": ("tests", 52_200, 0.005)}
# The paper's peaks, 96 and 89, add each day's discharges to these.
_CENSUS_PEAKS = {BASELINE: 89.8, "wild-type": 84.0}


def _near(quantity: str, reference: float, estimate: Estimate, style: str = ".0f") -> Check:
    return Check(quantity, reference, _SOURCE, estimate, around(reference, _MARGIN), style=style)


def _within(quantity: str, reference: float, estimate: Estimate, margin: float, style: str) -> Check:
    return Check(
        quantity, reference, _SOURCE, estimate, (reference - margin, reference + margin), style=style
    )


def _peak_of_mean(quantity: str, reference: float, values: pd.Series, style: str = ".0f") -> Check:
    """The replicates' values, indexed by day, on the day when their mean is highest."""
    means = values.groupby("day").mean()
    check = _near(quantity, reference, mean(values[values.index == means.idxmax()]), style)
    return check._replace(last_day_share=float(on_last_day(means.max(), means.iloc[-1], means.min())))


def checks(trial: Trial) -> Iterator[Check]:
    folder = trial.folder("utrecht", tuple(name for name in _PUBLISHED if name != BASELINE), _REPLICATES)
    days = folder.table("daily", ["scenario", "day", "staff_absent", "covid_beds"]).set_index("day")
    runs, daily = by_scenario(folder), dict(list(days.groupby("scenario")))
    for name, (r_effective, infections, absence) in _PUBLISHED.items():
        yield _near(f"{name}: infections in hospital", infections, mean(runs[name]["hospital_infections"]))
        yield _within(
            f"{name}: share caught in hospital (effective R)",
            r_effective,
            mean(runs[name]["r_effective"]),
            0.04,
            ".3f",
        )
        absent = daily[name]["staff_absent"] / _STAFF
        yield _peak_of_mean(f"{name}: peak of mean absence", absence, absent, ".1%")
    baseline = runs[BASELINE]
    for route, share in _ROUTES.items():
        yield _within(
            f"share {route}", share, ratio(baseline[route], baseline["hospital_infections"]), 0.05, ".1%"
        )
    yield _within(
        "infectors pre-symptomatic", 0.85, mean(baseline["presymptomatic_infector_share"]), 0.05, ".1%"
    )
    yield _near("replacement staff", 261, mean(baseline["replacement_staff"]))
    for name, beds in _CENSUS_PEAKS.items():
        yield _peak_of_mean(f"{name}: peak of mean COVID beds", beds, daily[name]["covid_beds"])
    for name, (column, tests, positivity) in _TESTS.items():
        yield _near(f"{name}: tests{', by pairs' * (column != 'tests')}", tests, mean(runs[name][column]))
        yield _near(
            f"{name}: positivity", positivity, ratio(runs[name]["positive_tests"], runs[name]["tests"]), ".2%"
        )
