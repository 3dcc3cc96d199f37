"""The families of distributions, from scipy.special: scipy.stats takes most of a second to import."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

_Function = Callable[[Any, float, float], Any]  # of an array and the family's two parameters


class Family(NamedTuple):
    cdf: _Function
    quantile: _Function
    density: _Function


def _bell(z: Any) -> Any:
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


def _above_zero(function: _Function) -> _Function:
    def guarded(x: Any, a: float, b: float) -> Any:
        with np.errstate(all="ignore"):
            return np.where(x > 0, np.nan_to_num(function(x, a, b)), 0.0)

    return guarded


@lru_cache(maxsize=32)
def _gamma_quantiles(shape: float, probabilities: bytes) -> Any:
    """These are slow, and an ensemble's sets mostly differ only in their scale."""
    return special.gammaincinv(shape, np.frombuffer(probabilities))


FAMILIES = {
    "uniform": Family(
        lambda x, low, high: np.clip((x - low) / (high - low), 0, 1),
        lambda p, low, high: low + p * (high - low),
        lambda x, low, high: ((low <= x) & (x <= high)) / (high - low),
    ),
    "normal": Family(
        lambda x, mean, sd: special.ndtr((x - mean) / sd),
        lambda p, mean, sd: mean + sd * special.ndtri(p),
        lambda x, mean, sd: _bell((x - mean) / sd) / sd,
    ),
    "lognormal": Family(
        _above_zero(lambda x, mean, sd: special.ndtr((np.log(x) - mean) / sd)),
        lambda p, mean, sd: np.exp(mean + sd * special.ndtri(p)),
        _above_zero(lambda x, mean, sd: _bell((np.log(x) - mean) / sd) / (sd * x)),
    ),
    "gamma": Family(
        _above_zero(lambda x, k, rate: special.gammainc(k, rate * x)),
        lambda p, k, rate: _gamma_quantiles(k, p.tobytes()) / rate,
        _above_zero(lambda x, k, rate: np.exp(k * np.log(rate * x) - rate * x - special.gammaln(k)) / x),
    ),
    "weibull": Family(
        _above_zero(lambda x, k, scale: -np.expm1(-((x / scale) ** k))),
        lambda p, k, scale: scale * (-np.log1p(-p)) ** (1 / k),
        _above_zero(lambda x, k, scale: k / x * np.exp(k * np.log(x / scale) - (x / scale) ** k)),
    ),
}
