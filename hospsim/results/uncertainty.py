"""Three kinds of uncertainty, told apart: what is not known, luck, and too few replicates.

Replicates that share a parameter set differ only by luck, so the spread between sets, less what luck explains
of it, is what is not known. This is a random-effects model, fitted by moments.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .folder import Folder, experiment_of
from .summaries import INTERVAL

_Array = NDArray[np.float64]
_POINTS = (np.arange(200) + 0.5) / 200
_POOLED_DEGREES = 4  # a set's own variance comes from few replicates, so it is drawn toward the others'
FEWEST_REPLICATES = 20  # for any interval of what is not known
REPLICATES_PER_SET = 4  # so that the luck of a run can be told from the effect of its parameters
_IMPROBABLE = 0.01
_RUNS_PER_WAVE = 5  # with fewer, the waves' differences count as luck


@dataclass(frozen=True)
class Sets:
    """How the replicates of an experiment share parameter sets."""

    count: int
    by_chance: bool  # two runs of one set may differ

    def separable(self, replicates: int) -> bool:
        return not self.by_chance or replicates >= 2 * self.count


def sets_of(folder: Folder) -> Sets:
    first = experiment_of(folder).scenarios[0]
    return Sets(len(first.ensemble.rows) if first.ensemble else 1, first.settings.by_chance)


def _in_a_typical_wave(baseline: pd.Series, regions: pd.Series) -> pd.Series:
    """Factors that take out the regions' different burdens, which are neither luck nor unknown."""
    if len(baseline) < _RUNS_PER_WAVE * regions.nunique():
        return pd.Series(1.0, baseline.index)
    burden = baseline.groupby(regions).transform("mean")
    return (baseline.mean() / burden).where(burden > 0, 1.0)


def _without_effect(values: pd.Series, sets: Sets) -> pd.Series:
    """The sets in which no run differs at all, where that is too unlikely to be luck."""
    groups = (values != 0).groupby(values.index % sets.count)
    differing, size = groups.sum(), groups.size()
    # How often a run differs, given that another of its set does
    rate = (differing * (differing - 1)).sum() / max((differing * (size - 1)).sum(), 1)
    return (differing == 0) & ((1 - rate) ** size < _IMPROBABLE)


def _at_least_zero(estimate: float, error: float) -> float:
    """The mean of a variance, given a noisy estimate. Cutting that off at zero would claim certainty."""
    from scipy.special import erfcx

    return (
        estimate + error * (2 / np.pi) ** 0.5 / erfcx(-estimate / error / 2**0.5)
        if error > 0
        else max(estimate, 0)
    )


def _likely_values(
    values: pd.Series, sets: Sets, scale: pd.Series, weight: pd.Series, centre: float
) -> _Array:
    """Equally likely values of the expected effect. By set, luck's variance goes with `scale`."""
    from scipy.special import ndtri

    groups = values.groupby(values.index % sets.count)
    mean, size = groups.mean(), groups.size()
    if not sets.by_chance or not sets.separable(len(values)):
        return mean.to_numpy(float)
    moved = ~_without_effect(values, sets)
    squares = groups.var().fillna(0) * (size - 1)
    pooled = (squares / scale).sum() / max((size - 1)[moved].sum(), 1) * scale
    error = moved * (squares + _POOLED_DEGREES * pooled) / (size - 1 + _POOLED_DEGREES) / size
    share = (weight * size) / (weight * size).sum()
    middle, spare = (share * mean).sum(), (share * (1 - share)).sum()
    excess = (share * (mean - middle) ** 2).sum() - (share * (1 - share) * error).sum()
    between = _at_least_zero(excess / spare, error.mean() * (2 * (share**2).sum()) ** 0.5) if spare > 0 else 0
    own = (between / (between + error)).where(error > 0, 1.0)
    likeliest = middle + own * (mean - middle) + (centre - middle) * (error > 0)
    spread = (own * error + (1 - own) ** 2 * (share**2 * error).sum()) ** 0.5
    return (likeliest.to_numpy()[:, None] + spread.to_numpy()[:, None] * ndtri(_POINTS)).ravel()


def _luck(effect: pd.Series, sets: Sets) -> _Array:
    """How far a run lies from the expected effect of its own set."""
    groups = effect.groupby(effect.index % sets.count)
    size = groups.transform("size")
    if not sets.by_chance or not sets.separable(len(effect)):
        return np.array([np.nan if sets.by_chance else 0.0])
    return ((effect - groups.transform("mean")) * (size / (size - 1)) ** 0.5)[size > 1].to_numpy(float)


def _likely_percent(effect: pd.Series, baseline: pd.Series, sets: Sets, centre: float) -> _Array:
    of_set = effect.index % sets.count
    burden = baseline.groupby(of_set).transform("mean")
    share = effect.groupby(of_set).transform("mean") / burden
    # The delta method: these have each set's ratio as their mean, and its error as theirs.
    values = (share + (effect - share * baseline) / burden).where(burden > 0, 0.0)
    weight = baseline.groupby(of_set).mean()
    return 100 * np.minimum(_likely_values(values, sets, 1 / (weight + 1), weight, centre), 1)


def how_sure(effect: pd.Series, baseline: pd.Series, regions: pd.Series, sets: Sets) -> dict[str, Any]:
    """Of an effect, by replicate. With one set of parameters, nothing measures what is not known."""
    mean, base = effect.mean(), baseline.mean()
    factor = _in_a_typical_wave(baseline, regions)
    effect, baseline = effect * factor, baseline * factor
    likely = percent = np.array([np.nan])
    if sets.count > 1 and len(effect) >= FEWEST_REPLICATES:
        scale = baseline.groupby(baseline.index % sets.count).mean() + 1
        likely = _likely_values(effect, sets, scale, pd.Series(1.0, scale.index), mean)
        percent = _likely_percent(effect, baseline, sets, mean / base) if base else percent
    found = {"chance_helps": np.nan if np.isnan(likely).any() or not effect.any() else (likely > 0).mean()}
    spreads = {"expected": likely, "expected_percent": percent, "luck": mean + _luck(effect, sets)}
    for name, values in spreads.items():
        found[f"{name}_low"], found[f"{name}_high"] = np.quantile(values, INTERVAL)
    return found
