"""Distributions and curves, as a scenario states them."""

import math
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from .fields import REQUIRED, NonNegative, Number, Positive, Section, key

_PARAMETERS = {
    "fixed": ("value",),
    "uniform": ("low", "high"),
    "normal": ("mean", "sd"),
    "lognormal": ("meanlog", "sdlog"),
    "gamma": ("shape", "rate"),
    "weibull": ("shape", "scale"),
}
_BY_MEAN = {"lognormal": ("mean", "sdlog"), "gamma": ("shape", "mean")}


class Distribution(Section):
    """A family and its parameters, or a bare number for a fixed value."""

    family: Literal["fixed", "uniform", "normal", "lognormal", "gamma", "weibull"] = key(REQUIRED, "Family")
    value: NonNegative | None = key(None, "fixed")
    low: NonNegative | None = key(None, "uniform")
    high: NonNegative | None = key(None, "uniform")
    mean: Number | None = key(None, "normal; or in place of a gamma's rate, or a lognormal's meanlog")
    sd: Positive | None = key(None, "normal")
    meanlog: Number | None = key(None, "lognormal", ge=-50, le=50)
    sdlog: Positive | None = key(None, "lognormal")
    shape: Positive | None = key(None, "gamma, weibull")
    rate: Positive | None = key(None, "gamma")
    scale: Positive | None = key(None, "weibull")
    offset: NonNegative = key(0.0, "Added to every draw")
    min: NonNegative = key(0.0, "Draws below this are drawn again")
    max: Positive | None = key(None, "Draws above this are drawn again")

    @model_validator(mode="before")
    @classmethod
    def _read_number(cls, given: Any) -> Any:
        return {"family": "fixed", "value": given} if isinstance(given, int | float) else given

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        needed = _PARAMETERS[self.family]
        given = {name for names in _PARAMETERS.values() for name in names if getattr(self, name) is not None}
        by_mean = _BY_MEAN.get(self.family, ())
        if given not in (set(needed), set(by_mean or needed)):
            other = f" (or {' and '.join(by_mean)})" * bool(by_mean)
            raise ValueError(
                f"a {self.family} distribution takes {' and '.join(needed)}{other}, and only that"
            )
        if by_mean and self.mean is not None and self.mean <= 0:
            raise ValueError("mean must be above 0")
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise ValueError("low must be below high")
        if self.max is not None and self.max <= max(self.min, self.offset):
            raise ValueError("max must be above min and offset")
        if self.family != "fixed" and (self.max is not None or self.min > 0 or self.family == "normal"):
            low, high = self._kept()
            if high - low < 1e-9:
                raise ValueError("almost no draw falls between min and max")
        return self

    def _of_family(self, function: str, values: NDArray[np.float64]) -> NDArray[np.float64]:
        from .families import FAMILIES

        return getattr(FAMILIES[self.family], function)(values, *self.parameters)

    @property
    def parameters(self) -> tuple[float, ...]:
        """The family's own, however they were given."""
        if self.mean is not None and self.shape is not None:
            return self.shape, self.shape / self.mean
        if self.mean is not None and self.sdlog is not None:
            return math.log(self.mean) - self.sdlog**2 / 2, self.sdlog
        return tuple(getattr(self, name) for name in _PARAMETERS[self.family])

    def _kept(self) -> tuple[float, float]:
        low, high = self._of_family("cdf", np.array([self.min, self.max or math.inf]) - self.offset)
        return low, high

    def quantiles(self, probabilities: NDArray[np.float64]) -> NDArray[np.float64]:
        if self.value is not None:
            return np.full(len(probabilities), self.value + self.offset)
        low, high = self._kept()
        return self.offset + self._of_family("quantile", low + (high - low) * probabilities)

    def average(self) -> float:
        return float(self.quantiles((np.arange(512) + 0.5) / 512).mean())

    def density(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        low, high = self._kept()
        kept = (values >= self.min) & (values <= (self.max or math.inf))
        return np.where(kept, self._of_family("density", values - self.offset) / (high - low), 0.0)


def fixed(value: float) -> Distribution:
    return Distribution.model_construct(family="fixed", value=value)


class Stay(Distribution):
    """A Distribution, multiplied by exp of the sum of the terms that apply to the patient."""

    per_year_of_age: Number = key(0.0, "Log-scale term", ge=-1, le=1)
    female: Number = key(0.0, "Log-scale term", ge=-10, le=10)
    female_per_year_of_age: Number = key(0.0, "Log-scale term", ge=-1, le=1)

    def factors(self, ages: NDArray[Any]) -> NDArray[np.float64]:
        """By sex, male first, and age."""
        male = self.per_year_of_age * ages
        return np.exp([male, male + self.female + self.female_per_year_of_age * ages])


class Logistic(Section):
    """ceiling / (1 + exp(-rate_per_day * (day - midpoint_day))), cut off at 1."""

    ceiling: NonNegative = key(REQUIRED, "Level approached")
    rate_per_day: NonNegative = key(REQUIRED, "Steepness")
    midpoint_day: Number = key(REQUIRED, "Day on which half the ceiling is reached")

    def at(self, days: NDArray[Any]) -> NDArray[np.float64]:
        rising = 0.5 + 0.5 * np.tanh(0.5 * self.rate_per_day * (days - self.midpoint_day))
        return np.minimum(self.ceiling * rising, 1.0)


class Quadratic(Section):
    """A probability from constant + linear * age + square * age^2."""

    constant: Number = key(0.0, "Coefficient")
    linear: Number = key(0.0, "Coefficient")
    square: Number = key(0.0, "Coefficient")
    link: Literal["clip", "logit"] = key("clip", "Clip the value to 0-1, or read it as a logit")

    def at(self, ages: NDArray[Any]) -> NDArray[np.float64]:
        value = self.constant + self.linear * ages + self.square * ages**2
        return np.clip(value, 0, 1) if self.link == "clip" else 0.5 + 0.5 * np.tanh(value / 2)
