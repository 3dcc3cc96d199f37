"""Policies against the baseline: ranked, and beside what they cost."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ...results.folder import Folder
from ...results.headlines import Headline
from ...results.summaries import headlines_of
from .canvas import COLOURS, GREY, Plate, head, panels, plain, with_commas

_MARKERS = "osD^vP*X"


def plates(folder: Folder, findings: pd.DataFrame) -> Iterator[Plate]:
    lines = headlines_of(folder).leading
    rows = {outcome: table.set_index("scenario") for outcome, table in findings.groupby("outcome")}
    order = rows[lines[0].column].sort_values("averted", ascending=False).index
    shown = [line for line in lines if line.part] or list(lines[:2])
    yield _ranking({line: rows[line.column].loc[order] for line in shown})
    if "staff_days_lost" in rows:
        yield _trade_off({line: rows[line.column] for line in shown}, rows["staff_days_lost"])


def _ranking(tables: dict[Headline, pd.DataFrame]) -> Plate:
    names = next(iter(tables.values())).index
    figure, grid = panels(len(tables), 1.3 + 0.45 * len(names), sharey=True)
    for axes, (line, table) in zip(grid, tables.items(), strict=True):
        places = range(len(table))
        axes.axvline(0, color=GREY, linewidth=0.8, linestyle=":")
        axes.hlines(places, table["low"], table["high"], COLOURS[0], linewidth=1)
        axes.hlines(places, table["expected_low"], table["expected_high"], COLOURS[0], linewidth=6, alpha=0.6)
        axes.plot(table["averted"], places, "o", color="black", markersize=4)
        head(axes, line.label[0].upper() + line.label[1:])
        axes.set(xlabel="Infections averted (people)" if line.part else "Averted (people)")
        axes.locator_params(axis="x", nbins=5)
        with_commas(axes.xaxis)
    grid[0].set_yticks(range(len(names)), [plain(name, 26) for name in names])
    grid[0].set_ylim(len(names) - 0.5, -0.5)
    caption = (
        "Further right is better. The dot is the mean, and a thick bar its 95% interval, given what is not "
        "known of the parameters. The thin line holds 95% of single runs, where luck adds to that."
    )
    return Plate("ranking", "Policies, from most to least effective", caption, figure)


def _trade_off(tables: dict[Headline, pd.DataFrame], days: pd.DataFrame) -> Plate:
    figure, grid = panels(len(tables), max(3.6, 0.35 * len(days)))
    for axes, (line, averted) in zip(grid, tables.items(), strict=True):
        axes.axvline(0, color=GREY, linewidth=0.8, linestyle=":")
        axes.axhline(0, color=GREY, linewidth=0.8, linestyle=":")
        # The first colour is the baseline's.
        marks = [_cross(axes, averted.loc[name], days.loc[name], n) for n, name in enumerate(days.index, 1)]
        head(axes, line.label)
        axes.set(xlabel="Extra staff days lost (below zero, saved)", ylabel="Infections averted (people)")
        axes.locator_params(axis="x", nbins=5)
        with_commas(axes.xaxis)
        with_commas(axes.yaxis)
    figure.legend(marks, map(plain, days.index), loc="outside upper center", ncols=3, frameon=False)
    caption = "Higher and further left is better. Any bars are 95% intervals, given what is not known."
    return Plate("trade-off", "Infections averted against staff days lost", caption, figure)


def _cross(axes: Axes, gain: Any, cost: Any, number: int) -> Any:
    colour, across, up = COLOURS[number % len(COLOURS)], -cost["averted"], gain["averted"]
    axes.plot([across] * 2, [gain["expected_low"], gain["expected_high"]], color=colour)
    axes.plot([-cost["expected_low"], -cost["expected_high"]], [up] * 2, color=colour)
    return axes.plot(across, up, _MARKERS[number % len(_MARKERS)], color=colour)[0]
