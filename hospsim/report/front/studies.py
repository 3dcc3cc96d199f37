"""The first pages of results that compare no choices: a run, a sweep, a sensitivity analysis and a fit."""

from collections.abc import Iterator

import pandas as pd

from ...results.folder import Folder, experiment_of, has_costs, has_table
from ...results.pricing import POLICY_COST, TOTAL_COST
from ...results.spending import prices_of
from ...results.summaries import INTERVAL, by_scenario
from ..answer import answer
from ..assumptions import main_limit, what_ranges_cover
from ..comparison import bed_day_doubts
from ..figures import courses, fits, sweeps
from ..names import PlainNames
from ..wording import listed, rough
from .parts import Cell, Front, Ledger, setting_of

_PANELS, _MOST_KEYS = 2, 5


def run(folder: Folder, findings: pd.DataFrame, names: PlainNames) -> Front:
    first, (sentences, *others) = experiment_of(folder).scenarios[0], answer(folder, findings, names)
    return Front(
        question="What happens in this wave?",
        setting=" ".join(setting_of(folder)),
        answer=[sentences],
        draw=lambda: courses.wave(folder, names, _PANELS) if has_table(folder, "daily") else None,
        ledgers=list(_burden(folder, names)),
        sure=[*others[:1] * bool((findings["high"] > findings["low"]).any()), what_ranges_cover(first)],
        depends=["A run does not measure that; a sensitivity analysis does.", main_limit(first)],
        doubts=list(bed_day_doubts(first)) if has_costs(folder) else [],
    )


def _burden(folder: Folder, names: PlainNames) -> Iterator[Ledger]:
    if not has_costs(folder):
        return
    currency = prices_of(folder).currency
    columns = {"bed_days": "Bed-days lost", "staff_days_lost": "Staff days lost"}
    columns |= {POLICY_COST: f"Cost of controls, {currency}", TOTAL_COST: f"Total cost, {currency}"}
    rows = [
        [Cell(names.policy(name)), *(_typical(runs[column]) for column in columns)]
        for name, runs in by_scenario(folder).items()
    ]
    note = (
        "Each figure is the median of the runs, and the small figures hold 95% of them. The total cost is "
        "that of the controls, with the bed-days and staff days. Most of the default prices are assumed."
    )
    yield Ledger("Bed-days and money", ["Scenario", *columns.values()], rows, note)


def _typical(values: pd.Series) -> Cell:
    low, high = map(rough, values.quantile(list(INTERVAL)))
    return Cell(rough(values.median()), f"{low} to {high}" * (low != high))


def _varied(folder: Folder, names: PlainNames) -> str:
    keys = folder.manifest["design"]["keys"]
    varied = listed([names.key(key) for key in keys]) if len(keys) <= _MOST_KEYS else f"{len(keys)} values"
    return " ".join([*setting_of(folder), f"This study varies {varied}."])


def _limits(folder: Folder) -> list[str]:
    chosen = "The ranges that were chosen for the study. A value that was not varied may matter more."
    return [chosen, main_limit(experiment_of(folder).scenarios[0])]


def sweep(folder: Folder, findings: pd.DataFrame, names: PlainNames) -> Front:
    replicates = folder.manifest["replicates"]
    luck = "so small differences may be luck. The table of results gives each one's error."
    return Front(
        question="How does the outcome vary?",
        setting=_varied(folder, names),
        answer=answer(folder, findings, names)[:1],
        draw=lambda: next(sweeps.point_plates(folder, findings, names, _PANELS), None),
        sure=[f"Each point is the mean of {replicates:,} run{'s' * (replicates > 1)}, {luck}"],
        depends=_limits(folder),
    )


def sensitivity(folder: Folder, findings: pd.DataFrame, names: PlainNames) -> Front:
    too_large = "A share of the variance came out above 1, so these shares are rough: use more --samples."
    return Front(
        question="What drives the outcome?",
        setting=_varied(folder, names),
        answer=answer(folder, findings, names)[:1],
        draw=lambda: next(sweeps.sobol_plates(findings, names, _MOST_KEYS), None),
        sure=["Where two values' confidence intervals overlap, their order is not settled."],
        depends=_limits(folder),
        doubts=[too_large] * bool(findings["total"].max() > 1),
    )


def calibration(folder: Folder, findings: pd.DataFrame, names: PlainNames) -> Front:
    """Only a fit's notes say whether it can be trusted, so the page has them all."""
    fit = folder.manifest["fit"]
    return Front(
        question="How well does the model fit?",
        setting=" ".join(setting_of(folder)) if fit["passed"] else "",
        answer=answer(folder, findings, names)[:1],
        draw=lambda: next(fits.plates(folder, findings, names, _PANELS), None),
        sure=fit["notes"],
    )
