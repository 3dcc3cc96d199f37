"""A forecast in words and tables."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import pandas as pd

from ..results.folder import Folder, has_table
from .names import Names
from .text_table import Blocks, Table
from .wording import chance, interval, lowered, number, outcome_name, percent, with_error

_NAMES = {
    "hospital_onset": "Hospital-onset cases",
    "hospital_onset_8plus": "Hospital-onset cases (day 8+)",
    "closed_bed_days": "Closed, empty beds",
}
_IN_DAYS = {
    "staff_absent": "Staff days lost",
    "closed_beds": "Closed bed-days",
    "closed_bed_days": "Empty closed bed-days",
}
_MARKS = {"model": " *", "given": " (given)", "observed": ""}
_LOW_COVERAGE = 0.7

ASSUMPTIONS = [
    "Unless they are given, admissions follow their recent trend, with growth that fades and a level that "
    "tends back to the usual. The forecast knows nothing of a new variant, a holiday or a change in "
    "testing.",
    "Beds start from the last count. Patients leave as the scenario's stay says, adjusted to your own beds.",
    "Hospital-onset cases, absence and closures are the simulated hospital's, scaled to yours by a ratio "
    "that drifts.",
    "No shipped season, variant curve or vaccine rollout is used.",
]


def target_name(target: str) -> str:
    name = _NAMES.get(target) or outcome_name(target)
    return name.replace("hospital onset", "hospital-onset cases")


def effect_name(target: str) -> str:
    """Over several weeks, beds and absent staff are counted in days."""
    return _IN_DAYS.get(target) or target_name(target).replace(" beds", " bed-days")


def title(folder: Folder) -> str:
    manifest = folder.manifest
    request = manifest["request"]
    return (
        f"{request['scenario']['source']}: {manifest['location']}, {request['beds']:,.0f} beds, the "
        f"{request['weeks']} week(s) after {manifest['reference_date']}, seed {manifest['seed']}"
    )


def _range(row: Any) -> str:
    return number(row.median) + f" ({interval(row.low, row.high)})" * bool(row.high > row.low)


def answer(folder: Folder, weeks: pd.DataFrame) -> Iterator[str]:
    last = weeks[weeks["horizon"] == weeks["horizon"].max()]
    for row in last[last["target"].str.endswith("_beds")].to_dict("records"):
        yield (
            f"{target_name(row['target'])} in the week to {row['target_end_date']:%Y-%m-%d}: about "
            f"{number(row['median'])}, with a 90% chance of {interval(row['low'], row['high'])}."
        ) + " Your files do not count these beds, so that is the model's guess." * (row["basis"] == "model")
    if has_table(folder, "threshold"):
        end = folder.table("threshold").iloc[-1]
        yield (
            f"The chance that cases fill more than {number(end['threshold'])} beds on some day up to "
            f"{end['target_end_date']:%Y-%m-%d} is {chance(end['chance_by_then'])}."
        )
    yield from backtest_doubts(folder)


def blocks(folder: Folder, weeks: pd.DataFrame, names: Names) -> Blocks:
    seen = folder.table("observed")
    latest = seen[seen["target_end_date"] == folder.manifest["reference_date"]].set_index("target")[
        "observed"
    ]
    rows = [
        (
            target_name(str(target)) + _MARKS[own["basis"].iloc[0]],
            number(latest.get(target, float("nan"))),
            *map(_range, own.itertuples()),
        )
        for target, own in weeks.groupby("target", sort=False)
    ]
    if has_table(folder, "threshold"):
        above = folder.table("threshold")
        rows.append(
            (f"Chance of over {number(above['threshold'][0])} beds", "", *map(chance, above["chance"]))
        )
    ends = weeks["target_end_date"].drop_duplicates().dt.strftime("%Y-%m-%d")
    yield Table(("week ending", folder.manifest["reference_date"], *ends), rows)
    yield (
        "The first column is observed, and the others are medians with 90% intervals. Beds and absent "
        "staff are the week's mean, and admissions and cases its sum."
    )
    if (weeks["basis"] == "model").any():
        yield "* Not in your files, so its level is the model's guess, which no data of yours have checked."
    if has_table(folder, "effects"):
        yield from _effects(folder, names)
    if has_table(folder, "backtest"):
        yield from _backtest(folder)


def _effects(folder: Folder, names: Names) -> Blocks:
    first = date.fromisoformat(folder.manifest["reference_date"]) + timedelta(1)
    for policy, own in folder.table("effects").groupby("policy", sort=False):
        rows = [
            (
                effect_name(row["outcome"]),
                *(with_error(row["averted"], row["monte_carlo_error"]), percent(row["percent"])),
                interval(row["low"], row["high"]),
            )
            for row in own.to_dict("records")
        ]
        dated = names.policy(policy) + f" from {first}" * ("@" not in str(policy))
        yield Table((dated, "averted", "share", "90% of runs"), rows)
    yield (
        "Averted over all the weeks: the mean +/- its Monte Carlo error, and the range that luck, the wave "
        "and the parameters give. Effects rest on the scenario's assumptions, and no backtest checks them."
    )


def backtest_scores(folder: Folder) -> pd.DataFrame:
    scored = folder.table("backtest")
    by_target = scored.assign(held=scored["observed"].between(scored["low"], scored["high"])).groupby(
        "target", sort=False
    )
    totals = by_target[["held", "score", "flat_score"]].sum().assign(weeks=by_target.size())
    return totals.assign(relative=totals["score"] / totals["flat_score"].where(totals["flat_score"] > 0))


def backtest_doubts(folder: Folder) -> Iterator[str]:
    for target, row in backtest_scores(folder).iterrows() if has_table(folder, "backtest") else ():
        name = lowered(target_name(str(target)))
        if row["held"] < _LOW_COVERAGE * row["weeks"]:
            yield f"Recent intervals for {name} missed too often here, so take these as too narrow."
        if row["score"] > row["flat_score"]:
            yield f"Recent forecasts of {name} did worse here than assuming no change."


def _backtest(folder: Folder) -> Blocks:
    rows = [
        (
            target_name(str(target)),
            f"{row['held']:.0f} of {row['weeks']:.0f}",
            number(row["relative"], "ratio"),
        )
        for target, row in backtest_scores(folder).iterrows()
    ]
    yield Table(("backtest", "in the 90% interval", "score, against flat"), rows)
    given = " They were given the admissions that followed." * folder.manifest["request"]["given_admissions"]
    yield (
        f"These are the forecasts of {folder.table('backtest')['reference_date'].nunique()} earlier "
        "week(s), for each week since. A score below 1 is better than assuming no change. Neighbouring "
        f"weeks miss together, so a short backtest is rough.{given}"
    )
