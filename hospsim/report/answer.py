"""A result in a few plain sentences."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..results.across import across
from ..results.drivers import drivers
from ..results.findings import by_policy, shown_as
from ..results.folder import Folder, has_costs
from ..results.headlines import called, pathogens_in
from ..results.spending import prices_of
from ..results.summaries import headlines_of, model_of, overview
from ..results.sweeps import NOISE, point_responses
from ..results.uncertainty import sets_of
from ..scenario.scenario import BASELINE
from . import forecast
from .agreement import agreement
from .drivers import driver_sentence
from .money import burden_sentences, cost_sentences, repricing_note
from .names import Names, PlainNames
from .optimum import optimum_answer
from .wording import chance, interval, lowered, number, outcome_name, percent, raised, setting

_MOST_SENTENCES = 6


def answer(folder: Folder, findings: pd.DataFrame, names: Names | None = None) -> list[str]:
    kinds = {
        "compare": _comparison,
        "sweep": _sweep,
        "sensitivity": _sobol,
        "calibrate": _calibration,
        "optimise": optimum_answer,
        "forecast": _forecast,
    }
    sentences = kinds.get(shown_as(folder), _run)(folder, findings, names or PlainNames(folder))
    return [*sentences, *repricing_note(folder)]


def _forecast(folder: Folder, findings: pd.DataFrame, names: Names) -> Iterator[str]:
    return forecast.answer(folder, findings)


def _typical(row: Any, kind: str = "count") -> str:
    spread = f" ({interval(row.low, row.high, kind)})" if row.high > row.low else ""
    return number(row.median, kind) + spread


def _peaks(folder: Folder, rows: dict[Any, Any]) -> str:
    each = pathogens_in(folder.manifest["scenarios"][0]["settings"]).items()
    return ", ".join(
        f"{_typical(rows[f'peak_{name}_beds'])} beds hold {called(own)} patients" for name, own in each
    )


def _run(folder: Folder, findings: pd.DataFrame, names: Names) -> Iterator[str]:
    for name, rows in by_policy(findings).items():
        opening = "In a typical run" if name == BASELINE else f"Under {names.cited(name)}, in a typical run"
        if model_of(folder) == "hospital":
            yield (
                f"{opening}, {_typical(rows['patient_infections'])} patients and "
                f"{_typical(rows['staff_infections'])} staff are infected in the hospital. At the worst, "
                f"{_typical(rows['peak_staff_absent_share'], 'share')} of staff are off work and "
                f"{_peaks(folder, rows)}."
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
    if not row.clear:
        return f"makes no clear difference to {what} with this many replicates"
    verb, sign = ("prevents", 1) if row.averted > 0 else ("adds", -1)
    sure = [] if pd.isna(row.percent) else [percent(abs(row.percent))]
    if pd.notna(row.expected_low):
        sure.append(f"95% interval {interval(*sorted([sign * row.expected_low, sign * row.expected_high]))}")
        sure.append(f"chance that it helps {chance(row.chance_helps)}")
    return f"{verb} {number(abs(row.averted))} {what}" + f" ({'; '.join(sure)})" * bool(sure)


def _costs(rows: dict[Any, Any]) -> str:
    days = rows["staff_days_lost"]
    work = f"{'saves' if days.averted > 0 else 'costs'} {number(abs(days.averted))} staff days"
    used = [
        f"{number(-row.averted)} more {unit}"
        for column, unit in (("tests", "tests"), ("precaution_days", "days under precautions"))
        if (row := rows.get(column)) and row.clear and row.averted < 0
    ]
    uses = f", and uses {' and '.join(used)}" * bool(used)
    return f" It {work if days.clear else 'makes no clear difference to staff days lost'}{uses}."


def _money(folder: Folder, rows: dict[Any, Any]) -> Iterator[str]:
    if has_costs(folder):
        yield from burden_sentences(rows)
        yield from cost_sentences(rows, prices_of(folder).currency)


def _comparison(folder: Folder, findings: pd.DataFrame, names: Names) -> Iterator[str]:
    headlines = headlines_of(folder)
    lines = [line for line in headlines.leading if line.part] or headlines.leading[:1]
    people = {line.column: lowered(outcome_name(line.column) if line.part else line.label) for line in lines}
    ranked = findings[findings["outcome"] == lines[0].column].sort_values("averted", ascending=False)
    usual = findings.groupby("outcome")["baseline"].first()
    counts = " and ".join(f"{number(usual[column])} {what}" for column, what in people.items())
    yield f"Without a new policy there are {counts}, on average."
    driving, found = drivers(folder), by_policy(findings)
    for name in ranked["scenario"][:_MOST_SENTENCES]:
        rows = found[name]
        if rows[lines[0].column].changes_nothing:
            yield f"{names.cited(name)} changes nothing here."
        else:
            effects = ". It ".join(_effect(rows[column], what) for column, what in people.items())
            yield " ".join(
                [
                    f"{names.cited(name)} {effects}.{_costs(rows) if headlines.costs else ''}",
                    *_money(folder, rows),
                    *driver_sentence(driving, name, names),
                ]
            )
    if len(ranked) > _MOST_SENTENCES:
        yield f"These are the best {_MOST_SENTENCES} of {len(ranked)} policies; the tables have them all."
    if sets_of(folder).count == 1:
        yield "These figures rest on a single set of parameters, so how far off they may be is not measured."
    if len(others := across(folder)):
        yield from agreement(others, headlines, names)


def _at(keys: pd.DataFrame, point: Any, names: Names) -> str:
    values = " and ".join(f"{names.key(key)} at {setting(keys[key][point])}" for key in sorted(keys.columns))
    return f" (with {values})" * (keys.shape[1] <= 2)


def _sweep(folder: Folder, findings: pd.DataFrame, names: Names) -> Iterator[str]:
    main = [
        each for each in point_responses(folder, findings) if each.outcome == folder.manifest["outcomes"][0]
    ]
    for response in main[:_MOST_SENTENCES]:
        values: Any = response.values
        keys = response.keys
        ends = [
            setting(float(values[point])) + _at(keys, point, names)
            for point in (values.idxmin(), values.idxmax())
        ]
        averted = "" if response.scenario == BASELINE else f" averted by {names.cited(response.scenario)}"
        most = f" {raised(names.key(keys.columns[0]))} matters most." * (keys.shape[1] > 1)
        yield f"{outcome_name(response.outcome)}{averted}: the mean runs from {ends[0]} to {ends[1]}.{most}"


def _sobol(folder: Folder, findings: pd.DataFrame, names: Names) -> Iterator[str]:
    for (scenario, outcome), table in findings.groupby(["scenario", "outcome"], sort=False):
        name = outcome_name(str(outcome)) + (
            "" if scenario == BASELINE else f" averted by {names.cited(scenario)}"
        )
        if table["total"].isna().all():
            yield f"{name}: no variation to explain."
            continue
        indices = table.set_index("factor")
        top = indices.drop(NOISE).nlargest(1, "total").iloc[0]
        yield (
            f"{name}: {names.key(top.name)} matters most, with a part in {top['total']:.0%} of the "
            f"variance (95% confidence interval {top['total_low']:.0%} to {top['total_high']:.0%}). "
            f"Chance has a part in {indices['total'][NOISE]:.0%}."
        )


def _calibration(folder: Folder, findings: pd.DataFrame, names: Names) -> Iterator[str]:
    fit = folder.manifest["fit"]
    if not fit["passed"]:
        yield "No set of parameters was accepted."
        return
    yield (
        f"The fit ({fit['method']}) accepted {fit['accepted']:,} sets of parameters. It pins down "
        f"{findings['constrained'].sum()} of the {len(findings)} that were free."
    )
    yield from _run(folder, overview(folder), names)
