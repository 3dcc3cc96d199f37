"""Admissions by age and vaccination status over time."""

from collections.abc import Iterator

import pandas as pd

from ...models.two_variant.groups import AGES, STATUSES
from ...results.folder import Folder, has_table, read_pieces
from ..names import Names
from .canvas import Plate, date_axis, filled, head, legend, panels, plain, with_commas

_MOST_SCENARIOS = 3
_CELL = ["scenario", "age", "date", "vaccination"]


def _means(folder: Folder) -> pd.Series:
    pieces = read_pieces(folder, "groups", [*_CELL, "covid_admissions"])
    tallies = [piece.to_pandas().groupby(_CELL)["covid_admissions"].agg(["sum", "size"]) for piece in pieces]
    totals = pd.concat(tallies).groupby(_CELL).sum()
    return totals["sum"] / totals["size"]


def plates(folder: Folder, names: Names) -> Iterator[Plate]:
    if not has_table(folder, "groups"):
        return
    means, stored = _means(folder), folder.manifest["scenarios"]
    drawn = [each["name"] for each in stored[:_MOST_SCENARIOS] if each["name"] in means.index]
    first = pd.Timestamp(stored[0]["settings"]["vaccination"]["start_date"]).date()
    means = means[means.index.get_level_values("date") >= first]
    if means.empty:
        return
    figure, grid = panels(len(drawn) * len(AGES), height=2.4, columns=len(AGES), sharey=True)
    for axes, (name, age) in zip(grid, ((name, age) for name in drawn for age in AGES.values()), strict=True):
        days = means.loc[name, age].unstack()[list(STATUSES.values())]
        layers = axes.stackplot(days.index, days.T)
        for number, layer in enumerate(layers):
            layer.set(**filled(number))
        head(axes, f"Aged {age}")
        date_axis(axes, most=4)
        with_commas(axes.yaxis)
        if age == next(iter(AGES.values())):
            axes.set_ylabel(f"{plain(names.policy(name), 22)}\nPatients a day")
    legend(figure, layers, STATUSES.values(), columns=len(STATUSES))
    caption = (
        "Admissions since vaccination began, averaged over at most 100 runs. A dose counts once it acts."
    )
    yield Plate("groups", "Who is admitted", caption, figure)
