"""How each observed stream follows from the model's outputs (Imai et al. 2023, appendix)."""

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
_DISPERSIONS = {
    **dict.fromkeys(("covid_admissions", "general_beds", "icu_beds", "covid_beds"), "hospital_dispersion"),
    "hospital_deaths": "hospital_death_dispersion",
    **dict.fromkeys(("care_home_deaths", "community_deaths"), "other_death_dispersion"),
}


class Terms(NamedTuple):
    """Each by particle and observation."""

    expected: _Array
    log_density: _Array
    information: _Array  # Fisher's, about the logarithm of `expected`


def negative_binomial(counts: _Array, mean: _Array, dispersion: float) -> Terms:
    size = 1 / max(dispersion, _LEAST_DISPERSION)
    ways = gammaln(counts + size) - gammaln(size) - gammaln(counts + 1)
    density = ways - size * np.log1p(mean / size) + xlogy(counts, mean / (mean + size))
    return Terms(mean, density, mean / (1 + mean / size))


def beta_binomial(counts: _Array, tests: _Array, share: _Array, correlation: float = 0) -> Terms:
    share = np.clip(share, 1e-15, 1 - 1e-15)
    ways = gammaln(tests + 1) - gammaln(counts + 1) - gammaln(tests - counts + 1)
    if correlation < _LEAST_DISPERSION:
        density = xlogy(counts, share) + xlog1py(tests - counts, -share)
    else:
        size = max(1 / correlation - 1, _LEAST_DISPERSION)
        a, b = share * size, (1 - share) * size
        density = betaln(counts + a, tests - counts + b) - betaln(a, b)
    return Terms(tests * share, ways + density, tests * share / (1 - share) / (1 + (tests - 1) * correlation))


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
        column = {each.name.lower(): output[..., each] + NOISE for each in Output}
        column["covid_beds"] = column["general_beds"] + column["icu_beds"]
        if stream.name in _DISPERSIONS:
            dispersion = getattr(self._region, _DISPERSIONS[stream.name])
            return negative_binomial(stream.counts, column[stream.name], dispersion)
        correlation = self._region.pillar2_dispersion if stream.name == "pillar2" else 0
        return beta_binomial(stream.counts, stream.tests, self._positivity(stream, column), correlation)

    def _positivity(self, stream: Stream, column: dict[str, _Array]) -> Any:
        region, infection = self._region, self._settings.infection
        if stream.name == "react":
            return column["pcr_positive"] / self._swabbed
        if stream.name == "variant":
            return column["delta_cases"] / (column["cases"] + NOISE)
        if stream.name == "pillar2":
            weekend = (stream.days + self._settings.start_date.weekday()) % 7 >= _SATURDAY
            seeking = np.where(weekend, region.weekend_test_prob, region.weekday_test_prob)
            cases = column["pillar2_cases"]
            return cases / (cases + seeking * (self._testable - cases))
        share = np.minimum(column[f"{stream.name}_positive"] / self._donors, 1)
        return infection.serology_sensitivity * share + (1 - infection.serology_specificity) * (1 - share)
