"""Paired differences between policies and the baseline."""

from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..scenario.scenario import BASELINE
from .folder import Folder
from .pricing import POLICY_COST
from .summaries import INTERVAL, by_scenario, headlines_of, standard_error
from .uncertainty import how_sure, sets_of


def comparison(folder: Folder) -> pd.DataFrame:
    """A row for each policy and outcome. `averted` is the baseline's value less the policy's.

    `low` and `high` hold 95% of the paired differences. `mean_low` and `mean_high` are the 95% confidence
    interval of their mean, and `clear` says that it leaves out zero. Costs are negative `averted`, and have
    `per_averted`: the rise in the cost for each of the first outcome averted, where that is clear.
    `expected_low` and `expected_high` hold the expected effect with 95% probability, given what is not
    known of the parameters; `luck_low` and `luck_high` hold 95% of single runs of one set.
    """
    runs = by_scenario(folder)
    if BASELINE not in runs or len(runs) < 2 or folder.manifest["design"]:
        raise InputError(f"'{folder.path}' holds no comparison of policies with a baseline.")
    baseline = runs.pop(BASELINE)
    return pd.concat(
        [policy_rows(folder, name, baseline.loc[policy.index], policy) for name, policy in runs.items()],
        ignore_index=True,
    )


def policy_rows(folder: Folder, name: str, baseline: pd.DataFrame, policy: pd.DataFrame) -> pd.DataFrame:
    headlines = headlines_of(folder)
    lines = (
        *headlines.averted,
        *headlines.costs,
        *headlines.burdens,
        *headlines.money,
        *headlines.by_pathogen,
    )
    columns = [line.column for line in lines if line.column in baseline]
    rows = pd.DataFrame([paired(baseline[column], policy[column]) for column in columns])
    rows.insert(0, "outcome", columns)
    rows.insert(0, "scenario", name)
    main = rows.iloc[0]
    gain = main["averted"] if main["clear"] and main["averted"] > 0 else np.nan
    paid = rows["outcome"].isin([line.column for line in (*headlines.costs, *headlines.money)])
    rows["per_averted"] = (0 - rows["averted"] / gain).where(paid)
    rows["changes_nothing"] = baseline.select_dtypes("number").equals(policy.select_dtypes("number"))
    sets = sets_of(folder)
    sure = [how_sure(baseline[c] - policy[c], baseline[c], _waves(baseline, c), sets) for c in columns]
    return rows.join(pd.DataFrame(sure))


def _waves(baseline: pd.DataFrame, column: str) -> pd.Series:
    """Much of what a control costs is the same in any wave, so that is not scaled to a typical one."""
    return pd.Series("", baseline.index) if column == POLICY_COST else baseline["region"]


def paired(baseline: pd.Series, policy: pd.Series) -> dict[str, Any]:
    from scipy.special import stdtrit

    difference = baseline - policy
    mean, error, base = difference.mean(), standard_error(difference), baseline.mean()
    t = stdtrit(len(difference) - 1, INTERVAL[1])
    share = mean / base if base else np.nan
    share_error = (
        standard_error(difference - share * baseline) / base if base else np.nan
    )  # by the delta method
    low, high = difference.quantile(list(INTERVAL))
    variance, unpaired = error**2, standard_error(baseline) ** 2 + standard_error(policy) ** 2
    return {
        "baseline": base,
        "policy": policy.mean(),
        "averted": mean,
        "monte_carlo_error": error,
        "mean_low": mean - t * error,
        "mean_high": mean + t * error,
        "low": low,
        "high": high,
        "percent": 100 * share,
        "percent_low": 100 * (share - t * share_error),
        "percent_high": 100 * (share + t * share_error),
        "clear": bool(abs(mean) > t * error),
        "pairing_gain": unpaired / variance if variance > 0 else np.nan,
    }
