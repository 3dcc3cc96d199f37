"""Paths of daily admissions, from their own recent trend or from that of the beds which they fill."""

from functools import partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ..series import WEEK, Series, counts_around
from . import priors
from .beds import carried_on, census_covariance, counting_error, presence
from .latent import Array, Candidate, draw_rates


def _wave(days: NDArray[np.int64], growth: float) -> Array:
    """The covariance of log admissions. It is Matern's of order 3/2, so they have a growth rate."""
    apart = np.abs(np.subtract.outer(days, days))
    scaled = apart * growth / priors.WAVE_SPREAD
    wave = priors.WAVE_SPREAD**2 * (1 + scaled) * np.exp(-scaled)
    return priors.USUAL_LEVEL_SPREAD**2 + wave + priors.RIPPLE_SPREAD**2 * np.exp(-apart / WEEK)


def _usual(days: NDArray[np.int64], beds: float) -> Array:
    return np.full(len(days), np.log(priors.USUAL_ADMISSIONS * beds))


def from_admissions(
    observed: Series, beds: float, days: NDArray[np.int64], draws: int, rng: np.random.Generator
) -> Array:
    """Counts by draw and day."""
    counted = observed.averaging(days)
    weekdays = priors.WEEKDAY_SPREAD**2 * ((np.subtract.outer(days, days) % WEEK == 0) - 1 / WEEK)

    def noise(variation: float, rate: Array) -> Array:
        return np.diag(counted**2 @ (rate + (variation * rate) ** 2))

    options = list(product(priors.GROWTH_SPREADS, priors.ADMISSION_VARIATIONS))
    candidates = [
        Candidate(_usual(days, beds), _wave(days, growth) + weekdays, counted, partial(noise, variation))
        for growth, variation in options
    ]
    rates, chosen = draw_rates(candidates, observed.means, draws, rng)
    return counts_around(np.minimum(rates, priors.MOST_ADMISSIONS * beds), np.array(options)[chosen, 1:], rng)


def from_beds(
    observed: Series, beds: float, stays: Array, days: NDArray[np.int64], draws: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Admissions and occupied beds, by draw and day."""
    present, rows = presence(stays, len(days)), observed.ends - days[0]
    response, day = present[rows], int(rows[-1])

    def noise(variation: float, cluster: float, rate: Array) -> Array:
        turnover = census_covariance(present, rate)[np.ix_(rows, rows)]
        return cluster * turnover + counting_error(response @ rate, variation)

    options = list(product(priors.GROWTH_SPREADS, priors.CENSUS_VARIATIONS, priors.CLUSTER_SIZES))
    candidates = [
        Candidate(_usual(days, beds), _wave(days, growth), response, partial(noise, variation, size))
        for growth, variation, size in options
    ]
    rates, chosen = draw_rates(candidates, observed.means, draws, rng)
    rates, cluster = np.minimum(rates, priors.MOST_ADMISSIONS * beds), np.array(options)[chosen, 2:]
    to_come = np.arange(len(days)) > day
    arrivals = np.where(to_come, cluster * rng.poisson(rates / cluster), rates)
    occupied = carried_on(np.full(draws, observed.means[-1]), day, arrivals, present, rng)
    drift = rng.normal(0, priors.BEDS_ALONE_DRIFT / WEEK**0.5, rates.shape) * to_come
    # A longer stay and fewer admissions would fill the same beds.
    admissions = rng.poisson(
        rates / priors.BEDS_PER_ADMITTED * rng.lognormal(0, priors.STAY_SPREAD, (draws, 1))
    )
    return admissions.astype(float), occupied * np.exp(drift.cumsum(axis=1))
