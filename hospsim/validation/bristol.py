"""Booton et al. 2022."""

from collections.abc import Iterator

from ..scenario.scenario import BASELINE
from .checks import Check, Trial, around, mean, ratio

_REPLICATES = 100
_SOURCE = "Booton et al. 2022"
_OBSERVED_PEAK = 451
_SHARES = (
    ("95% uptake", BASELINE, 0.06),
    ("two months late", "rollout-late", 0.66),
    ("75% uptake", "uptake-75", 1.04),
)


def checks(trial: Trial) -> Iterator[Check]:
    runs = trial.summaries("bristol", ("rollout-late", "uptake-75"), _REPLICATES)
    january = runs[BASELINE]["january_peak_beds"]
    limits = around(_OBSERVED_PEAK, 0.2)
    yield Check("peak beds, January 2021", _OBSERVED_PEAK, "NHS England", mean(january), limits, fitted=True)
    for name, scenario, reference in _SHARES:
        share = ratio(runs[scenario]["reopening_peak_beds"], january)
        yield Check(
            f"autumn peak over January's, {name}",
            reference,
            _SOURCE,
            share,
            around(reference, 0.5),
            style=".0%",
        )
