"""What a sweep found: outcomes at each point, and Sobol indices."""

from collections.abc import Iterator
from typing import Any, NamedTuple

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
_MOST_LEVELS, _BANDS = 12, 8


class Response(NamedTuple):
    """By point: an outcome's mean, or for a policy what it averts."""

    scenario: str
    outcome: str
    values: pd.Series
    keys: pd.DataFrame  # the one that moves the values most comes first


def _runs(folder: Folder, *others: str) -> pd.DataFrame:
    stored = [part for outcome in folder.manifest["outcomes"] for part in TOTALS.get(outcome, [outcome])]
    return with_totals(folder.table("summary", list(dict.fromkeys(["point", "policy", *others, *stored]))))


def point_means(folder: Folder) -> pd.DataFrame:
    """A row for each point and policy: its keys, and each outcome's mean and Monte Carlo error."""
    keys, outcomes = folder.manifest["design"]["keys"], folder.manifest["outcomes"]
    points = _runs(folder, *keys).groupby(["point", "policy"], sort=False)
    errors = points[outcomes].sem().add_suffix("_monte_carlo_error")
    return pd.concat([points[keys].first(), points[outcomes].mean(), errors], axis=1).reset_index()


def levels(values: pd.Series) -> pd.Series:
    """A key's values as a few labels in order: many numbers are put in bands, named by their medians."""
    numeric = pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)
    if numeric and values.nunique() > _MOST_LEVELS:
        bands = pd.qcut(values, _BANDS, labels=False, duplicates="drop")
        values = (
            values.groupby(bands, dropna=False).transform("median").map(lambda each: float(f"{each:.3g}"))
        )
    order = values.sort_values().index if numeric else values.index
    labels = values.map(lambda each: "as given" if pd.isna(each) else f"{each:g}" if numeric else str(each))
    return labels.astype(pd.CategoricalDtype(list(labels[order].unique()), ordered=True))


def point_responses(folder: Folder, means: pd.DataFrame) -> list[Response]:
    """From `point_means`. Policies come first."""
    tables = {str(name): rows.set_index("point") for name, rows in means.groupby("policy", sort=False)}
    names, found = folder.manifest["design"]["keys"], []
    for scenario in sorted(tables, key=lambda name: name == BASELINE):
        for outcome in folder.manifest["outcomes"]:
            own = tables[scenario][outcome]
            if len(values := (own if scenario == BASELINE else tables[BASELINE][outcome] - own).dropna()):
                keys = tables[scenario].loc[values.index, names]
                moved = keys.apply(lambda key: values.groupby(levels(key), observed=True).mean().std())
                found.append(
                    Response(scenario, outcome, values, keys[moved.sort_values(ascending=False).index])
                )
    return found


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
