"""The priors of Imai et al. 2023. A fit works in normal scores, in which every prior is standard normal."""

from collections.abc import Iterable
from itertools import chain, repeat
from typing import NamedTuple

import numpy as np
from scipy import special

from ...scenario.design import Range
from ...scenario.keys.two_variant import TwoVariantSettings

LOWEST_SCORE, HIGHEST_SCORE = -12.0, 7.0  # beyond them, a quantile rounds to the end of its range
_DELTA_ERA = "2021-04-19"
_USUAL_STAYS = "2020-12-01"  # the knot at which stays are as given
_CARE_HOME_CONTACTS = 0.02  # the published regional scales, times each region's residents


class Gamma(NamedTuple):
    shape: float
    scale: float

    def quantile(self, share: float) -> float:
        return float(min(special.gammaincinv(self.shape, share) * self.scale, 1))

    def share_below(self, value: float) -> float:
        return float(special.gammainc(self.shape, value / self.scale))


class Beta(NamedTuple):
    a: float
    b: float

    def quantile(self, share: float) -> float:
        return float(special.betaincinv(self.a, self.b, share))

    def share_below(self, value: float) -> float:
        return float(special.betainc(self.a, self.b, value))


class Uniform(NamedTuple):
    low: float = 0
    high: float = 1
    log: bool = False

    def quantile(self, share: float) -> float:
        low, high = self.low, self.high
        return float(low * (high / low) ** share if self.log else low + (high - low) * share)

    def share_below(self, value: float) -> float:
        scale = np.log if self.log else float
        low, high, value = map(scale, (self.low, self.high, min(max(value, self.low), self.high)))
        return float((value - low) / (high - low))


Prior = Gamma | Beta | Uniform


def value_of(prior: Prior, score: float) -> float:
    return prior.quantile(special.ndtr(min(max(score, LOWEST_SCORE), HIGHEST_SCORE)))


def score_of(prior: Prior, value: float) -> float:
    """For a starting point: a value at the end of its range, or past it, is brought inside."""
    score = special.ndtri(prior.share_below(value))
    return float(score if LOWEST_SCORE < score < HIGHEST_SCORE else 3 * np.sign(score))


def uniform_over(given: Range) -> Uniform:
    return Uniform(given.low, given.high, given.log)


def _knots(name: str, days: Iterable[str], *priors: Prior) -> dict[str, Prior]:
    """In order of date. The last prior serves all that remain."""
    pairs = zip(sorted(days), chain(priors, repeat(priors[-1])), strict=False)
    return {f"{name}.{day}": prior for day, prior in pairs}


def regional_priors(settings: TwoVariantSettings, name: str) -> dict[str, Prior]:
    region = settings.regions[name]
    residents = max(settings.care_home_occupancy * region.care_home_beds, 1)
    care_homes = Gamma(5, _CARE_HOME_CONTACTS / residents)
    early = [day for day in region.beta if day < _DELTA_ERA]
    shares = ("resident_mixing", "summer_mortality", "winter_mortality", "community_death_prob")
    observation = [key for key in type(region).model_fields if key.endswith(("test_prob", "dispersion"))]
    priors: dict[str, Prior] = {
        **_knots("beta", early, Gamma(136, 0.0008), Gamma(3.73, 0.0154), Gamma(4.25, 0.012)),
        **_knots("beta", set(region.beta) - set(early), Gamma(2.72, 0.0292)),
        "alpha_seed_day": Uniform(1, 75),
        "delta_seed_day": Uniform(433, 517),
        **{f"delta_{key}": Uniform(0, 3) for key in ("transmissibility", "severity", "icu", "mortality")},
        "worker_rate_per_day": care_homes,
        "resident_rate_per_day": care_homes,
        **_knots("severe_prob", region.severe_prob, Beta(15.8, 5.28), Beta(7.2, 2.4)),
        **_knots("icu_prob", region.icu_prob, Beta(13.9, 43.9), Uniform()),
        "ward_death_prob": Beta(42.1, 50.1),
        "icu_death_prob": Beta(60.2, 29.3),
        "step_down_death_prob": Beta(28.7, 52.1),
        **_knots("stay_factor", set(region.stay_factor) - {_USUAL_STAYS}, Uniform(0, 2)),
        **dict.fromkeys((*shares, "care_home_death_prob", *observation), Uniform()),
        "delta_share_floor": Uniform(1e-5, 0.1, log=True),
    }
    return {f"regions.{name}.{key}": prior for key, prior in priors.items()}
