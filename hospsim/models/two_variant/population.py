"""A region's groups, and their contacts."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...kernels.community.compartments import AGE_BANDS, GROUPS, RESIDENTS, WORKERS
from ...scenario.keys.two_variant import Region, TwoVariantSettings

_Array = NDArray[np.float64]
WORKING_AGES = slice(5, 13)  # 25 to 64
OLD_AGES = slice(13, AGE_BANDS)
_RESIDENT_SHARES = np.array([0.05, 0.05, 0.15, 0.75])  # of those bands (sircovid 0.13.15)
_SURVEYED_BANDS = 15  # the last is 70 and over


def group_sizes(settings: TwoVariantSettings, region: Region) -> _Array:
    """Care homes' residents and workers are taken out of the age bands."""
    residents = round(settings.care_home_occupancy * region.care_home_beds)
    sizes = np.array([*region.population, residents, residents], float)
    sizes[OLD_AGES] -= residents * _RESIDENT_SHARES
    sizes[WORKING_AGES] -= residents / len(sizes[WORKING_AGES])
    return sizes.round()


def ages_of_groups() -> _Array:
    """By group and age band: the share of the group that is of that age."""
    shares = np.eye(GROUPS, AGE_BANDS)
    shares[WORKERS, WORKING_AGES] = 1 / len(range(AGE_BANDS)[WORKING_AGES])
    shares[RESIDENTS, OLD_AGES] = _RESIDENT_SHARES
    return shares


@lru_cache(maxsize=16)
def _between_bands(contacts: tuple[tuple[float, ...], ...], population: tuple[int, ...]) -> _Array:
    band = np.minimum(np.arange(AGE_BANDS), _SURVEYED_BANDS - 1)
    people = np.bincount(band, population)
    met = np.array(contacts) * people[:, None]
    return ((met + met.T) / (2 * np.outer(people, people)))[np.ix_(band, band)]


def contact_rates(settings: TwoVariantSettings, region: Region) -> _Array:
    """Person to person, a day, and symmetric. Contact within care homes has rates of its own."""
    bands = _between_bands(settings.contacts, region.population)
    rates = np.zeros((GROUPS, GROUPS))
    rates[:AGE_BANDS, :AGE_BANDS] = bands
    rates[WORKERS, :AGE_BANDS] = rates[:AGE_BANDS, WORKERS] = bands[WORKING_AGES].mean(axis=0)
    rates[RESIDENTS, :AGE_BANDS] = rates[:AGE_BANDS, RESIDENTS] = region.resident_mixing * bands[-1]
    return rates
