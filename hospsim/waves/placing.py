"""Laying daily values on a run's calendar, and what is assumed about England's published admissions."""

from datetime import date

import numpy as np

# 15.4% of new cases from August 2020 to March 2021 were first positive on day 8 or later (NHS England).
COMMUNITY_SHARE = 0.846
FIRST_PUBLISHED = date(2020, 3, 19)
ENGLISH_OUTSET = date(2020, 3, 1)  # the first day of Pople et al. 2022
HALVING_DAYS = 3


def lay_on_run(values: np.ndarray, first_day: int, days: int, *, extend_back: bool = False) -> np.ndarray:
    """`values`, which begin on the run's day `first_day`, for each day of the run.

    Other days are zero, unless `extend_back` makes the earlier ones fall away from the first value.
    """
    index = np.arange(days) - first_day
    laid = np.zeros(days)
    covered = (index >= 0) & (index < len(values))
    laid[covered] = values[index[covered]]
    if extend_back:
        laid[index < 0] = values[0] * np.exp2(index[index < 0] / HALVING_DAYS)
    return laid
