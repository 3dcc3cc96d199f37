"""RSV: its criteria, and one study."""

from collections.abc import Iterator

import pandas as pd

from ..checks import Check, Trial, ratio, ratio_of_ratios
from . import logs
from .targets import LOGGED, criteria_checks, criteria_runs, generation_time

_WARD_BEDS = 28
_GLASGOW = {
    "admissions.scale": 10,  # a children's ward in the season
    "testing.admission_other_prob": 1,
    "testing.result_delay_hours": 18,
    "cases.onset_day": 7,
    "rooms.isolate": False,
}


def checks(trial: Trial) -> Iterator[Check]:
    usual = criteria_runs(trial, "rsv")
    yield from criteria_checks("rsv", usual)
    # The review names no denominator. The criterion has everyone who passes through; this has a fixed one.
    by_bed = ratio(usual["outbreak_patients"], usual["outbreaks"] * _WARD_BEDS)
    yield Check(
        "the same, over the ward's beds", None, "French et al. 2016", by_bed, (0.07, 0.3), style=".3f"
    )
    yield generation_time(trial, "rsv", 7.5, (6, 8))
    runs = trial.from_events("rsv", ("no-isolation",), LOGGED // 2, _GLASGOW, logs.long_stayers)
    estimate = ratio_of_ratios(pd.concat(runs, axis=1, ignore_index=True))
    yield Check(
        "cases with cohorts and precautions, over neither",
        0.37,
        "Madge et al. 1992",
        estimate,
        (0.15, 0.7),
        style=".2f",
    )
