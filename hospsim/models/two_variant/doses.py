"""Doses by day, dose and group: as they were given, or shared anew for another interval."""

from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...kernels.community.compartments import AGE_BANDS, GROUPS, RESIDENTS, WORKERS
from ...regions.england import DOSES, DOSES_FILE, find_region
from ...scenario.keys.two_variant import Rollout
from ...waves.curves import shipped_curves
from ...waves.placing import lay_on_run
from .population import OLD_AGES

_Array = NDArray[np.float64]
_AGES = np.array([*range(0, 5 * AGE_BANDS, 5), -1, -1])  # care homes have none


def _by_band(like: str, population: tuple[int, ...], end: date) -> tuple[date, _Array]:
    curves, region = shipped_curves(DOSES_FILE), find_region(like).name
    first = min(curve.first_date for curve in curves.values())
    doses = np.zeros((max((end - first).days + 1, 1), len(DOSES), GROUPS))
    for number, dose in enumerate(DOSES):
        for band, people in enumerate(population):
            if curve := curves.get(f"{region} {dose} {_AGES[band]}"):
                per_head = curve.on_run(first, len(doses))
                per_head[(curve.last_date - first).days + 1 :] = curve.values()[-7:].mean()
                doses[:, number, band] = people * per_head
    return first, doses


def _care_homes_first(doses: _Array, willing: _Array) -> _Array:
    """The records do not name care homes, which had priority, so they are given the first doses recorded."""
    doses = doses.copy()
    for group, bands in ((WORKERS, slice(OLD_AGES.start)), (RESIDENTS, OLD_AGES)):
        given = doses[:, :, bands].sum(axis=2)
        taken = np.diff(np.minimum(given.cumsum(axis=0), willing[group]), axis=0, prepend=0)
        doses[:, :, bands] *= np.maximum(1 - taken / np.maximum(given, 1e-300), 0)[:, :, None]
        doses[:, :, group] = taken
    return doses


def _priorities() -> _Array:
    """Each tier's share of each group, in the JCVI's order, as Imai et al. 2023 ran it."""

    def aged(low: int, high: int) -> _Array:
        return ((low <= _AGES) & (high >= _AGES)).astype(float)

    health_workers = 0.1 * aged(20, 69)
    vulnerable = (1 - health_workers) * (0.05 * aged(20, 44) + 0.1 * aged(45, 69))
    tiers = [aged(-1, -1), aged(80, 80) + health_workers, aged(75, 79), aged(70, 74) + vulnerable]
    tiers += [aged(65, 69) * (1 - sum(tiers)), vulnerable * aged(20, 64)]
    rest = 1 - sum(tiers)
    bands = ((60, 64), (55, 59), (50, 54), (40, 49), (30, 39), (0, 29))
    return np.array([*tiers, *(rest * aged(*band) for band in bands)])


def _at_interval(totals: _Array, interval: int, willing: _Array) -> _Array:
    """Each day's doses go to the second doses that are owed, and the rest to first doses."""
    tiers = _priorities() * willing
    sizes = tiers.sum(axis=1)
    given = np.zeros((len(totals) + 1, 2))  # by the start of each day
    for day, doses in enumerate(totals):
        first, second = given[day]
        seconds = min(given[max(day + 1 - interval, 0), 0] - second, doses)
        given[day + 1] = min(first + doses - seconds, sizes.sum()), second + seconds
    reached = np.clip(given[:, :, None] - (sizes.cumsum() - sizes), 0, sizes) / np.maximum(sizes, 1e-300)
    return np.maximum(np.diff(reached @ tiers, axis=0), 0)


@lru_cache(maxsize=32)
def doses_given(
    rollout: Rollout, like: str, population: tuple[int, ...], sizes: tuple[float, ...]
) -> tuple[date, _Array]:
    """With the date of the first row, before any delay."""
    first, doses = _by_band(like, population, rollout.end_date)
    willing = np.multiply(rollout.willing_share, sizes)
    if rollout.second_dose_days is None:
        return first, _care_homes_first(rollout.uptake * doses, willing)
    return first, _at_interval(rollout.uptake * doses.sum(axis=(1, 2)), rollout.second_dose_days, willing)


@lru_cache(maxsize=32)
def doses_in_effect(
    rollout: Rollout, like: str, population: tuple[int, ...], sizes: tuple[float, ...], start: date, days: int
) -> _Array:
    """By the day on which they take effect, with first doses' groups and then second doses' as columns."""
    first, doses = doses_given(rollout, like, population, sizes)
    offset = (first - start).days + rollout.delay_days
    lags = (rollout.first_effect_days, rollout.second_effect_days)
    return np.column_stack(
        [
            lay_on_run(doses[:, dose, group], offset + lag, days)
            for dose, lag in enumerate(lags)
            for group in range(GROUPS)
        ]
    )
