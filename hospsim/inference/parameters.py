"""What accepted sets say about each parameter, and the scenario that draws from them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..scenario.design import Range
from ..scenario.ensemble import Ensemble
from ..scenario.scenario import Scenario

_FEWEST_SETS = 10  # fewer span little of a range whatever the data say


def unit_scale(values: Any, prior: Range) -> Any:
    """Where values lie in their range, from 0 to 1."""
    if prior.log:
        return np.log(values / prior.low) / np.log(prior.high / prior.low)
    return (values - prior.low) / (prior.high - prior.low)


def parameter_table(accepted: pd.DataFrame, priors: Mapping[str, Range], narrow: float = 0.5) -> pd.DataFrame:
    """A parameter is constrained if the middle 90% of its values spans less than `narrow` of its range."""
    rows, enough = [], len(accepted) >= _FEWEST_SETS
    for name, prior in priors.items() if len(accepted) else ():
        low, median, high = accepted[name].quantile([0.05, 0.5, 0.95])
        spanned = unit_scale(high, prior) - unit_scale(low, prior)
        rows.append((name, low, median, high, prior.low, prior.high, spanned, enough and spanned < narrow))
    columns = ["key", "low", "median", "high", "range_low", "range_high", "share_of_range", "constrained"]
    return pd.DataFrame(rows, columns=columns)


def with_ensemble(scenario: Scenario, accepted: pd.DataFrame) -> Scenario:
    """The scenario whose replicates take these sets in turn. The columns are scenario keys."""
    rows = tuple(zip(*(accepted[name].tolist() for name in accepted), strict=True))
    ensemble = Ensemble(keys=tuple(accepted.columns), rows=rows)
    return replace(scenario.changed(ensemble.each_column()), ensemble=ensemble)
