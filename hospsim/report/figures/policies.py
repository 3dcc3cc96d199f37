"""Policies against the baseline: ranked, and beside what they cost."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ...results.folder import Folder
from ...results.headlines import Headline
from ...results.summaries import headlines_of
from ..names import Names
from .canvas import COLOURS, GREY, MARKERS, Plate, head, legend, on_phone, panels, plain, with_commas


def plates(folder: Folder, findings: pd.DataFrame, names: Names) -> Iterator[Plate]:
    shown = headlines_of(folder).foremost
    rows = {outcome: table.set_index("scenario") for outcome, table in findings.groupby("outcome")}
    order = rows[shown[0].column].sort_values("averted", ascending=False, kind="stable").index
    yield _ranking({line: rows[line.column].loc[order] for line in shown}, names)
    if "staff_days_lost" in rows:
        yield _trade_off({line: rows[line.column] for line in shown}, rows["staff_days_lost"], names)


def _ranking(tables: dict[Headline, pd.DataFrame], names: Names) -> Plate:
    labels = [
        plain(names.policy(name), 18 if on_phone() else 30) for name in next(iter(tables.values())).index
    ]
    row = 0.08 + 0.14 * max(2, *(len(label.splitlines()) for label in labels))
    figure, grid = panels(len(tables), 0.85 + row * len(labels), sharey=True)
    for axes, (line, table) in zip(grid, tables.items(), strict=True):
        places = range(len(table))
        axes.axvline(0, color=GREY, linewidth=0.8, linestyle=":")
        axes.hlines(places, table["low"], table["high"], COLOURS[0], linewidth=1)
        axes.hlines(places, table["expected_low"], table["expected_high"], COLOURS[0], linewidth=6, alpha=0.6)
        axes.plot(table["averted"], places, "o", color="black", markersize=4)
        head(axes, plain(line.label, 24))
        axes.set(xlabel="Infections prevented" if line.part else "Prevented (people)")
        axes.locator_params(axis="x", nbins=3 if on_phone() else 4)
        with_commas(axes.xaxis)
    grid[0].set_yticks(range(len(labels)), labels)
    grid[0].set_ylim(len(labels) - 0.5, -0.5)
    caption = (
        "Further right is better. The dot is the mean, a thick bar its 95% interval given what is not known, "
        "and the thin line holds 95% of single runs, where luck adds to that."
    )
    title = "Policies, from most to least effective" if len(labels) > 1 else "What the policy prevents"
    return Plate("ranking", title, caption, figure)


def _trade_off(tables: dict[Headline, pd.DataFrame], days: pd.DataFrame, names: Names) -> Plate:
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
    legend(figure, marks, [plain(names.policy(name)) for name in days.index])
    caption = "Higher and further left is better. Any bars are 95% intervals, given what is not known."
    return Plate("trade-off", "Infections averted against staff days lost", caption, figure)


def _cross(axes: Axes, gain: Any, cost: Any, number: int) -> Any:
    colour, across, up = COLOURS[number % len(COLOURS)], -cost["averted"], gain["averted"]
    axes.plot([across] * 2, [gain["expected_low"], gain["expected_high"]], color=colour)
    axes.plot([-cost["expected_low"], -cost["expected_high"]], [up] * 2, color=colour)
    hollow, shape = divmod(number, len(MARKERS))
    return axes.plot(across, up, MARKERS[shape], color=colour, fillstyle="none" if hollow else "full")[0]
