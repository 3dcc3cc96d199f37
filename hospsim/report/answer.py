"""A result in a few plain sentences."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..results.findings import shown_as
from ..results.folder import Folder
from ..results.summaries import headlines_of, model_of, overview
from ..results.sweeps import NOISE, point_responses
from ..scenario.scenario import BASELINE
from .wording import interval, number, outcome_name, setting

_MOST_SENTENCES = 6


def answer(folder: Folder, findings: pd.DataFrame) -> list[str]:
    kinds = {"compare": _comparison, "sweep": _sweep, "sensitivity": _sobol, "calibrate": _calibration}
    return list(kinds.get(shown_as(folder), _run)(folder, findings))


def _typical(row: Any, kind: str = "count") -> str:
    spread = f" ({interval(row.low, row.high, kind)})" if row.high > row.low else ""
    return number(row.median, kind) + spread


def _run(folder: Folder, findings: pd.DataFrame) -> Iterator[str]:
    for name, table in findings.groupby("scenario", sort=False):
        rows = {row.outcome: row for row in table.itertuples()}
        opening = "In a typical run" if name == BASELINE else f"Under {name}, in a typical run"
        if model_of(folder) == "hospital":
            yield (
                f"{opening}, {_typical(rows['patient_infections'])} patients and "
                f"{_typical(rows['staff_infections'])} staff are infected in the hospital. At the worst, "
                f"{_typical(rows['peak_staff_absent_share'], 'share')} of staff are off work and "
                f"{_typical(rows['peak_covid_beds'])} beds hold COVID patients."
            )
        else:
            yield (
                f"{opening}, {_typical(rows['infections'])} people are infected, "
                f"{_typical(rows['covid_admissions'])} are admitted and {_typical(rows['deaths'])} die."
            )
    if (findings["high"] > findings["low"]).any():
        yield "Each figure is the median of the runs. The range in brackets holds 95% of them."


def _effect(row: Any, what: str) -> str:
    if pd.isna(row.mean_low):
        return f"differs by {number(-row.averted)} {what} in this one run, which is too few to judge by"
    low, high = row.mean_low, row.mean_high
    if not row.clear:
        return f"makes no clear difference to {what} (95% confidence interval {interval(low, high)} averted)"
    verb, spread = ("prevents", interval(low, high)) if row.averted > 0 else ("adds", interval(-high, -low))
    share = "" if pd.isna(row.percent) else f", or {abs(row.percent):.0f}%"
    return f"{verb} {number(abs(row.averted))} {what} (95% confidence interval {spread}){share}"


def _costs(rows: dict[Any, Any]) -> str:
    days, tests = rows["staff_days_lost"], rows["tests"]
    work = f"{'saves' if days.averted > 0 else 'costs'} {number(abs(days.averted))} staff days"
    testing = f", and uses {number(-tests.averted)} more tests" if tests.clear and tests.averted < 0 else ""
    return f" It {work if days.clear else 'makes no clear difference to staff days lost'}{testing}."


def _comparison(folder: Folder, findings: pd.DataFrame) -> Iterator[str]:
    main = headlines_of(folder).averted[0]
    ranked = findings[findings["outcome"] == main.column].sort_values("averted", ascending=False)
    what = main.label if main.label.startswith("COVID") else main.label.lower()
    yield f"Without a new policy there are {number(ranked['baseline'].iloc[0])} {what}, on average."
    for name in ranked["scenario"][:_MOST_SENTENCES]:
        rows: Any = {row.outcome: row for row in findings[findings["scenario"] == name].itertuples()}
        if rows[main.column].changes_nothing:
            yield f"{name} changes nothing here."
        elif "staff_days_lost" in rows:
            patients, staff = (number(rows[f"{who}_infections"].averted) for who in ("patient", "staff"))
            split = f": {patients} among patients and {staff} among staff"
            helps = rows[main.column].clear and rows[main.column].averted > 0
            yield f"{name} {_effect(rows[main.column], 'infections')}{split * helps}.{_costs(rows)}"
        else:
            yield f"{name} {_effect(rows[main.column], what)}."
    if len(ranked) > _MOST_SENTENCES:
        yield f"These are the best {_MOST_SENTENCES} of {len(ranked)} policies; the tables have them all."


def _at(keys: pd.DataFrame, point: Any) -> str:
    values = ", ".join(f"{key} = {setting(keys[key][point])}" for key in sorted(keys.columns))
    return f" (at {values})" * (keys.shape[1] <= 2)


def _sweep(folder: Folder, findings: pd.DataFrame) -> Iterator[str]:
    main = [
        each for each in point_responses(folder, findings) if each.outcome == folder.manifest["outcomes"][0]
    ]
    for response in main[:_MOST_SENTENCES]:
        values: Any = response.values
        keys = response.keys
        ends = [
            setting(float(values[point])) + _at(keys, point) for point in (values.idxmin(), values.idxmax())
        ]
        averted = "" if response.scenario == BASELINE else f" averted by {response.scenario}"
        most = f" {keys.columns[0]} matters most." * (keys.shape[1] > 1)
        yield f"{outcome_name(response.outcome)}{averted}: the mean runs from {ends[0]} to {ends[1]}.{most}"


def _sobol(folder: Folder, findings: pd.DataFrame) -> Iterator[str]:
    for (scenario, outcome), table in findings.groupby(["scenario", "outcome"], sort=False):
        name = outcome_name(str(outcome)) + ("" if scenario == BASELINE else f" averted by {scenario}")
        if table["total"].isna().all():
            yield f"{name}: no variation to explain."
            continue
        indices = table.set_index("factor")
        top = indices.drop(NOISE).nlargest(1, "total").iloc[0]
        yield (
            f"{name}: {top.name} matters most, with a part in {top['total']:.0%} of the variance "
            f"(95% confidence interval {top['total_low']:.0%} to {top['total_high']:.0%}). "
            f"Chance has a part in {indices['total'][NOISE]:.0%}."
        )


def _calibration(folder: Folder, findings: pd.DataFrame) -> Iterator[str]:
    fit = folder.manifest["fit"]
    if not fit["passed"]:
        yield "No set of parameters was accepted."
        return
    yield (
        f"The fit ({fit['method']}) accepted {fit['accepted']:,} sets of parameters. It pins down "
        f"{findings['constrained'].sum()} of the {len(findings)} that were free."
    )
    if not fit["diagnostics"].get("mixed", True):
        yield "The chains have not mixed, so the ranges may be too narrow."
    yield from _run(folder, overview(folder))
