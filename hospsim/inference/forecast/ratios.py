"""A series that the engine simulates, brought to the level at which this hospital records it."""

from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import nnls

from ..series import WEEK, Series, counts_around
from . import priors
from .latent import Array, Candidate, draw_rates, random_walk

_LEAST = 0.005  # a day: what is expected of something that no replicate happened to have


class Scaling(NamedTuple):
    ratio: float  # of the hospital's figure to the engine's, in the last week
    power: float  # a change of 1% in the engine's makes this many in the hospital's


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


def with_admissions(usual: Array, expected: Array, daily: Array, weekly: Array) -> tuple[Array, Array]:
    """The engine's course, averaged with that of the admissions at the same level.

    Recorded series rise and fall sooner than the engine's. `daily` and `weekly` are the admissions that go
    with `usual` and `expected`.
    """
    level, share = usual.sum() / max(daily.sum(), _LEAST), priors.FROM_ADMISSIONS
    return (1 - share) * usual + share * level * daily, (1 - share) * expected + share * level * weekly


def as_recorded(
    observed: Series,
    usual: Array,
    expected: Array,
    kind: priors.Recording,
    days: NDArray[np.int64],
    rng: np.random.Generator,
) -> tuple[Array, Scaling]:
    """Daily means by draw and coming week.

    `usual` is the engine's daily mean. What is recorded is a power of it, times a ratio that is a random
    walk, and a week's figure is negative binomial.
    """
    weeks, (draws, horizon), usual = observed.in_weeks(), expected.shape, usual + _LEAST
    origin, counted = int(days[-1]) - WEEK * horizon, weeks.averaging(days)
    spells = np.maximum(weeks.spans / kind.spell_days, 1)

    def candidate(power: float, drift: float, variation: float) -> Candidate:
        response = counted * usual**power
        level = np.log((weeks.means @ spells + 1) / (response.sum(axis=1) @ spells + 1))

        def noise(ratio: Array) -> Array:
            mean = response @ ratio
            return np.diag(mean / spells + (variation * mean) ** 2)

        covariance = priors.RATIO_SPREAD**2 + random_walk(days, origin, drift)
        return Candidate(np.full(len(days), level), covariance, response, noise)

    options = list(product(kind.powers if observed.means.any() else [1], kind.drifts, kind.variations))
    ratios, chosen = draw_rates([candidate(*each) for each in options], weeks.means, draws, rng)
    power, _, variation = np.array(options)[chosen].T[..., None]
    means = expected**power * ratios[:, days > origin].reshape(draws, horizon, WEEK).mean(axis=2)
    counts = counts_around(means * WEEK / kind.spell_days, variation, rng)
    now = (days > origin - WEEK) & (days <= origin)
    ratio = np.median(ratios[:, now].mean(axis=1, keepdims=True) * usual[now].mean() ** (power - 1))
    return counts * kind.spell_days / WEEK, Scaling(float(ratio), float(power.mean()))
