"""The same policies in several presets, as a table and in words."""

from collections.abc import Iterator

import pandas as pd

from ..results.across import disagree, percent_range
from ..results.headlines import Headline, Headlines
from .names import AS_TYPED, Names
from .text_table import Blocks, Table
from .wording import lowered, percent

_SHOWN = 2  # outcomes
DISAGREE = ("The models disagree", "The models also disagree")  # how such sentences begin


def percent_tables(table: pd.DataFrame, headlines: Headlines, names: Names) -> Blocks:
    lines = headlines.leading[:_SHOWN]
    low, high = percent_range(table)
    cells = pd.Series(map(percent, table["percent"], low, high)).mask(table["changes_nothing"], "no change")
    for name, rows in table.assign(cell=cells).groupby("scenario", sort=False):
        shown = [
            [str(preset), *own.set_index("outcome")["cell"][[line.column for line in lines]]]
            for preset, own in rows.groupby("preset", sort=False)
        ]
        yield Table((f"{names.policy(name)}, averted in", *(lowered(line.label) for line in lines)), shown)
    yield (
        "The other presets run as shipped, with their own wards, waves and usual practice. Where one has a "
        "single set of parameters, its interval is only Monte Carlo error."
    )


def agreement(table: pd.DataFrame, headlines: Headlines, names: Names = AS_TYPED) -> Iterator[str]:
    """A preset in which a policy changes nothing has it already, and so has no view of it."""
    acting = table[~table["changes_nothing"] & table["percent"].notna()]
    for name, rows in acting.groupby("scenario", sort=False):
        for line in headlines.leading[:_SHOWN]:
            if len(own := rows[rows["outcome"] == line.column]) > 1:
                yield _verdict(names.cited(name), line, own.sort_values("percent"))
    main = headlines.leading[0]
    ranked = acting[acting["outcome"] == main.column].pivot(
        index="scenario", columns="preset", values="percent"
    )
    if len(shared := ranked.dropna()) > 1 and (best := shared.idxmax()).nunique() > 1:
        winners = ", ".join(f"{names.cited(name)} in {preset}" for preset, name in best.items())
        yield f"The models also disagree on which policy averts most {lowered(main.label)}: {winners}."


def _verdict(name: str, line: Headline, rows: pd.DataFrame) -> str:
    each = ", ".join(f"{percent(row['percent'])} in {row['preset']}" for row in rows.to_dict("records"))
    if not disagree(rows):
        return (
            f"The models agree on {name} for {lowered(line.label)}, within what is "
            f"uncertain: it averts {each}."
        )
    return (
        f"The models disagree on {name} for {lowered(line.label)}: it averts {each}. "
        "The answer depends on which of them your hospital is like."
    )
