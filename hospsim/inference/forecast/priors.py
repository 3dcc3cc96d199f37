"""A forecast's priors. All are assumed, and were chosen on the ten Trusts of benchmarks/trusts.py.

A spread is a standard deviation of a natural logarithm, and a variation is a coefficient of variation;
both are above zero. Where several values are listed, a hospital's own data weigh them.
"""

from typing import NamedTuple

# Daily admissions: a wave whose growth fades, and which tends back toward a usual level.
USUAL_ADMISSIONS = 0.002  # a day, for each bed
USUAL_LEVEL_SPREAD = 0.5  # between hospitals and viruses
WAVE_SPREAD = 1.4  # about that level, through a season
GROWTH_SPREADS = (0.04, 0.07)  # a day
RIPPLE_SPREAD = 0.1  # of departures from the wave that last about a week
WEEKDAY_SPREAD = 0.12
ADMISSION_VARIATIONS = (0.08, 0.25)  # of a day's count, beyond Poisson's
MOST_ADMISSIONS = 0.25  # a day, for each bed

# Occupied beds
STAY_FACTORS = (0.7, 1.0, 1.4)  # of the scenario's stay
STAY_SPREAD = 0.3  # the same, where only beds are known, so that nothing shows it
BEDS_PER_ADMITTED = 1.15  # all cases in beds, over those who were admitted with it
BEDS_SPREAD = 0.3  # of that ratio, between hospitals
BEDS_DRIFTS = (0.09, 0.15)  # its spread after a week
BEDS_ALONE_DRIFT = 0.05  # the same, where the wave is fitted to the beds, and so has taken up most of it
CENSUS_VARIATIONS = (0.02, 0.08)  # of a day's count of beds
CLUSTER_SIZES = (1.0, 2.5)  # patients who are counted in and out together

# Hospital-onset cases, absent staff and closed beds, as ratios to what the engine expects
RATIO_SPREAD = 1.0  # between hospitals
FROM_ADMISSIONS = 0.5  # the share of their course that follows admissions, not the engine; from 0 to 1


class Recording(NamedTuple):
    spell_days: float  # for which a person or a bed stays in the series; at least 1
    powers: tuple[float, ...]  # from 0, for a series that ignores the wave, to 1, for one in proportion to it
    drifts: tuple[float, ...]  # the ratio's spread after a week
    variations: tuple[float, ...]  # of a week's figure, beyond Poisson's


OF_CASES = Recording(1, (1,), (0.15, 0.3), (0.15, 0.35, 0.7))
OF_OTHERS = Recording(4, (0.25, 0.5, 1), (0.15, 0.3), (0.05, 0.25, 0.7))
