"""The best package in words, and the table of the frontier."""

from collections.abc import Iterator
from string import ascii_uppercase
from typing import Any

import pandas as pd

from ..results.comparison import comparison
from ..results.folder import Folder
from ..results.headlines import INFECTIONS
from ..results.optimum import effect, optimum
from ..results.pricing import COSTS, TOTAL_COST
from ..results.spending import prices_of
from ..results.summaries import by_scenario
from ..results.uncertainty import sets_of
from ..scenario.scenario import BASELINE
from .comparison import comparison_blocks
from .money import money
from .names import Names
from .text_table import Blocks, Table
from .wording import chance, listed, lowered, number, outcome_name, percent, with_error

_SMALL = 10


def letters(folder: Folder, package: str) -> str:
    """A short name, in which each candidate is a letter."""
    places = folder.manifest["search"]["packages"][package]["candidates"]
    return "+".join(ascii_uppercase[place] for place in places) or "none"


def shown(packages: pd.DataFrame) -> pd.DataFrame:
    """The frontier, with the baseline and the best, either of which may lie just off it."""
    return packages[packages["frontier"] | packages["best"] | (packages["package"] == BASELINE)]


def objective_name(folder: Folder) -> str:
    column = folder.manifest["minimise"]
    return "infections" if column == INFECTIONS else lowered(outcome_name(column))


def _figure(value: float) -> str:
    """What is minimised may be a share."""
    return number(value) if abs(value) >= _SMALL else f"{value:.2g}"


def _amount(folder: Folder, value: float) -> str:
    in_money = folder.manifest["minimise"] in COSTS
    return money(value, prices_of(folder).currency) if in_money else _figure(value)


def _extra(folder: Folder, cost: float) -> str:
    return (
        f"{money(abs(cost), prices_of(folder).currency)} {'less' if cost < 0 else 'more'}"
        if cost
        else "no more"
    )


def _effect(folder: Folder, found: dict[str, Any]) -> str:
    sign = -1 if found["averted"] < 0 else 1
    sure = [percent(abs(found["percent"]))] if pd.notna(found["percent"]) else []
    if pd.notna(found["expected_low"]) and pd.notna(found["chance_helps"]):
        low, high = sorted([sign * found["expected_low"], sign * found["expected_high"]])
        sure.append(f"95% interval {_figure(low)} to {_figure(high)}")
        sure.append(f"chance that it helps {chance(found['chance_helps'])}")
    change = f"{'raises' if sign < 0 else 'lowers'} {objective_name(folder)} by "
    change += _amount(folder, abs(found["averted"])) + f" ({'; '.join(sure)})" * bool(sure)
    return f"{change}, and its controls cost {_extra(folder, found['extra_cost'])} than the baseline's"


def within(folder: Folder) -> str:
    budget = folder.manifest["budget"]
    return "With no budget" if budget is None else f"Within {money(budget, prices_of(folder).currency)}"


def optimum_answer(folder: Folder, packages: pd.DataFrame, names: Names) -> Iterator[str]:
    best = optimum(folder).best
    if best["policies"]:
        members = listed([names.cited(name) for name in best["policies"]])
        yield f"{within(folder)}, the best package is {letters(folder, best['package'])}: {members}."
        yield " ".join(_headline(folder, best))
        yield from _near_tie(folder, packages, best)
        yield " ".join(_chance(folder, packages, best))
    else:
        yield from no_package(folder, packages, names)
    if folder.new_prices:
        yield " ".join(repriced_choice(folder, packages, best))


def _headline(folder: Folder, best: dict[str, Any]) -> Iterator[str]:
    if not best["confirmed"]:
        yield f"In the search it {_effect(folder, best)}."
    else:
        yield f"On {folder.manifest['replicates']:,} fresh replicates it {_effect(folder, best)}."
        yield f"The search had put the fall at {_amount(folder, best['search_averted'])}."
    yield from choice_doubts(folder, best)


def choice_doubts(folder: Folder, best: dict[str, Any]) -> Iterator[str]:
    if not best["confirmed"]:
        yield "It is not the package that was confirmed on fresh replicates, so luck may flatter it."
        return
    if not (best["clear"] and best["averted"] > 0):
        yield "The fresh replicates do not confirm that it helps: use more (-n) before relying on it."
    if not best["within_budget"]:
        over = money(best["extra_cost"] - folder.manifest["budget"], prices_of(folder).currency)
        yield f"That cost passes the budget by {over}, though in the search it was within it."


def no_package(folder: Folder, packages: pd.DataFrame, names: Names) -> Iterator[str]:
    if packages["within_budget"].sum() == 1:
        cheapest = packages[packages["package"] != BASELINE].iloc[0]
        cost = _extra(folder, cheapest["extra_cost"])
        name = names.cited(cheapest["package"])
        yield f"{within(folder)}, there is no package. The cheapest is {name}, which costs {cost}."
        return
    yield (
        f"{within(folder)}, the best choice is to add nothing: no package clearly lowers "
        f"{objective_name(folder)}. More replicates (-n) may show a small effect."
    )
    (_, baseline), (name, runs) = by_scenario(folder).items()
    found = _effect(folder, effect(folder, baseline, runs))
    yield f"As a check, {names.cited(name)} ran on fresh replicates. It {found}."


def _near_tie(folder: Folder, packages: pd.DataFrame, best: dict[str, Any]) -> Iterator[str]:
    if not best["tied_with"]:
        return
    leader, count = packages[packages["leader"]].iloc[0], len(best["tied_with"])
    text = (
        f"It is a near tie with {listed([letters(folder, name) for name in best['tied_with'][:3]])}"
        f"{f', and with {count - 3} more' * (count > 3)}. These cannot be told apart, so the cheapest is "
        "preferred, or at much the same cost the simplest."
    )
    if leader["package"] != best["package"]:
        text += (
            f" {letters(folder, leader['package'])} did better by "
            f"{_amount(folder, leader['averted'] - best['search_averted'])}, which may be luck, and costs "
            f"{_extra(folder, leader['extra_cost'] - best['search_extra_cost'])}."
        )
    yield text


def _chance(folder: Folder, packages: pd.DataFrame, best: dict[str, Any]) -> Iterator[str]:
    any_tied = packages.loc[packages["tied"], "chance_best"].sum()
    yield (
        f"The chance that it is best, on average, is {chance(best['chance_best'])}"
        f"{f', and that it or one of those is, {chance(any_tied)}' * bool(best['tied_with'])}."
    )
    if best["chance_beats_rival"] is not None:
        rival = "adding nothing" if best["rival"] == BASELINE else letters(folder, best["rival"])
        yield (
            "A real hospital has one set of parameters, and not the average: there, the chance that it beats "
            f"its nearest rival, {rival}, is {chance(best['chance_beats_rival'])}."
        )


def repriced_choice(folder: Folder, packages: pd.DataFrame, best: dict[str, Any]) -> Iterator[str]:
    yield f"The choice was made again at the new prices, among the {packages['finalist'].sum()} finalists."
    if folder.manifest["budget"] is not None and "currency" in folder.new_prices:
        yield "The budget is the same number as before."
    if len(dropped := packages[~packages["finalist"]]):
        better = (dropped["within_budget"] & (dropped["averted"] > best["search_averted"])).sum()
        yield (
            f"The other {len(dropped):,} packages were dropped at the old prices, and have too few runs "
            f"to be chosen{f'; {better:,} of them now look better and affordable' * bool(better)}."
        )
    if len(dropped) or (best["policies"] and not best["confirmed"]):
        yield "To settle it, run hospsim optimise with the new prices."


def optimum_blocks(folder: Folder, packages: pd.DataFrame, names: Names) -> Blocks:
    manifest = folder.manifest
    candidates = map(names.policy, manifest["candidate_order"])
    yield Table(("", "policy"), list(zip(ascii_uppercase, candidates, strict=False)), left=2)
    yield _frontier(folder, shown(packages))
    yield from _method(folder, packages)
    name = letters(folder, manifest["scenarios"][1]["name"])
    fresh = f"{manifest['replicates']:,} fresh replicates (seed {manifest['seed']})"
    yield f"{name} against the baseline, on {fresh}:"
    yield from comparison_blocks(folder, comparison(folder), names, called=name)


def _frontier(folder: Folder, rows: pd.DataFrame) -> Table:
    column, currency = folder.manifest["minimise"], prices_of(folder).currency
    others = {"infections_averted": "infections averted"} if column != INFECTIONS else {}
    others |= {"extra_total_cost": "extra total cost"} if column != TOTAL_COST else {}
    header = ("frontier", "", f"extra cost, {currency}", f"{objective_name(folder)} averted")
    cells = [
        (
            letters(folder, row["package"]),
            "best"
            if row["best"]
            else "over budget"
            if not row["within_budget"]
            else "near tie" * row["tied"],
            *(number(row["extra_cost"]), with_error(row["averted"], row["monte_carlo_error"])),
            *(number(row[name]) for name in others),
            chance(row["chance_best"]) if row["within_budget"] or row["chance_best"] else "-",
        )
        for row in rows.to_dict("records")
    ]
    return Table((*header, *others.values(), "chance best"), cells, left=2)


def _method(folder: Folder, packages: pd.DataFrame) -> Iterator[str]:
    sets, replicates = sets_of(folder).count, folder.manifest["search_replicates"]
    yield (
        f"The search made {packages['replicates'].sum():,} runs of {len(packages):,} packages, counting the "
        f"baseline. The {packages['finalist'].sum()} finalists had {replicates:,} paired replicates each, "
        "and the frontier is those that do better than every cheaper one, beside the baseline. "
        "Figures are the search's means +/- Monte Carlo error. "
        "A budget limits the mean extra cost of the controls, and not one winter's."
    )
    over = (
        f"over {min(sets, replicates):,} sets of parameters" if sets > 1 else "with the one set of parameters"
    )
    yield (
        f"'Chance best' is how often a finalist has the lowest mean within the budget, {over}, when the runs "
        "are resampled. It leaves out the packages that were dropped, and errors in the prices and the model."
    )
