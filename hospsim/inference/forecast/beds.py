"""Occupied beds: those last counted, less their discharges, and the admissions still to come."""

from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from ...scenario.keys.hospital import HospitalSettings
from ..series import Series
from . import priors
from .latent import Array, Candidate, draw_rates, random_walk

_UNSEEN = 0.05  # admissions a day, so that beds can be explained after weeks with none
_LEAST_VARIANCE = 0.1


def stay_days(settings: HospitalSettings) -> Array:
    """An even sample of the stays of those admitted for the infection, over ages and sexes, in order."""
    stays, patients = settings.stays, settings.patients
    usual = stays.covid_days or stays.other_days
    ages = np.minimum(patients.age_years.quantiles((np.arange(16) + 0.5) / 16), patients.age_cap_years)
    severe = round(128 * settings.admissions.severe_prob)
    parts = [
        np.outer(stay.quantiles((np.arange(count) + 0.5) / count), stay.factors(ages)).ravel()
        for stay, count in ((usual, 128 - severe), (stays.severe_days or usual, severe))
        if count
    ]
    return np.sort(np.concatenate(parts))


def presence(stays: Array, days: int) -> Array:
    """By day and by day of admission: the chance of being in a bed still."""
    return np.tril(linalg.toeplitz(1 - np.searchsorted(stays, np.arange(days) + 0.5) / len(stays)))


def census_covariance(present: Array, admissions: Array) -> Array:
    """Between two days' beds, if admissions are Poisson: the patients who are there on both."""
    both = np.tril(np.cumsum(present * admissions, axis=1))
    return both + np.tril(both, -1).T


def counting_error(beds: Array, variation: float) -> Array:
    return np.diag(_LEAST_VARIANCE + (variation * beds) ** 2)


def carried_on(beds: Array, day: int, admissions: Array, present: Array, rng: np.random.Generator) -> Array:
    """By draw and day, from `beds` on `day`. Earlier admissions say only how soon those patients leave."""
    expected, counts = admissions @ present.T, np.zeros(admissions.shape, np.int64)
    counts[:, day] = np.round(beds)
    for now in range(day + 1, admissions.shape[1]):
        new = admissions[:, now] * present[0, 0]
        staying = np.clip((expected[:, now] - new) / np.maximum(expected[:, now - 1], 1e-9), 0, 1)
        counts[:, now] = rng.binomial(counts[:, now - 1], staying) + np.floor(new + rng.random(len(new)))
    return counts.astype(float)


def beds_from_admissions(
    admissions: Array,
    observed: Series,
    stays: Array,
    days: NDArray[np.int64],
    origin: int,
    rng: np.random.Generator,
) -> tuple[Array, float]:
    """Beds by draw and day, and how many there are now for each that the scenario's stay would give."""
    admissions, counted = admissions + _UNSEEN, observed.averaging(days)
    anchor = int(observed.ends[-1]) if len(observed) else origin
    day, usual = anchor - days[0], admissions.mean(axis=0)
    kernels = {factor: presence(stays * factor, len(days)) for factor in priors.STAY_FACTORS}
    options = list(product(kernels, priors.BEDS_DRIFTS, priors.CENSUS_VARIATIONS))
    candidates = [
        _candidate(kernels[factor], usual, counted, random_walk(days, anchor, drift), variation)
        for factor, drift, variation in options
    ]
    ratios, chosen = draw_rates(candidates, observed.means, len(admissions), rng)
    factors, beds = np.array(options)[chosen, 0], np.empty_like(admissions)
    for factor, present in kernels.items():
        own = factors == factor
        filling = admissions[own] * ratios[own, day, None]
        start = (
            np.full(own.sum(), observed.means[-1]) if len(observed) else rng.poisson(filling @ present[day])
        )
        beds[own] = carried_on(start, day, filling, present, rng)
    return beds * ratios / ratios[:, day, None], float(np.median(ratios[:, day] * factors))


def _candidate(present: Array, admissions: Array, counted: Array, walk: Array, variation: float) -> Candidate:
    """With admissions known, only the discharges are left to chance."""
    discharges = census_covariance(present, admissions) - (present * admissions) @ present.T
    discharges, response = counted @ discharges @ counted.T, counted * (present @ admissions)

    def noise(ratio: Array) -> Array:
        root = np.sqrt(counted @ ratio)
        return discharges * np.outer(root, root) + counting_error(response @ ratio, variation)

    mean = np.full(len(admissions), np.log(priors.BEDS_PER_ADMITTED))
    return Candidate(mean, priors.BEDS_SPREAD**2 + walk, response, noise)
