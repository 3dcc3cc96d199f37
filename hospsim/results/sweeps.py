"""What a sweep found: outcomes at each point, and Sobol indices."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError
from ..scenario.scenario import BASELINE
from .folder import Folder
from .headlines import TOTALS
from .summaries import INTERVAL, with_totals

NOISE = "replicate noise"
_RESAMPLES = 400


def _runs(folder: Folder, *others: str) -> pd.DataFrame:
    stored = [part for outcome in folder.manifest["outcomes"] for part in TOTALS.get(outcome, [outcome])]
    return with_totals(folder.table("summary", list(dict.fromkeys(["point", "policy", *others, *stored]))))


def point_means(folder: Folder) -> pd.DataFrame:
    """A row for each point and policy: its keys, and each outcome's mean and Monte Carlo error."""
    keys, outcomes = folder.manifest["design"]["keys"], folder.manifest["outcomes"]
    points = _runs(folder, *keys).groupby(["point", "policy"], sort=False)
    errors = points[outcomes].sem().add_suffix("_monte_carlo_error")
    return pd.concat([points[keys].first(), points[outcomes].mean(), errors], axis=1).reset_index()


def sobol_indices(folder: Folder) -> pd.DataFrame:
    """A row for each outcome and factor, with 95% bootstrap intervals. For a policy, of what it averts."""
    if not folder.complete:
        raise InputError(f"Sobol indices need every run, and '{folder.path}' is unfinished.")
    factors = [*folder.manifest["design"]["keys"], NOISE]
    tables = []
    for scenario, outcome, values in _responses(folder):
        indices = _with_intervals(values.reshape(-1, len(factors) + 2), folder.manifest["seed"])
        tables.append(pd.DataFrame({"scenario": scenario, "outcome": outcome, "factor": factors, **indices}))
    return pd.concat(tables, ignore_index=True)


def _responses(folder: Folder) -> Iterator[tuple[str, str, NDArray[np.float64]]]:
    means = _runs(folder).groupby(["policy", "point"]).mean()
    for scenario in (each["name"] for each in folder.manifest["scenarios"]):
        for outcome in folder.manifest["outcomes"]:
            values = means.loc[scenario][outcome]
            values = values if scenario == BASELINE else means.loc[BASELINE][outcome] - values
            yield scenario, outcome, values.to_numpy(float)


def _estimate(values: NDArray[np.float64]) -> NDArray[np.float64]:
    from scipy import stats

    if not values[:, :2].std() > 0:
        return np.full((2, values.shape[1] - 2), np.nan)
    blocks: Any = {"f_A": values.T[:1], "f_B": values.T[1:2], "f_AB": values.T[2:, None]}
    found = stats.sobol_indices(func={name: block.copy() for name, block in blocks.items()}, n=len(values))
    return np.stack([found.first_order, found.total_order])


def _with_intervals(values: NDArray[np.float64], seed: int) -> dict[str, NDArray[np.float64]]:
    draws = np.random.default_rng(seed).integers(len(values), size=(_RESAMPLES, len(values)))
    low, high = np.quantile([_estimate(values[rows]) for rows in draws], INTERVAL, axis=0)
    columns: dict[str, NDArray[np.float64]] = {}
    for order, (name, index) in enumerate(zip(("first_order", "total"), _estimate(values), strict=True)):
        columns |= {name: index, f"{name}_low": low[order], f"{name}_high": high[order]}
    return columns
