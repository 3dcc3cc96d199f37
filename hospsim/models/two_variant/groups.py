"""Admissions and deaths by age and vaccination status, in the groups of Imai et al. 2023."""

from collections.abc import Sequence
from datetime import date
from itertools import product

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from ...kernels.community.compartments import GROUPS, VACCINE_STRATA, Epidemic
from ..tables import DETAILED_REPLICATES, key_columns
from .population import ages_of_groups

_Array = NDArray[np.float64]
OUTCOMES = {"admissions": "covid_admissions", "deaths": "deaths"}  # with their daily columns
AGES = {"age_0_34": "0-34", "age_35_54": "35-54", "age_55_74": "55-74", "age_75_plus": "75+"}
STATUSES = {"no_dose": "no dose", "one_dose": "one dose", "two_doses": "two doses", "waned": "waned"}
_FIRST_BANDS = (0, 7, 11, 15)


def margin_name(outcome: str, group: str) -> str:
    return f"{outcome}_since_vaccination_{group}"


def by_group(epidemic: Epidemic) -> _Array:
    """Of its last advance: by day, outcome, status and age."""
    ages = np.add.reduceat(ages_of_groups(), _FIRST_BANDS, axis=1)
    return epidemic.outcomes.reshape(-1, len(OUTCOMES), VACCINE_STRATA, GROUPS) @ ages


def margins(counts: _Array) -> dict[str, _Array]:
    """Summary columns, from counts by replicate, day, outcome, status and age."""
    columns: dict[str, _Array] = {}
    for outcome, totals in zip(OUTCOMES, counts.sum(axis=1).swapaxes(0, 1), strict=True):
        each = zip((*AGES, *STATUSES), (*totals.sum(axis=1).T, *totals.sum(axis=2).T), strict=True)
        columns |= {margin_name(outcome, group): values for group, values in each}
    return columns


def groups_table(
    scenario: str, replicates: Sequence[int], place: str, first_date: date, counts: _Array
) -> pa.Table:
    kept = [replicate for replicate in replicates if replicate < DETAILED_REPLICATES]
    counts, days = counts[: len(kept)], counts.shape[1]
    statuses, ages = map(pa.array, zip(*product(STATUSES.values(), AGES.values()), strict=True))
    cell = np.arange(len(kept) * days * len(ages))
    rows = [days * len(ages) * (replicate in kept) for replicate in replicates]
    return pa.table(
        key_columns(scenario, replicates, [place] * len(replicates), rows)
        | {
            "date": np.datetime64(first_date) + cell // len(ages) % days,
            "age": ages.take(cell % len(ages)),
            "vaccination": statuses.take(cell % len(ages)),
        }
        | {column: counts[:, :, number].ravel() for number, column in enumerate(OUTCOMES.values())}
    )
