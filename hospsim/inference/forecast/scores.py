"""The forecast hubs' quantiles, their score, and the flat forecast that any other should beat."""

import numpy as np

from .latent import Array

LEVELS = np.array([0.01, 0.025, *np.arange(5, 100, 5) / 100, 0.975, 0.99])
LOW, MEDIAN, HIGH = (int(np.flatnonzero(level == LEVELS)[0]) for level in (0.05, 0.5, 0.95))
_WALKS = 20_000


def interval_score(quantiles: Array, observed: Array | float) -> Array:
    """The weighted interval score, which is twice the mean pinball loss (Bracher et al. 2021).

    The last axis of `quantiles` has the LEVELS.
    """
    miss = np.asarray(observed)[..., None] - quantiles
    return 2 * np.maximum(LEVELS * miss, (LEVELS - 1) * miss).mean(axis=-1)


def flat_forecast(past_weeks: Array, weeks: int) -> Array:
    """By horizon and level: the last week, and a random walk of past weekly changes, with both signs.

    Weeks that were not observed are NaN.
    """
    changes = np.diff(past_weeks)
    changes = changes[~np.isnan(changes)]
    if not len(changes):
        return np.full((weeks, len(LEVELS)), np.nan)
    walks = np.random.default_rng(0).choice([*changes, *-changes], (_WALKS, weeks)).cumsum(axis=1)
    return np.maximum(past_weeks[-1] + np.quantile(np.vstack([walks, -walks]), LEVELS, axis=0).T, 0)
