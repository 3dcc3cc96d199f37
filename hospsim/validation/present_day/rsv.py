"""RSV: its criteria, and one study."""

from collections.abc import Iterator

import pandas as pd

from ...scenario.scenario import BASELINE
from ..checks import Check, Trial, ratio_of_ratios
from . import logs
from .targets import LOGGED, REPLICATES, criteria_checks, generation_time

_GLASGOW = {
    "admissions.scale": 10,  # a children's ward in the season
    "testing.admission_other_prob": 1,
    "testing.result_delay_hours": 18,
    "cases.onset_day": 7,
    "rooms.isolate": False,
}


def checks(trial: Trial) -> Iterator[Check]:
    yield from criteria_checks("rsv", trial.summaries("rsv", (), REPLICATES)[BASELINE])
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
