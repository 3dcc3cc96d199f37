"""Waves that come back every year: the shipped winters, and a bell for a virus that has none."""

import calendar
import math
from collections.abc import Callable
from datetime import date

import numpy as np

from ..errors import InputError, unknown
from .curves import Curve, shipped_curves
from .wave import Wave

SEASONS_FILE = "seasons.toml"
SEASONS = ("usual", "hard")
PER_PEOPLE = 100_000

_SEPTEMBER = 9
_LEAP_DAY = 181  # days from 1 September to 29 February
_FLAT_SPREAD_DAYS = 400  # a wider bell, wrapped round a year, is level to nine decimal places
_WRAPS = 8  # years on either side, which hold all of the widest bell


def seasonal_names() -> tuple[str, ...]:
    return tuple(dict.fromkeys(key.rpartition("-")[0] for key in shipped_curves(SEASONS_FILE)))


def seasonal_wave(name: str, season: str, people_per_bed: float, first: date, last: date) -> Wave:
    """Adults' community-onset admissions per bed, the same on each date of every year."""
    if name not in seasonal_names():
        raise unknown("seasonal curve", name, seasonal_names())
    if season not in SEASONS:
        raise unknown("season", season, SEASONS)
    curve = shipped_curves(SEASONS_FILE)[f"{name}-{season}"]
    return _yearly(f"{season} winter", lambda year: _moved_to(year, curve), people_per_bed, first, last)


def bell_wave(
    per_100k: float, peak: date, spread_days: float, people_per_bed: float, first: date, last: date
) -> Wave:
    """A wrapped normal that peaks on `peak`'s day and month, with `per_100k` admissions in every year."""
    if not (math.isfinite(per_100k) and per_100k >= 0):
        raise InputError(f"A year's admissions per 100,000 people must be zero or more, not {per_100k:g}.")
    if not spread_days > 0:
        raise InputError(f"The spread of a season must be above zero days, not {spread_days:g}.")
    return _yearly(
        "none", lambda year: per_100k * _bell(year, peak, spread_days), people_per_bed, first, last
    )


def _yearly(
    name: str, rates: Callable[[int], np.ndarray], people_per_bed: float, first: date, last: date
) -> Wave:
    """`rates` gives the daily admissions per 100,000 of the season that begins in a year."""
    if not (math.isfinite(people_per_bed) and people_per_bed > 0):
        raise InputError(f"The number of people for each bed must be above zero, not {people_per_bed:g}.")
    years = range(_opening_year(first), _opening_year(max(first, last)) + 1)
    per_bed = np.concatenate([rates(year) for year in years]) * people_per_bed / PER_PEOPLE
    return Wave(name, date(years[0], _SEPTEMBER, 1), per_bed)


def _opening_year(day: date) -> int:
    return day.year - (day.month < _SEPTEMBER)


def _length(year: int) -> int:
    return 365 + calendar.isleap(year + 1)


def _moved_to(year: int, curve: Curve) -> np.ndarray:
    values = curve.values()
    if len(values) > _length(year):
        return np.delete(values, _LEAP_DAY)
    if len(values) < _length(year):
        return np.insert(values, _LEAP_DAY, values[_LEAP_DAY - 1 : _LEAP_DAY + 1].mean())
    return values


def _bell(year: int, peak: date, spread_days: float) -> np.ndarray:
    """Each day's share of the season. A peak on 29 February falls on the 28th in other years."""
    peak_year, days = year + (peak.month < _SEPTEMBER), _length(year)
    top = date(peak_year, peak.month, min(peak.day, calendar.monthrange(peak_year, peak.month)[1]))
    from_top = np.arange(days) - (top - date(year, _SEPTEMBER, 1)).days
    distances = from_top + days * np.arange(-_WRAPS, _WRAPS + 1)[:, None]
    with np.errstate(over="ignore"):
        heights = np.exp(-0.5 * (distances / min(spread_days, _FLAT_SPREAD_DAYS)) ** 2).sum(axis=0)
    return heights / heights.sum()
