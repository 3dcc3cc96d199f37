"""The first page of a comparison."""

from collections.abc import Iterator

import pandas as pd

from ...results.across import across
from ...results.comparison import paired
from ...results.findings import by_policy
from ...results.folder import Folder, experiment_of, has_costs
from ...results.pricing import TOTAL_COST
from ...results.spending import prices_of
from ...results.summaries import by_scenario, headlines_of
from ..agreement import DISAGREE, agreement
from ..comparison import bed_day_doubts
from ..figures import policies
from ..names import PlainNames
from ..wording import listed, rough
from . import effects
from .effects import Rows
from .parts import Front, setting_of

_MOST_SHOWN, _MOST_DESCRIBED, _MOST_RIVALS = 4, 3, 2


def front(folder: Folder, findings: pd.DataFrame, names: PlainNames) -> Front:
    ranked, column = _ranked(folder, by_policy(findings))
    (best, rows), count = next(iter(ranked.items())), len(ranked)
    shown = dict(list(ranked.items())[:_MOST_SHOWN])
    table = effects.ledger(folder, shown, names, described=count <= _MOST_DESCRIBED)
    more = f" These are the first {len(shown)} of {count} policies; the next page has them all."
    what = (
        f"Which of these {count} policies prevents most"
        if count > 1
        else f"What would {names.cited(best)} prevent"
    )
    return Front(
        question=f"{what}{', and at what cost' * has_costs(folder)}?",
        setting=" ".join([*setting_of(folder), effects.usual_burden(folder, rows)]),
        answer=list(_answer(folder, ranked, column, names)),
        draw=lambda: next(policies.plates(folder, findings[findings["scenario"].isin(shown)], names)),
        ledgers=[table._replace(note=table.note + more * (count > len(shown)))],
        sure=list(effects.how_sure(folder, rows, names.cited(best), len(by_scenario(folder)[best]))),
        depends=list(effects.depends_on(folder, best, names)),
        doubts=list(doubts(folder, names)),
        further=[effects.ledger(folder, ranked, names)._replace(title="Every policy")]
        * (count > _MOST_DESCRIBED),
    )


def _ranked(folder: Folder, found: dict[str, Rows]) -> tuple[dict[str, Rows], str | None]:
    """By the first outcome that any policy clearly lowers, with those that do first; and that outcome."""
    columns = list(effects.outcomes(folder))
    column = next((each for each in columns if any(_helps(rows, each) for rows in found.values())), None)
    by = column or columns[0]
    order = sorted(found, key=lambda name: (found[name][by].changes_nothing, -found[name][by].averted))
    first = next((name for name in order if _helps(found[name], by)), order[0])
    return {name: found[name] for name in (first, *order)}, column


def _helps(rows: Rows, column: str) -> bool:
    return bool(rows[column].clear and rows[column].averted > 0)


def _answer(folder: Folder, ranked: dict[str, Rows], column: str | None, names: PlainNames) -> Iterator[str]:
    (best, rows), named = next(iter(ranked.items())), effects.outcomes(folder)
    name, money = names.cited(best), effects.on_beds_and_money(folder, rows)
    alone = len(ranked) == 1
    if rows[next(iter(named))].changes_nothing:
        yield f"{name} changes nothing here." if alone else "None of these policies changes anything here."
        yield "Every run is as it was: the model may have the policy already, or nothing for it to act on."
    elif folder.manifest["replicates"] == 1:
        yield "One run is too few to judge any policy by."
        yield "The figures below may be only luck: run it again with more replicates."
    elif alone:
        yield f"{name} {effects.on_people(folder, rows)}."
        yield f"{money}."
    elif column is None:
        yield f"In these runs, none of the policies clearly lowers {listed(list(named.values()), 'or')}."
        yield f"The one that comes nearest, {name}, {effects.on_people(folder, rows)}."
    else:
        most = f"{name} does most against {named[column]}{_rivals(folder, ranked, column, names)}"
        yield f"{most}: it {effects.on_people(folder, rows)}."
        yield f"{money}{_better_value(folder, ranked, names)}."


def _rivals(folder: Folder, ranked: dict[str, Rows], column: str, names: PlainNames) -> str:
    """The policies that these runs cannot tell from the first."""
    runs, (best, *others) = by_scenario(folder), ranked
    close = [
        names.cited(name)
        for name in others
        if not paired(*runs[name][column].align(runs[best][column], join="inner"))["clear"]
    ]
    if len(close) > _MOST_RIVALS:
        close = [f"{len(close)} others"]
    return f", though {listed(close)} may do as well" if close else ""


def _better_value(folder: Folder, ranked: dict[str, Rows], names: PlainNames) -> str:
    """The policy that prevents most need not be the one that pays best."""
    saving = {
        name: rows[TOTAL_COST].averted
        for name, rows in ranked.items()
        if has_costs(folder) and _helps(rows, TOTAL_COST)
    }
    if not saving or (cheapest := max(saving, key=saving.__getitem__)) == next(iter(ranked)):
        return ""
    amount = f"{rough(saving[cheapest])} {prices_of(folder).currency}"
    return f" (the largest expected saving, about {amount}, is that of {names.cited(cheapest)})"


def doubts(folder: Folder, names: PlainNames) -> Iterator[str]:
    if has_costs(folder):
        yield from bed_day_doubts(experiment_of(folder).scenarios[0])
    if len(others := across(folder)):
        yield from (
            text for text in agreement(others, headlines_of(folder), names) if text.startswith(DISAGREE)
        )
