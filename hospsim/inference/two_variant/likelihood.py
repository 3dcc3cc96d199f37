"""How each observed stream follows from the model's outputs (Imai et al. 2023, appendix).

With `bed_correlation` and `delta_share_floor` at zero, this is the paper's likelihood.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaln, gammaln, xlog1py, xlogy

from ...kernels.community.compartments import Output
from ...models.two_variant.population import group_sizes
from ...models.two_variant.strata import IN_PILLAR2, IN_REACT, IN_SEROSURVEY
from ...scenario.keys.two_variant import TwoVariantSettings
from .streams import Stream

_Array = NDArray[np.float64]
NOISE = 1e-6  # added to the model's counts, so that an observation is never impossible
_LEAST_DISPERSION = 1e-7  # below it, the densities lose their precision
_SATURDAY = 5
_BEDS = ("general_beds", "icu_beds", "covid_beds")
_DISPERSIONS = {
    **dict.fromkeys(("covid_admissions", *_BEDS), "hospital_dispersion"),
    "hospital_deaths": "hospital_death_dispersion",
    **dict.fromkeys(("care_home_deaths", "community_deaths"), "other_death_dispersion"),
}


class Terms(NamedTuple):
    """Each by particle and observation."""

    modelled: _Array
    expected: _Array  # given the observation before, too
    log_density: _Array
    information: _Array  # Fisher's, about the logarithm of `expected`


def negative_binomial(counts: _Array, mean: _Array, dispersion: Any) -> Terms:
    size = 1 / np.maximum(dispersion, _LEAST_DISPERSION)
    ways = gammaln(counts + size) - gammaln(size) - gammaln(counts + 1)
    density = ways - size * np.log1p(mean / size) + xlogy(counts, mean / (mean + size))
    return Terms(mean, mean, density, mean / (1 + mean / size))


def stock(stream: Stream, modelled: _Array, dispersion: float, correlation: float) -> Terms:
    """The same patients are counted day after day, so part of each count's error is in the next."""
    carried = np.append(0, correlation ** np.diff(stream.days))
    errors = np.roll((stream.counts + 1) / (modelled + 1), 1, axis=-1)
    terms = negative_binomial(stream.counts, modelled * errors**carried, dispersion * (1 - carried**2))
    return terms._replace(modelled=modelled)


def beta_binomial(counts: _Array, tests: _Array, share: _Array, correlation: float = 0) -> Terms:
    share = np.clip(share, 1e-15, 1 - 1e-15)
    ways = gammaln(tests + 1) - gammaln(counts + 1) - gammaln(tests - counts + 1)
    if correlation < _LEAST_DISPERSION:
        density = xlogy(counts, share) + xlog1py(tests - counts, -share)
    else:
        size = max(1 / correlation - 1, _LEAST_DISPERSION)
        a, b = share * size, (1 - share) * size
        density = betaln(counts + a, tests - counts + b) - betaln(a, b)
    mean = tests * share
    return Terms(mean, mean, ways + density, mean / (1 - share) / (1 + (tests - 1) * correlation))


def _column(output: _Array, name: str) -> _Array:
    if name == "covid_beds":
        return _column(output, "general_beds") + _column(output, "icu_beds")
    return output[..., Output[name.upper()]] + NOISE


class Observer:
    """One region under one set of parameters."""

    def __init__(self, settings: TwoVariantSettings, name: str) -> None:
        self._settings, self._region = settings, settings.regions[name]
        sizes = group_sizes(settings, self._region)
        self._testable, self._swabbed, self._donors = (
            sizes[among].sum() for among in (IN_PILLAR2, IN_REACT, IN_SEROSURVEY)
        )

    def terms(self, stream: Stream, output: _Array) -> Terms:
        """`output` is by particle, by the stream's day, and by Output."""
        if stream.name not in _DISPERSIONS:
            correlation = self._region.pillar2_dispersion if stream.name == "pillar2" else 0
            return beta_binomial(stream.counts, stream.tests, self._positivity(stream, output), correlation)
        modelled, dispersion = _column(output, stream.name), getattr(self._region, _DISPERSIONS[stream.name])
        if stream.name in _BEDS:
            return stock(stream, modelled, dispersion, self._region.bed_correlation)
        return negative_binomial(stream.counts, modelled, dispersion)

    def _positivity(self, stream: Stream, output: _Array) -> Any:
        region, infection = self._region, self._settings.infection
        if stream.name == "react":
            return _column(output, "pcr_positive") / self._swabbed
        if stream.name == "variant":
            share = _column(output, "delta_cases") / (_column(output, "cases") + NOISE)
            return share + (1 - share) * (region.delta_share_floor or 0)
        if stream.name == "pillar2":
            weekend = (stream.days + self._settings.start_date.weekday()) % 7 >= _SATURDAY
            seeking = np.where(weekend, region.weekend_test_prob, region.weekday_test_prob)
            cases = _column(output, "pillar2_cases")
            return cases / (cases + seeking * (self._testable - cases))
        share = np.minimum(_column(output, f"{stream.name}_positive") / self._donors, 1)
        return infection.serology_sensitivity * share + (1 - infection.serology_specificity) * (1 - share)
