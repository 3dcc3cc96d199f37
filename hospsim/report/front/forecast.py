"""The first page of a forecast."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import pandas as pd

from ...results.folder import Folder, has_table
from ...results.headlines import called, pathogens_in
from ...scenario.keys.checking import validate
from ...scenario.keys.prices import Prices
from ..figures import fans
from ..forecast import backtest_doubts, backtest_scores, effect_name, target_name
from ..names import PlainNames, first_settings
from ..wording import chance, day, interval, listed, lowered, number, raised, rough
from .parts import UNCLEAR, Cell, Front, Ledger, unclear_note

_WEEK = 7
_ONE_ROW, _EACH_OF_MORE = 2.4, 1.7  # inches of the figure
_MOST_POLICIES = 3

_Beds = dict[str, pd.DataFrame]  # by what reports call the pathogen: the weeks of its beds


def front(folder: Folder, weeks: pd.DataFrame, names: PlainNames) -> Front:
    manifest, settings = folder.manifest, first_settings(folder)
    request, prices = manifest["request"], validate(Prices, settings.get("prices", {}))
    each = {
        called(own): weeks[weeks["target"] == f"{name}_beds"] for name, own in pathogens_in(settings).items()
    }
    beds = {name: own for name, own in each.items() if len(own)}
    height = _ONE_ROW if len(beds) <= 2 else _EACH_OF_MORE
    span = "week" if request["weeks"] == 1 else f"{request['weeks']} weeks"
    policies = list(folder.table("effects")["policy"].unique()) if has_table(folder, "effects") else []
    return Front(
        question=f"How many beds will {listed(list(beds))} fill in the next {span}?",
        setting=(
            f"A forecast for “{manifest['location']}”, with {request['beds']:,.0f} beds, from its figures "
            f"up to {day(_origin(folder))}."
        ),
        answer=[_last_week(folder, beds), _in_all(folder, beds, prices, span)],
        draw=lambda: fans.coming_weeks(folder, pd.concat(beds.values()), height),
        ledgers=[
            _ledger(folder, beds, prices),
            *_effects(folder, policies[:_MOST_POLICIES], list(beds.values()), names),
        ],
        sure=list(_how_sure(folder, beds)),
        depends=list(_depends_on(folder)),
        doubts=[*_guesses(beds), *backtest_doubts(folder)],
    )


def _origin(folder: Folder) -> date:
    return date.fromisoformat(folder.manifest["reference_date"])


def _latest(folder: Folder, weeks: pd.DataFrame) -> float:
    """The mean of the last week that was observed, if it was."""
    seen = folder.table("observed")
    latest = seen[seen["target_end_date"] == folder.manifest["reference_date"]].set_index("target")[
        "observed"
    ]
    return latest.get(weeks["target"].iloc[0], float("nan"))


def _last_week(folder: Folder, beds: _Beds) -> str:
    parts: list[str] = []
    for name, weeks in beds.items():
        last, now = weeks.iloc[-1], _latest(folder, weeks)
        against = f", against {number(now)} in the latest week" * (pd.notna(now) and len(beds) == 1)
        spread = f"{'90% chance of ' * (not parts)}{interval(last['low'], last['high'])}"
        parts.append(
            f"{name} {'fills ' * (not parts)}about {number(last['median'])} beds ({spread}){against}"
        )
    return f"In the week to {day(last['target_end_date'])}, {listed(parts)}."


def _in_all(folder: Folder, beds: _Beds, prices: Prices, span: str) -> str:
    days = _WEEK * sum(weeks["median"].sum() for weeks in beds.values())
    text = (
        f"Over the {span}, cases take about {rough(days)} bed-days, worth "
        f"{rough(days * prices.bed_day)} {prices.currency}"
    )
    if has_table(folder, "threshold"):
        end = folder.table("threshold").iloc[-1]
        text += (
            f", and the chance that they fill more than {number(end['threshold'])} beds on some day is "
            f"{chance(end['chance_by_then'])}"
        )
    return f"{text}."


def _cell(row: Any, scale: float = 1, middle: str = "median") -> Cell:
    low, value, high = (rough(scale * row[name]) for name in ("low", middle, "high"))
    return Cell(value, f"{low} to {high}" * (low != high))


def _averted(row: Any) -> Cell:
    cell, clear = _cell(row, middle="averted"), abs(row["averted"]) >= 2 * row["monte_carlo_error"]
    return cell if clear else cell._replace(text=cell.text + UNCLEAR)


def _ledger(folder: Folder, beds: _Beds, prices: Prices) -> Ledger:
    rows = []
    for name, weeks in beds.items():
        total = weeks[["low", "median", "high"]].sum()
        now = [Cell(raised(name)), Cell(number(_latest(folder, weeks))), _cell(weeks.iloc[-1])]
        rows.append([*now, _cell(total, _WEEK), _cell(total, _WEEK * prices.bed_day)])
    last = f"Beds in the week to {day(weeks['target_end_date'].iloc[-1])}"
    header = [
        "Virus",
        "Beds in the latest week",
        last,
        "Bed-days until then",
        f"Their value, {prices.currency}",
    ]
    note = (
        "The small figures are 90% intervals. Bed-days add up the weeks' medians and limits, so their range "
        f"is rough. A bed-day is priced at {number(prices.bed_day)} {prices.currency}."
    )
    return Ledger("Bed-days and money", header, rows, note)


def _effects(
    folder: Folder, policies: list[str], beds: list[pd.DataFrame], names: PlainNames
) -> Iterator[Ledger]:
    if not policies:
        return
    found = folder.table("effects")
    rows = {(row["policy"], row["outcome"]): row for row in found.to_dict("records")}
    wanted = ["hospital_onset", "hospital_onset_8plus"]
    onset = [name for name in wanted if (policies[0], name) in rows][:1]
    wanted = [*onset, *(weeks["target"].iloc[0] for weeks in beds), "staff_absent"]
    columns = [name for name in wanted if (policies[0], name) in rows]
    cells = [
        [Cell(names.policy(policy)), *(_averted(rows[policy, name]) for name in columns)]
        for policy in policies
    ]
    note = (
        f"From {day(_origin(folder) + timedelta(1))}, unless it has later dates. The small figures hold 90% "
        "of runs. These effects rest on the model's assumptions, and a forecast does not price the policies."
    )
    note += unclear_note(cells)
    note += " The later pages have the other policies." * (found["policy"].nunique() > len(policies))
    yield Ledger("What a policy would prevent", ["Policy", *map(effect_name, columns)], cells, note)


def _guesses(beds: _Beds) -> Iterator[str]:
    if guessed := [name for name, weeks in beds.items() if weeks["basis"].iloc[0] == "model"]:
        yield f"Your files do not count the beds of {listed(guessed)}, so their level is the model's guess."


def _how_sure(folder: Folder, beds: _Beds) -> Iterator[str]:
    yield "Plan on the range, and not on the middle. Ranges hold less often when a wave turns or grows fast."
    if not has_table(folder, "backtest"):
        yield "Earlier forecasts for this hospital have not been checked. A backtest would do so."
        return
    scores = backtest_scores(folder)
    own = scores[scores.index.isin([weeks["target"].iloc[0] for weeks in beds.values()])]
    held = [
        f"{row['held']:.0f} of {row['weeks']:.0f} weeks for {lowered(target_name(str(target)))}"
        for target, row in (own if len(own) else scores).iterrows()
    ]
    yield f"In earlier forecasts for this hospital, the 90% range held in {listed(held)}."


def _depends_on(folder: Folder) -> Iterator[str]:
    if folder.manifest["request"]["given_admissions"]:
        yield "The coming weeks' admissions, which were given. The ranges leave out any error in them."
    else:
        yield (
            "The recent trend, whose growth is assumed to fade. The forecast knows nothing of a new variant, "
            "a holiday or a change in testing."
        )
    yield "How long cases stay. That is the model's figure, unless your files have both admissions and beds."
