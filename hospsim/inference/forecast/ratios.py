"""A series that the engine simulates, brought to the level at which this hospital records it."""

from functools import partial
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from ..series import WEEK, Series, counts_around
from . import priors
from .latent import Array, Candidate, draw_rates, random_walk

_LEAST = 0.005  # a day: what is expected of something that no replicate happened to have


def expected_given(loads: Array, simulated: Array) -> Array:
    """The engine's mean by draw and week, as a line in the beds that each virus's admissions fill.

    `loads` are by draw, week and virus. The engine has run the first draws, and `simulated` is what it gave.
    """
    terms = np.concatenate([np.ones((*loads.shape[:2], 1)), loads], axis=2)
    expected = np.empty(loads.shape[:2])
    for week, outcomes in enumerate(simulated.T):
        run = terms[: len(outcomes), week]
        weights = run.sum(axis=1) ** -0.5
        expected[:, week] = terms[:, week] @ nnls(run * weights[:, None], outcomes * weights)[0]
    return expected + _LEAST


def as_recorded(
    observed: Series,
    usual: Array,
    expected: Array,
    spell_days: float,
    days: NDArray[np.int64],
    rng: np.random.Generator,
) -> tuple[Array, float]:
    """Daily means by draw and coming week, and the present ratio of the hospital's figure to the engine's.

    `usual` is the engine's daily mean. The ratio is a random walk, and a week's figure is negative binomial.
    """
    weeks, (draws, horizon) = observed.in_weeks(), expected.shape
    origin = int(days[-1]) - WEEK * horizon
    response, spells = weeks.averaging(days) * (usual + _LEAST), np.maximum(weeks.spans / spell_days, 1)

    def noise(variation: float, ratio: Array) -> Array:
        mean = response @ ratio
        return np.diag(mean / spells + (variation * mean) ** 2)

    level = np.log((weeks.means @ spells + 1) / (response.sum(axis=1) @ spells + 1))
    options = list(product(priors.RATIO_DRIFTS, priors.WEEK_VARIATIONS))
    candidates = [
        Candidate(
            np.full(len(days), level),
            priors.RATIO_SPREAD**2 + random_walk(days, origin, drift),
            response,
            partial(noise, variation),
        )
        for drift, variation in options
    ]
    ratios, chosen = draw_rates(candidates, weeks.means, draws, rng)
    means = expected * ratios[:, days > origin].reshape(draws, horizon, WEEK).mean(axis=2)
    counts = counts_around(means * WEEK / spell_days, np.array(options)[chosen, 1:], rng)
    return counts * spell_days / WEEK, float(np.median(ratios[:, days == origin]))
