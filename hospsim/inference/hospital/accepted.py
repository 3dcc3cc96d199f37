"""From the sets that were tried against criteria to the fit."""

from dataclasses import replace

import pandas as pd

from ...scenario.design import Range
from ..parameters import parameter_table, with_ensemble
from ..request import Fit, Request
from .criteria import Criteria


def fit_of(
    method: str,
    request: Request,
    priors: dict[str, Range],
    criteria: Criteria,
    tried: pd.DataFrame,
    narrow: float = 0.5,
) -> Fit:
    """`tried` has each set's values, its `round` and whether it `passes`."""
    accepted = tried[tried["passes"]].drop(columns="passes").reset_index(drop=True)
    parameters = parameter_table(accepted, priors, narrow)
    rounds = int(tried["round"].max())
    notes = [f"{len(accepted):,} of {len(tried):,} sets, tried in {rounds} round(s), meet every criterion."]
    if accepted.empty:
        notes += _why_none(criteria, tried)
    elif len(accepted) < criteria.sets_wanted:
        notes.append(f"That is short of the {criteria.sets_wanted} wanted: raise --iterations or --samples.")
    if loose := [
        name for name, firm in zip(parameters["key"], parameters["constrained"], strict=True) if not firm
    ]:
        notes.append(
            f"The criteria leave these unconstrained, or at most bounded on one side: {', '.join(loose)}. "
            "Results that depend on them, such as the split of infections by route, are that uncertain."
        )
    fixed = replace(request.scenario, ensemble=None)
    scenario = with_ensemble(fixed, accepted[list(priors)]) if len(accepted) else None
    diagnostics = {"passed_by_round": tried.groupby("round")["passes"].sum().tolist()}
    return Fit(method, scenario, accepted, parameters, notes, diagnostics=diagnostics)


def _why_none(criteria: Criteria, tried: pd.DataFrame) -> list[str]:
    passed = criteria.passed(tried)
    never = [each for each in criteria.criteria if not passed[each.name].any()]
    if never:
        return [
            f"No set meets '{each.name}' ({each.low:g} to {each.high:g}): the values reached run from "
            f"{tried[each.name].min():.3g} to {tried[each.name].max():.3g}."
            for each in never
        ]
    best = passed[passed.sum(axis=1) == passed.sum(axis=1).max()]
    failing = ", ".join(f"'{name}' ({count:,})" for name, count in (~best).sum().items() if count)
    return [
        f"Each criterion is met by some set, but never all at once. The {len(best):,} best fail {failing}."
    ]
