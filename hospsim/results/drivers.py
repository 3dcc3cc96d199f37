"""The values, among those that are not known, on which a policy's effect most depends.

Replicates share parameter sets, so each set has a mean effect. Keys are taken one at a time, each the one
whose ranks explain most of what the earlier ones left, for as long as chance could not have done as well.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..scenario.ensemble import Ensemble
from ..scenario.phases import phases, triggered
from ..scenario.scenario import BASELINE, Scenario
from .folder import Folder, experiment_of
from .summaries import by_scenario, headlines_of

COLUMNS = ["scenario", "outcome", "key", "assumed", "low", "high", "averted_at_low", "averted_at_high"]
FEWEST_SETS = 30
_MOST = 3
_FALSE_ALARMS = 0.05  # the chance of naming a key when none matters


def _ensemble_of(scenario: Scenario) -> Ensemble | None:
    """With the values that its dated and triggered policies draw."""
    each = [phase.ensemble for _, phase in phases(scenario, triggered(scenario)) if phase.ensemble]
    return max(each, key=lambda ensemble: len(ensemble.keys), default=None)


def _selected(values: pd.DataFrame, effect: pd.Series) -> Iterator[str]:
    from scipy.special import stdtrit

    x, y = (np.asarray(each.rank(), float) - (len(effect) + 1) / 2 for each in (values, effect))
    for taken in range(_MOST):
        degrees, sizes = len(y) - 2 - taken, np.linalg.norm(x, axis=0)
        r = np.abs(y @ x) / np.maximum(sizes * np.linalg.norm(y), 1e-9) * (sizes > 1e-6)
        limit, best = stdtrit(degrees, 1 - _FALSE_ALARMS / 2 / x.shape[1]), int(r.argmax())
        if r[best] ** 2 * degrees <= limit**2 * (1 - r[best] ** 2):
            return
        yield values.columns[best]
        along = x[:, best] / sizes[best]
        x, y = x - np.outer(along, along @ x), y - along * (along @ y)


def _stands_out(low: pd.Series, high: pd.Series) -> bool:
    """A key can pass the test of ranks and still change the mean effect by too little to show."""
    return bool(abs(high.mean() - low.mean()) > 2 * np.linalg.norm(np.array([low.sem(), high.sem()], float)))


def drivers(folder: Folder) -> pd.DataFrame:
    """By policy, outcome and key. `low` and `high` are the key's means in the outer thirds of the sets."""
    runs, rows = by_scenario(folder), []
    outcomes = [line.column for line in headlines_of(folder).leading if line.part]
    for scenario in experiment_of(folder).scenarios[1:] if outcomes else ():
        own, ensemble = runs.get(scenario.name), _ensemble_of(scenario)
        if own is None or ensemble is None or min(len(own), len(ensemble.rows)) < FEWEST_SETS:
            continue
        assumed = {*scenario.origin.assumed, *(key for policy in scenario.policies for key in policy.ranges)}
        for outcome in outcomes:
            effect = (runs[BASELINE][outcome] - own[outcome]).dropna()
            effect = effect.groupby(effect.index % len(ensemble.rows)).mean()
            values = pd.DataFrame(ensemble.columns).loc[effect.index]
            for key in _selected(values, effect):
                order = values[key].sort_values(kind="stable").index
                thirds = order[: len(order) // 3], order[-(len(order) // 3) :]
                if not _stands_out(*(effect[third] for third in thirds)):
                    continue
                means = [column[third].mean() for column in (values[key], effect) for third in thirds]
                rows.append((scenario.name, outcome, key, any(map(key.endswith, assumed)), *means))
    return pd.DataFrame(rows, columns=COLUMNS)
