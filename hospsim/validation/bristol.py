"""Booton et al. 2022, who give medians and quartiles of the autumn peak of beds over January's."""

from collections.abc import Iterator

import pandas as pd

from ..scenario.scenario import BASELINE
from .checks import Check, Trial, around, last_day_share, quantile

_REPLICATES = 100
_SOURCE = "Booton et al. 2022"
_FIT_MARGIN, _MARGIN = 0.2, 0.5
_OBSERVED = (("beds", "beds", 451), ("intensive-care beds", "icu_beds", 68))
_BEDS = {"acute": "acute_beds", "intensive care": "icu_beds"}
_SCENARIOS = {BASELINE: "95% uptake", "rollout-late": "two months late", "uptake-75": "75% uptake"}
_LEVELS = {"median": 0.5, "lower quartile": 0.25, "upper quartile": 0.75}
_PUBLISHED = {
    ("acute_beds", BASELINE): {0.5: 0.06, 0.25: 0.01, 0.75: 0.24},
    ("acute_beds", "rollout-late"): {0.5: 0.66, 0.25: 0.11, 0.75: 1.46},
    ("acute_beds", "uptake-75"): {0.5: 1.04},
    ("icu_beds", "uptake-75"): {0.5: 1.19},
}


def checks(trial: Trial, preset: str = "bristol") -> Iterator[Check]:
    runs = trial.summaries(preset, tuple(name for name in _SCENARIOS if name != BASELINE), _REPLICATES)
    for name, beds, observed in _OBSERVED:
        peak, limits = quantile(runs[BASELINE][f"january_peak_{beds}"], 0.5), around(observed, _FIT_MARGIN)
        yield Check(f"January's peak of {name}, median", observed, "NHS England", peak, limits, fitted=True)
    for name, beds in _BEDS.items():
        for scenario in _SCENARIOS:
            yield from _autumn(runs, scenario, name, beds)


def _autumn(runs: dict[str, pd.DataFrame], scenario: str, name: str, beds: str) -> Iterator[Check]:
    """Each set's peak is divided by its own January under the baseline, which a late roll-out would raise."""
    column = f"reopening_peak_{beds}"
    shares = runs[scenario][column] / runs[BASELINE][f"january_peak_{beds}"]
    for statistic, level in _LEVELS.items():
        reference = _PUBLISHED.get((beds, scenario), {}).get(level)
        yield Check(
            f"autumn over January, {name}, {_SCENARIOS[scenario]}, {statistic}",
            reference,
            _SOURCE if reference else "-",
            quantile(shares, level),
            around(reference, _MARGIN) if reference else None,
            style=".1%",
            last_day_share=last_day_share(runs[scenario], column),
        )
