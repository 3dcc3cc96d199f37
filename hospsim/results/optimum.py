"""What a search found. The choice is made from its stored runs, so other prices may change it."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError
from ..scenario.scenario import BASELINE
from .choice import affordable, by_replicate, chances, choose, on_frontier, scores_of
from .comparison import paired
from .folder import SEARCH, Folder
from .headlines import INFECTIONS
from .pricing import POLICY_COST, TOTAL_COST
from .summaries import by_scenario, with_totals
from .uncertainty import how_sure, sets_of


class Optimum(NamedTuple):
    packages: pd.DataFrame  # a row for each, from the cheapest
    best: dict[str, Any]


def optimum(folder: Folder) -> Optimum:
    if folder.manifest["kind"] != "optimise":
        raise InputError(f"'{folder.path}' holds no search for a package: `hospsim optimise` makes one.")
    if not folder.complete:
        raise InputError(
            f"The search in '{folder.path}' is unfinished. The same command with that --out goes on."
        )
    runs = with_totals(folder.table(SEARCH))
    table = _estimates(folder, runs)
    marks, rival = _marks(folder, runs, list(table.index[table["finalist"]]))
    table = table.join(marks[["chance_best"]]).join(
        marks.drop(columns="chance_best").reindex(table.index, fill_value=False)
    )
    table = table.sort_values("extra_cost", kind="stable")
    return Optimum(table.reset_index(), _best(folder, runs, table, rival))


def _estimates(folder: Folder, runs: pd.DataFrame) -> pd.DataFrame:
    manifest = folder.manifest
    names = list(manifest["search"]["packages"])
    replicates = runs["scenario"].value_counts()[names].to_numpy()
    final = replicates == replicates.max()
    outcome = by_replicate(runs, names, manifest["minimise"])
    cost = _mean(by_replicate(runs, names, POLICY_COST), final)
    columns = {
        "replicates": replicates,
        "finalist": final,
        "extra_cost": cost,
        "averted": 0 - _mean(outcome, final),
        "monte_carlo_error": np.nanstd(outcome, axis=1, ddof=1) / replicates**0.5,
        "infections_averted": 0 - _mean(by_replicate(runs, names, INFECTIONS), final),
        "extra_total_cost": _mean(by_replicate(runs, names, TOTAL_COST), final),
        "within_budget": affordable(cost, manifest["budget"]),
    }
    return pd.DataFrame(columns, pd.Index(names, name="package"))


def _mean(values: NDArray[np.float64], final: NDArray[np.bool_]) -> NDArray[np.float64]:
    """A package that was dropped is corrected by how unusual its replicates were for the nearest finalist."""
    means, finalists = np.nanmean(values, axis=1), values[final]
    for row in np.flatnonzero(~final):
        ran = ~np.isnan(values[row])
        nearest = finalists[(finalists[:, ran] - values[row, ran]).var(axis=1).argmin()]
        means[row] += nearest.mean() - nearest[ran].mean()
    return means


def _marks(folder: Folder, runs: pd.DataFrame, finalists: list[str]) -> tuple[pd.DataFrame, str | None]:
    """Of the finalists; and the name of the best one's rival."""
    manifest, rows = folder.manifest, np.arange(len(finalists))
    scores, budget = scores_of(runs, finalists, manifest["minimise"]), manifest["budget"]
    sizes = [manifest["search"]["packages"][name]["policies"] for name in finalists]
    choice = choose(scores, sizes, budget)
    columns = {
        "chance_best": chances(scores, choice.best, budget, sets_of(folder).count, manifest["search_seed"]),
        "frontier": on_frontier(scores, sizes),
        "leader": rows == choice.leader,
        "tied": choice.tied,
        "best": rows == choice.best,
    }
    return pd.DataFrame(columns, finalists), None if choice.rival is None else finalists[choice.rival]


def effect(folder: Folder, without: pd.DataFrame, under: pd.DataFrame) -> dict[str, Any]:
    """Of one scenario against another, each indexed by replicate."""
    column: str = folder.manifest["minimise"]
    found = paired(without[column], under[column])
    found |= how_sure(without[column] - under[column], without[column], without["region"], sets_of(folder))
    kept = (
        "averted",
        "percent",
        "monte_carlo_error",
        "clear",
        "expected_low",
        "expected_high",
        "chance_helps",
    )
    rise = {name: (under[name] - without[name]).mean() for name in (POLICY_COST, TOTAL_COST, INFECTIONS)}
    return {
        "extra_cost": rise[POLICY_COST],
        **{name: found[name] for name in kept},
        "infections_averted": 0 - rise[INFECTIONS],
        "extra_total_cost": rise[TOTAL_COST],
    }


def _best(folder: Folder, runs: pd.DataFrame, table: pd.DataFrame, rival: str | None) -> dict[str, Any]:
    manifest, name = folder.manifest, str(table["best"].idxmax())
    searched = {each: rows.set_index("replicate") for each, rows in runs.groupby("scenario")}
    fresh = by_scenario(folder)
    source: Any = fresh if name in fresh else searched
    found = effect(folder, source[BASELINE], source[name])
    against = effect(folder, searched[rival], searched[name])["chance_helps"] if rival else np.nan
    best = {
        "package": name,
        "policies": [
            manifest["candidate_order"][n] for n in manifest["search"]["packages"][name]["candidates"]
        ],
        "confirmed": name in fresh and name != BASELINE,
        **found,
        "within_budget": affordable(found["extra_cost"], manifest["budget"]),
        "chance_best": table["chance_best"][name],
        "tied_with": [each for each in table.index[table["tied"]] if each != name],
        "rival": rival,
        "chance_beats_rival": against,
        "search_extra_cost": table["extra_cost"][name],
        "search_averted": table["averted"][name],
    }
    return {key: _plain(value) for key, value in best.items()}


def _plain(value: Any) -> Any:
    """As JSON can hold it."""
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and np.isnan(value) else value
