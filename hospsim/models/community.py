"""What the two community models have in common."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..scenario.phases import phases
from ..scenario.scenario import Scenario, member


def transmissibility_of(scenario: Scenario) -> Callable[[int], NDArray[np.float64]]:
    """For a replicate: `transmissibility` on each day, under the dated policies."""
    firsts, each = zip(*phases(scenario), strict=True)
    lengths = np.diff([*map(scenario.settings.day_of, firsts), scenario.settings.days])
    return lambda replicate: np.repeat([member(phase, replicate).transmissibility for phase in each], lengths)


def community_summary(population: Any, daily: dict[str, Any]) -> dict[str, Any]:
    return {
        **{name: daily[name].sum(axis=1) for name in ("covid_admissions", "deaths", "infections")},
        **{f"peak_{name}": daily[name].max(axis=1) for name in ("covid_beds", "icu_beds")},
        "population": population,
    }


def stacked(runs: list[dict[str, Any]]) -> dict[str, Any]:
    """Each column by replicate and day."""
    return {name: np.stack([run[name] for run in runs]) for name in runs[0]}
