"""Policies against the baseline: ranked, and beside what they cost."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...results.folder import Folder
from ...results.headlines import Headline
from ...results.summaries import headlines_of
from .canvas import COLOURS, GREY, Plate, head, panels, plain, with_commas

_MARKERS = "osD^vP*X"


def plates(folder: Folder, findings: pd.DataFrame) -> Iterator[Plate]:
    lines = headlines_of(folder).averted
    rows = {outcome: table.set_index("scenario") for outcome, table in findings.groupby("outcome")}
    order = rows[lines[0].column].sort_values("averted", ascending=False).index
    shown = [line for line in lines if line.part] or list(lines[:2])
    yield _ranking({line: rows[line.column].loc[order] for line in shown})
    if "staff_days_lost" in rows:
        yield _trade_off(rows[lines[0].column], rows["staff_days_lost"])


def _ranking(tables: dict[Headline, pd.DataFrame]) -> Plate:
    names = next(iter(tables.values())).index
    figure, grid = panels(len(tables), 1.3 + 0.45 * len(names), sharey=True)
    for axes, (line, table) in zip(grid, tables.items(), strict=True):
        places = range(len(table))
        axes.axvline(0, color=GREY, linewidth=0.8, linestyle=":")
        axes.hlines(places, table["low"], table["high"], COLOURS[0], linewidth=1)
        axes.hlines(places, table["mean_low"], table["mean_high"], COLOURS[0], linewidth=6, alpha=0.6)
        axes.plot(table["averted"], places, "o", color="black", markersize=4)
        head(axes, line.label[0].upper() + line.label[1:])
        axes.set(xlabel="Infections averted (people)" if line.part else "Averted (people)")
        axes.locator_params(axis="x", nbins=5)
        with_commas(axes.xaxis)
    grid[0].set_yticks(range(len(names)), [plain(name, 26) for name in names])
    grid[0].set_ylim(len(names) - 0.5, -0.5)
    caption = (
        "Further right is better. The dot is the mean, the thick bar its 95% confidence interval, and the "
        "thin line holds 95% of single runs, each paired with the same run without the policy."
    )
    return Plate("ranking", "Policies, from most to least effective", caption, figure)


def _trade_off(averted: pd.DataFrame, days: pd.DataFrame) -> Plate:
    figure, (axes,) = panels(height=max(3.6, 0.35 * len(averted)))
    axes.axvline(0, color=GREY, linewidth=0.8, linestyle=":")
    axes.axhline(0, color=GREY, linewidth=0.8, linestyle=":")
    marks: list[Any] = []
    for index, name in enumerate(averted.index, 1):  # the first colour is the baseline's
        gain, cost = averted.loc[name], days.loc[name]
        errors = gain["mean_high"] - gain["averted"], cost["mean_high"] - cost["averted"]
        style: Any = {"color": COLOURS[index % len(COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}
        marks.append(axes.errorbar(-cost["averted"], gain["averted"], *errors, linestyle="", **style))
    figure.legend(
        marks, [plain(name, 26) for name in averted.index], loc="outside right upper", frameon=False
    )
    axes.set(xlabel="Extra staff days lost (below zero, days saved)", ylabel="Infections averted (people)")
    with_commas(axes.xaxis)
    with_commas(axes.yaxis)
    caption = "Higher and further left is better. The bars are 95% confidence intervals of the means."
    return Plate("trade-off", "Infections averted against staff days lost", caption, figure)
