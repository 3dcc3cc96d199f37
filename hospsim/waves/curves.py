"""Shipped curves: the logarithm of a daily rate as a cubic B-spline with evenly spaced knots."""

from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any, Self

import numpy as np

from ..errors import unknown
from ..regions.england import CURVES_FILE, Region
from ..regions.files import read_shipped
from .placing import lay_on_run
from .wave import Wave

NAMED_CURVES_FILE = "utrecht.toml"


@dataclass(frozen=True)
class Curve:
    first_date: date
    last_date: date
    coefficients: tuple[float, ...]

    @classmethod
    def from_toml(cls, table: dict[str, Any]) -> Self:
        return cls(table["first_date"], table["last_date"], tuple(table["coefficients"]))

    def values(self) -> np.ndarray:
        """The rate on each day from the first date to the last."""
        days = (self.last_date - self.first_date).days + 1
        return np.exp(spline_basis(days, len(self.coefficients)) @ self.coefficients)

    def on_run(self, start: date, days: int) -> np.ndarray:
        return lay_on_run(self.values(), (self.first_date - start).days, days)


def curve_names() -> tuple[str, ...]:
    return tuple(shipped_curves(NAMED_CURVES_FILE))


def named_wave(name: str, beds: float = 1) -> Wave:
    """These curves come from one study, and are known to be zero on the rest of its days."""
    curves = shipped_curves(NAMED_CURVES_FILE)
    if name not in curves:
        raise unknown("curve", name, curves)
    curve, last = curves[name], max(each.last_date for each in curves.values())
    values = np.pad(curve.values(), (0, (last - curve.last_date).days))
    return Wave(name.partition("-")[0].title(), curve.first_date, values / beds)


@cache
def regional_wave(region: Region) -> Wave:
    curve = shipped_curves(CURVES_FILE)[region.name]
    return Wave(region.name, curve.first_date, curve.values(), region, extends_back=True)


def spline_basis(days: int, size: int) -> np.ndarray:
    """A row per day and a column per coefficient. Each row sums to one."""
    position = np.linspace(1, size - 2, days)
    distance = np.abs(position[:, None] - np.arange(size))
    return (np.maximum(2 - distance, 0) ** 3 - 4 * np.maximum(1 - distance, 0) ** 3) / 6


@cache
def shipped_curves(file_name: str) -> dict[str, Curve]:
    return {name: Curve.from_toml(table) for name, table in read_shipped(file_name).items()}
