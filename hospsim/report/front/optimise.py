"""The first page of a search for the best package."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...results.comparison import policy_rows
from ...results.findings import by_policy
from ...results.folder import SEARCH, Folder
from ...results.headlines import INFECTIONS
from ...results.optimum import optimum
from ...results.spending import prices_of
from ...results.summaries import by_scenario, with_totals
from ...scenario.scenario import BASELINE
from ..figures import frontier
from ..names import PlainNames
from ..optimum import choice_doubts, letters, no_package, objective_name, repriced_choice, within
from ..wording import chance, listed, rough
from . import effects
from .compare import doubts
from .effects import Rows
from .parts import Front, setting_of

_HEIGHT = 2.6  # inches
_MOST_DESCRIBED = 4


def front(folder: Folder, packages: pd.DataFrame, names: PlainNames) -> Front:
    best, budget = optimum(folder).best, folder.manifest["budget"]
    name = best["package"] if best["policies"] else folder.manifest["scenarios"][1]["name"]
    rows, runs = _findings(folder, name)
    limit = "" if budget is None else f" for {budget:,.0f} {prices_of(folder).currency}"
    warnings = [*(choice_doubts(folder, best) if best["policies"] else ()), *doubts(folder, names)]
    if folder.new_prices:
        warnings.append(" ".join(repriced_choice(folder, packages, best)))
    return Front(
        question=f"Which package of policies does most to lower {objective_name(folder)}{limit}?",
        setting=" ".join([*setting_of(folder), effects.usual_burden(folder, rows)]),
        answer=list(_answer(folder, packages, best, rows, names)),
        draw=lambda: frontier.plate(folder, packages, names, _HEIGHT),
        ledgers=[effects.ledger(folder, {name: rows}, names, len(best["policies"]) <= _MOST_DESCRIBED)],
        sure=[
            *_is_it_best(folder, best),
            *effects.how_sure(folder, rows, "it" if best["policies"] else names.cited(name), runs),
        ],
        depends=list(effects.depends_on(folder, name, names)),
        doubts=warnings,
    )


def _findings(folder: Folder, name: str) -> tuple[Rows, int]:
    """With the number of replicates, which are fresh unless new prices have changed the choice."""
    runs = by_scenario(folder)
    if name not in runs:
        searched = with_totals(folder.table(SEARCH)).groupby("scenario")
        runs = {each: searched.get_group(each).set_index("replicate") for each in (BASELINE, name)}
    found = policy_rows(folder, name, runs[BASELINE].loc[runs[name].index], runs[name])
    return by_policy(found)[name], len(runs[name])


def _answer(
    folder: Folder, packages: pd.DataFrame, best: dict[str, Any], rows: Rows, names: PlainNames
) -> Iterator[str]:
    if not best["policies"]:
        yield from list(no_package(folder, packages, names))[:1]
        return
    members = listed([names.cited(name) for name in best["policies"]])
    aim = f" for {objective_name(folder)}" * (folder.manifest["minimise"] != INFECTIONS)
    yield f"{within(folder)}, the best package{aim} is {members}, which {effects.on_people(folder, rows)}."
    yield f"{effects.on_beds_and_money(folder, rows)}."


def _is_it_best(folder: Folder, best: dict[str, Any]) -> Iterator[str]:
    if not best["policies"]:
        yield "The table shows the package that was checked on fresh runs. It is not recommended."
        return
    package = letters(folder, best["package"])
    yield f"The chance that this package, {package}, is the best on average is {chance(best['chance_best'])}."
    if tied := [letters(folder, name) for name in best["tied_with"]]:
        rivals = listed(tied) if len(tied) <= _MOST_DESCRIBED else f"{rough(len(tied))} others"
        yield f"The search cannot tell it from {rivals}, so the cheapest or simplest is preferred."
